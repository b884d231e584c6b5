"""Doubts that show in the amounts: what vanishes, and what was already invoiced."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from auction.exact.labels import Groups
from auction.exact.numbers import counted
from auction.market.gasdays import Month
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Amounts, Changes
from settlement.model.statement import totals
from settlement.services.invoicing.issued import in_force, issued_for

_NAMES_SHOWN = 5
_MUCH_REVERSED, _MUCH_LESS = Fraction(1, 4), Fraction(1, 2)


def listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(sorted(names)[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


@dataclass(frozen=True)
class Movement:
    """What was posted for some months, and what they will come to."""

    before: Amounts
    after: Amounts

    def of(self, month: object) -> "Movement":
        return Movement(*(each[each.month.among(str(month))] for each in (self.before, self.after)))

    def doubt(self, kind: str, text: str, shippers: Sequence[str] | None = None) -> Doubt:
        sides = (
            each if shippers is None else each[each.shipper.among(*shippers)] for each in (self.before, self.after)
        )
        return Doubt.of(kind, text, *map(totals, sides))


def vanishing(movement: Movement, changes: Changes) -> Iterator[Doubt]:
    for month, own in changes.split(changes.month) if movement.before else ():
        whole, gone = movement.of(month), own[own.reverses]
        if shippers := sorted(set(gone.shipper.used().values) - set(whole.after.shipper.used().values)):
            yield whole.doubt("shipper_vanishes", f"{listed(shippers)} would have no line left in {month}", shippers)
        after, reversed_ = totals(whole.after), totals(gone)
        for currency, before in totals(whole.before).items():
            fall, lost = Fraction(before) - Fraction(after.get(currency, 0)), -Fraction(reversed_.get(currency, 0))
            if before > 0 and (fall > _MUCH_LESS * Fraction(before) or lost > _MUCH_REVERSED * Fraction(before)):
                text = f"Much of {month} would vanish, with {counted(len(gone), 'line')} reversed"
                yield whole.doubt("much_vanishes", text)
                break


def invoiced(store: Store, movement: Movement, changes: Amounts) -> Iterator[Doubt]:
    for month, own in changes.split(changes.month):
        issued = in_force(issued_for(store, [Month.parse(month)]))
        firsts = Groups(own.operator, own.shipper).first.tolist() if issued else []
        touched = {(own.operator.item(row), own.shipper.item(row)) for row in firsts}
        if found := [each for each in issued if (each.operator, each.shipper) in touched]:
            text = (
                f"{month} is already invoiced ({listed([each.number for each in found])}), so this needs a correction"
            )
            yield movement.of(month).doubt("already_invoiced", text, [each.shipper for each in found])
