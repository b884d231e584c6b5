"""One operator's decisions, and which of them holds on a day."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import get_args

from auction.errors import ConflictingDecisions, InputError, NoDecision
from auction.market.names import Vocabulary
from auction.market.products import DIRECTIONS
from auction.tariffs.schema.common import Decision, Kind, how_to_fetch

_KINDS = get_args(Kind)


class Operator:
    """One operator's decisions, oldest first. Under `as_of`, only those published by then cover a day.

    The decisions that share a method and a currency are a regime, which is an Operator too. Prices and charges work
    within one regime, and `method` and `currency` mean something only there.
    """

    def __init__(
        self, decisions: Iterable[Decision], as_of: date | None = None, whole: "Operator | None" = None
    ) -> None:
        self.decisions = sorted(decisions, key=lambda decision: (decision.valid_from, decision.id))
        self.known = [each for each in self.decisions if as_of is None or each.known_from <= as_of]
        self.latest = self.decisions[-1]
        self.name, self.method, self.currency = self.latest.operator, self.latest.method, self.latest.currency
        self.as_of, self.whole = as_of, whole or self

    def __str__(self) -> str:
        return self.name

    @cached_property
    def regimes(self) -> list["Operator"]:
        alike: dict[tuple[str, str], list[Decision]] = {}
        for decision in self.decisions:
            alike.setdefault((decision.method, decision.currency), []).append(decision)
        return [self] if len(alike) == 1 else [Operator(each, self.as_of, self) for each in alike.values()]

    def on(self, day: date, prefer: str = "") -> "Operator":
        """The regime in force on the day, else the last before it."""
        if len(self.regimes) == 1:
            return self
        preferred = [each for each in self.known if each.id == prefer and each.covers(day)]
        decision = preferred[0] if preferred else _nearest(self.known or self.decisions, day)
        return next(each for each in self.regimes if decision in each.decisions)

    def category(self, text: str) -> str:
        return text and next((each for each in reversed(self.decisions) if each.categories), self.latest).category(text)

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
        return {way: {point for each in self.decisions for point in each.points_at(way)} for way in DIRECTIONS.names}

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
        found = [each for each in self.known if each.id == prefer and each.covers(day)] or _foremost(self.known, day)
        if len(found) > 1:
            problem = f"two decisions cover {self.name} on {day}: {found[0].id} and {found[1].id}"
            raise ConflictingDecisions(problem, "Correct their dates, or give yours the id of the one it replaces")
        if not found:
            raise self._uncovered(day)
        return found[0]

    def _uncovered(self, day: date) -> NoDecision:
        if other := _foremost(self.whole.known, day):
            problem = f"{self.name} passes to the method or the currency of {other[0].id} by {day}"
            return NoDecision(problem, "Split the booking on that decision's first day")
        spans = ", ".join(f"{each.valid_from} to {each.valid_to}" for each in self.whole.known) or "no day"
        published = f" published by {self.as_of}" if self.as_of else ""
        problem = f"no decision{published} covers {self.name} on {day}; those loaded cover {spans}"
        key = next((each.entsog_key for each in self.whole.decisions if each.entsog_key), None)
        return NoDecision(problem, f"Give its tariff file with --tariffs, or {how_to_fetch(key, day)}")

    def last_reached(self, day: date) -> date:
        """The day itself, or the last that any decision covers if it lies beyond them all. The days before an
        extract were never claimed to be covered, so they lie beyond too."""
        ends = (each.valid_to for each in self.known if each.kind != "extract" or each.valid_from <= day)
        return min(day, max(ends, default=day))

    def nearest(self, day: date) -> Decision:
        """The last decision that started by that day, else the first: for a citation or a unit, never a price."""
        return _nearest(self.decisions, day)


def _nearest(decisions: Sequence[Decision], day: date) -> Decision:
    started = [each for each in decisions if each.valid_from <= day] or decisions[:1]
    return (_foremost(started, day) or started)[-1]


def _foremost(decisions: Sequence[Decision], day: date) -> list[Decision]:
    """Of those that cover the day, the ones whose kind comes first."""
    covering = [each for each in decisions if each.covers(day)]
    if len(covering) < 2:
        return covering
    first = min((each.kind for each in covering), key=_KINDS.index)
    return [each for each in covering if each.kind == first]
