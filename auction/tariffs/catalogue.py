"""The decisions that are loaded: which one covers a day, and what their operators and points are called."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

from auction.errors import Findings, InputError
from auction.market.names import Vocabulary
from auction.tables.files import File
from auction.tariffs.extracts import with_known_points
from auction.tariffs.files import TariffFile, parse
from auction.tariffs.operators import Operator as Operator
from auction.tariffs.schema.common import Decision


class Catalogue:
    def __init__(self, files: Mapping[str, TariffFile], as_of: date | None = None) -> None:
        self.files = files
        self._as_of = as_of
        self._operators: dict[str, Operator] = {}

    def replaced_by(self, files: Iterable[File], *, trusted: bool = False) -> "Catalogue":
        """These decisions and others, which replace any with the same id. Only shipped files are `trusted`."""
        given: dict[str, TariffFile] = {}
        findings = Findings()
        for file in files:
            with findings.gathering():
                for new in map(self._with_amendments, parse(file).members()):
                    name = new.content["id"] if trusted else new.decision.id
                    if (old := given.setdefault(name, new)).content != new.content:
                        problem = f"{old.name} has this id too"
                        raise InputError(problem, "Give each its own", file=new.name, column="id", value=name)
        findings.raise_any()
        return Catalogue({**self.files, **given})

    def _with_amendments(self, copy: TariffFile) -> TariffFile:
        """An amendment changes the act itself, so a copy with no amendments and no table of its own takes them."""
        original = self.files.get(str(copy.content.get("id")))
        if not original or "amendments" in copy.content or "amendments" not in original.content:
            return copy
        if copy.content.get("seasonal") != original.content.get("seasonal"):
            return copy
        return replace(copy, content=copy.content | {"amendments": original.content["amendments"]})

    def as_of(self, day: date) -> "Catalogue":
        return Catalogue(self.files, day)

    @cached_property
    def operators(self) -> Vocabulary:
        spellings: dict[str, list[str]] = {}
        for file in self.files.values():
            others = filter(None, map(file.content.get, ("operator_name", "operator_eic", "entsog_key")))
            spellings.setdefault(file.content["operator"], []).extend(others)
            spellings[file.content["operator"]] += file.content.get("operator_aliases", ())
        return Vocabulary("operator", spellings)

    def operator(self, text: str) -> Operator:
        try:
            name = self.operators(text)
        except InputError as error:
            raise error.at(column="operator") from None
        if name not in self._operators:
            files = with_known_points([file for file in self.files.values() if file.content["operator"] == name])
            self._operators[name] = Operator((file.decision for file in files), self._as_of)
        return self._operators[name]

    def decisions(self) -> list[Decision]:
        return [each for name in sorted(self.operators.names) for each in self.operator(name).decisions]

    def file(self, tariff: str) -> TariffFile:
        return self.files[Vocabulary("tariff", dict.fromkeys(self.files, ()))(tariff)]
