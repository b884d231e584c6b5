"""What a form asks for, and what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pydantic import BaseModel, JsonValue

from auction.errors import InputError
from auction.market.gasdays import Month, parse_months
from auction.pricing.quotes import argument
from auction.tables.files import File
from settlement.api.access import Server
from settlement.console.tables import Listing
from settlement.model.doubts import Doubt
from settlement.services.access import LedgerAccess


def whole_number(name: str, text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 16):
        raise InputError("not a whole number", column=name, value=text)
    return int(text)


@dataclass(frozen=True)
class Task:
    server: Server
    access: LedgerAccess
    fields: dict[str, str]  # the form's, without the blank ones
    files: Sequence[File]
    preview: bool  # until the user has confirmed it

    def required(self, name: str) -> str:
        if name not in self.fields:
            raise InputError("this is needed", "Fill it in", column=name)
        return self.fields[name]

    def number(self, name: str) -> int:
        return whole_number(name, self.required(name))

    @property
    def months(self) -> list[Month]:
        return argument("month", parse_months, self.required("month"))

    @property
    def reason(self) -> str:
        return self.fields.get("reason", "")


class Report(BaseModel):
    headline: str
    verdict: str = "done"  # done, review (it waits for the user's word), differs, moved or refused
    figures: dict[str, str] = {}
    charts: list[dict[str, JsonValue]] = []  # of a plan
    doubts: list[Doubt] = []
    warnings: list[str] = []
    notes: list[str] = []
    onward: dict[str, str] = {}  # the pages to go on to, by their links' words
    seal: str = ""
    button: str = ""  # that confirms a review


@dataclass(frozen=True)
class Outcome:
    report: Report
    tables: Sequence[Listing] = ()
    files: list[File] = field(default_factory=list)
