"""Trying a change to what stands before it is stored: it must stop no month's runs, and move no closed month."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from auction.errors import Fault, Findings, InputError, MissingIndex, Unpriceable
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.excerpts import Concerned
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.inputs import Inputs
from settlement.model.lines import Changes, Lines, difference
from settlement.services import month_inputs
from settlement.services.closed_months import closings, refuse_changes_to_closed, refuse_closed
from settlement.services.doubts.amounts import Movement
from settlement.services.doubts.overlaps import overlaps
from settlement.services.month_inputs import Brought
from settlement.services.record_kinds import MONTH


@dataclass(frozen=True)
class Outcome:
    """A month as it would be settled, or the errors that would stop it."""

    inputs: Inputs | None
    lines: Lines
    errors: list[InputError]


def outcome(
    store: Store, month: Month, before: int, server_flags: Layer, concerned: Concerned | None = None
) -> Outcome:
    findings, inputs, lines = Findings(), None, Lines.empty()
    manifest = month_inputs.plan(store, [month], before, Brought(None, server_flags, by_server=True)).manifest
    with suppress(InputError):  # its faults are among the findings
        inputs = month_inputs.Stretch(store, manifest, [month], before, concerned=concerned).inputs(findings)
        lines = engine.lines_due(inputs, [month], findings)
    return Outcome(inputs, lines, findings.errors)


class Trial:
    """One month with some records, and without them. Use it while the store is `supposing` them."""

    def __init__(self, store: Store, month: Month, server_flags: Layer, concerned: Concerned | None = None) -> None:
        """A large month is tried for those who are `concerned` alone, if the records can move nobody else."""
        self._store, self._flags, self.month = store, server_flags, month
        self._concerned = concerned if month_inputs.was_large(month_inputs.last_manifest(store, month)) else None
        self.after = self._outcome(store.next_run() + 1)
        self._before: Outcome | None = None

    @property
    def before(self) -> Outcome:
        self._before = self._before or self._outcome(self._store.next_run())
        return self._before

    def _outcome(self, before: int) -> Outcome:
        return outcome(self._store, self.month, before, self._flags, self._concerned)

    @property
    def movement(self) -> Movement:
        return Movement(self.before.lines, self.after.lines)

    def changes(self) -> Changes:
        """None are known where the month cannot be settled on either side."""
        stopped = self.before.errors or self.after.errors
        return Changes.empty() if stopped else difference(self.after.lines, self.before.lines)

    def new_faults(self) -> list[tuple[Fault, InputError]]:
        found = [(fault, error) for error in self.after.errors for fault in error.faults]
        known = (
            {(fault.problem, fault.value) for error in self.before.errors for fault in error.faults} if found else ()
        )
        return [(fault, error) for fault, error in found if (fault.problem, fault.value) not in known]

    def stopping(self) -> list[Fault]:
        """An index value may yet arrive, and so may the decision for a month that was never settled."""
        awaited = MissingIndex if self._store.latest(MONTH, str(self.month)) else Unpriceable
        return [fault for fault, error in self.new_faults() if not isinstance(error, awaited)]

    def protect_if_closed(self) -> None:
        if str(self.month) in closings(self._store):
            if faults := self.new_faults():
                refuse_closed(self._store, [self.month], f"this would stop its runs: {faults[0][0].problem}")
            refuse_changes_to_closed(self._store, self.changes())

    def doubts(self) -> Iterator[Doubt]:
        if faults := self.new_faults():
            yield Doubt.of(
                "month_waits", f"{self.month} cannot be settled until this is there: {faults[0][0].problem}", {}, {}
            )
        elif self.after.inputs and (found := list(overlaps(self.after.inputs, [self.month]))):
            known = list(overlaps(self.before.inputs, [self.month])) if self.before.inputs else []
            yield from (self.movement.doubt(each.kind, each.text, each.shippers) for each in found if each not in known)
