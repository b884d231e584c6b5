"""An interruptible booking pays for each gas day only the share that stayed available, down to a floor."""

from collections.abc import Iterator

from auction.basics.rows import Rows
from settlement.charges.case import Case, cited, having
from settlement.charges.cuts import deepest
from settlement.charges.lines import BY_BOOKING, lines, one_each


def charge(case: Case) -> Iterator[Rows]:
    if not (bookings := having(case.priced(), "interruption")):
        return
    if not (rows := deepest(case, bookings[bookings.interruptible])):
        return
    floor = rows.decision.exact(lambda decision: decision.interruption.floor)
    rows.amount = -rows.day_share * (1 - (rows.available / rows.capacity).at_least(floor))
    rows.note(
        "Refund for {day}",
        rows.amount,
        "−{share} × (1 − max({available} ÷ {booked}, {floor}))",
        day=rows.gas_day,
        share=rows.day_share,
        available=rows.available,
        booked=rows.capacity,
        floor=floor,
        cite=cited(rows, "interruption"),
    )
    rows.quantity = one_each(rows)
    yield lines("interruption", rows, BY_BOOKING, "d")
