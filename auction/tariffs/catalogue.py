"""The decisions that are loaded: which one covers a day, and what their operators and points are called."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

from auction.errors import ConflictingDecisions, Findings, InputError, NoDecision
from auction.market.names import Vocabulary
from auction.market.products import DIRECTIONS
from auction.tables.files import File
from auction.tariffs.files import TariffFile, parse
from auction.tariffs.schema.common import Decision


class Operator:
    """One operator's decisions, oldest first. Under `as_of`, only those published by then cover a day."""

    def __init__(self, decisions: Iterable[Decision], as_of: date | None = None) -> None:
        self.decisions = sorted(decisions, key=lambda decision: (decision.valid_from, decision.id))
        self.known = [each for each in self.decisions if as_of is None or each.known_from <= as_of]
        self.latest = self.decisions[-1]
        self.name, self.method, self.currency = self.latest.operator, self.latest.method, self.latest.currency
        self.as_of = as_of

    def __str__(self) -> str:
        return self.name

    @cached_property
    def points(self) -> Vocabulary:
        spellings: dict[str, list[str]] = {}
        for decision in self.decisions:
            for name, point in decision.points.items():
                spellings.setdefault(name, []).extend(filter(None, [point.name, point.eic, *point.aliases]))
        return Vocabulary(f"{self.name} point", spellings)

    @cached_property
    def changes(self) -> list[date]:
        return sorted({day for decision in self.decisions for day in decision.changes()})

    @cached_property
    def _domestic(self) -> set[str]:
        return {name for each in self.decisions for name, point in each.points.items() if point.domestic}

    @cached_property
    def _priced(self) -> dict[str, set[str]]:
        return {way: {point for each in self.decisions for point in each.rates.firm(way)} for way in DIRECTIONS.names}

    def is_domestic(self, point: str) -> bool:
        return point in self._domestic

    def check_direction(self, point: str, direction: str) -> None:
        if point not in self._priced[direction]:
            other = "exit" if direction == "entry" else "entry"
            problem = f"{self.name} has no {direction} at {point}"
            raise InputError(problem, f"Use {other}, or another point", column="direction", value=direction)

    def named(self, tariff: str) -> Decision:
        try:
            name = Vocabulary(f"{self.name} tariff", {each.id: () for each in self.decisions})(tariff)
        except InputError as error:
            raise error.at(column="tariff") from None
        return next(each for each in self.decisions if each.id == name)

    def covering(self, day: date, prefer: str = "") -> Decision:
        found = [decision for decision in self.known if decision.covers(day)]
        if len(found) > 1 and prefer:
            found = [decision for decision in found if decision.id == prefer] or found
        if len(found) > 1:
            problem = f"two decisions cover {self.name} on {day}: {found[0].id} and {found[1].id}"
            raise ConflictingDecisions(problem, "Correct their dates, or give yours the id of the one it replaces")
        if not found:
            spans = ", ".join(f"{each.valid_from} to {each.valid_to}" for each in self.known) or "no day"
            published = f" published by {self.as_of}" if self.as_of else ""
            problem = f"no decision{published} covers {self.name} on {day}; those loaded cover {spans}"
            raise NoDecision(problem, "Add the decision's tariff file with --tariffs")
        return found[0]

    def last_reached(self, day: date) -> date:
        """The day itself, or the last that any decision covers if it lies beyond them all."""
        return min(day, max((decision.valid_to for decision in self.known), default=day))

    def nearest(self, day: date) -> Decision:
        """The last decision that started by that day, else the first: for a citation or a unit, never a price."""
        return next((each for each in reversed(self.decisions) if each.valid_from <= day), self.decisions[0])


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
                new = self._with_amendments(parse(file))
                old = given.setdefault(new.content["id"] if trusted else new.decision.id, new)
                if old.content != new.content:
                    problem = f"{old.name} has this id too"
                    raise InputError(problem, "Give each its own", file=new.name, column="id", value=new.decision.id)
        findings.raise_any()
        catalogue = Catalogue({**self.files, **given})
        for own in () if trusted else given.values():
            ours = own.decision
            for other in catalogue.operator(ours.operator).decisions:
                if (other.method, other.currency) != (ours.method, ours.currency):
                    problem = f"{other.id} gives {ours.operator} the method {other.method} and {other.currency}"
                    raise InputError(problem, "Keep both, or use another operator name", file=own.name)
        return catalogue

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
            others = filter(None, map(file.content.get, ("operator_name", "operator_eic")))
            spellings.setdefault(file.content["operator"], []).extend(others)
        return Vocabulary("operator", spellings)

    def operator(self, text: str) -> Operator:
        try:
            name = self.operators(text)
        except InputError as error:
            raise error.at(column="operator") from None
        if name not in self._operators:
            decisions = (file.decision for file in self.files.values() if file.content["operator"] == name)
            self._operators[name] = Operator(decisions, self._as_of)
        return self._operators[name]

    def decisions(self) -> list[Decision]:
        return [each for name in sorted(self.operators.names) for each in self.operator(name).decisions]

    def file(self, tariff: str) -> TariffFile:
        return self.files[Vocabulary("tariff", dict.fromkeys(self.files, ()))(tariff)]
