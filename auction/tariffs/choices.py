"""The readings that a tariff file may choose between, and the file that makes the other choice."""

from collections.abc import Mapping
from dataclasses import dataclass

import tomli_w

from auction.tables.files import File
from auction.tariffs.files import TariffFile


@dataclass(frozen=True, eq=False)
class Choice:
    method: str
    section: str
    key: str
    readings: Mapping[str, str]  # from each of the key's two values to its reading

    def made_in(self, file: TariffFile) -> str | None:
        """The value that a file has, if it has the choice at all."""
        section = getattr(file.decision, self.section, None) if file.decision.method == self.method else None
        value: str | None = getattr(section, self.key, None)
        return value if value in self.readings else None

    def other_than(self, value: str) -> str:
        return next(other for other in self.readings if other != value)

    def setting(self, value: str) -> str:
        return f'[{self.section}] {self.key} = "{value}"'

    def written_into(self, file: TariffFile, value: str) -> File:
        content = file.content | {self.section: file.content[self.section] | {self.key: value}}
        return File(file.name, tomli_w.dumps(content).encode())


def _choice(method: str, section: str, key: str = "reading", **readings: str) -> Choice:
    return Choice(method, section, key, {value: f"{method}-{name}" for value, name in readings.items()})


CHOICES = (
    _choice("eustream", "duration", "months", apart="months-apart", joined="months-joined"),
    _choice("eustream", "duration", "quarters", joined="quarters-joined", apart="quarters-apart"),
    _choice("eustream", "neutrality", held="neutrality", allocated_since="neutrality-since"),
    _choice("net4gas", "duration", energy="energy", whole_day="whole-day"),
    _choice("net4gas", "interruption", per_day="per_day", whole_product="whole_product"),
    _choice("net4gas", "commodity", limited="fallback", unlimited="fallback-unlimited"),
    _choice("plinovodi", "rounding", once="rounded-once", each="rounded-each"),
    _choice("plinovodi", "day_ahead", unfactored="framework", factored="framework-factored"),
    _choice("plinovodi", "interruption", booked="booked", curtailed="curtailed"),
    _choice("plinovodi", "overrun", unfactored="overrun-unfactored", factored="overrun-factored"),
    _choice("plinovodi", "emergency", largest="unused-largest", added="unused-added"),
)
