"""An interruptible booking pays for each gas day only the share that stayed available, down to a floor."""

from collections.abc import Iterator

from auction.exact.rows import Rows
from settlement.charges.billing import Case, cited, having
from settlement.charges.interruptions import deepest
from settlement.charges.lines import BY_BOOKING, lines, one_each


def interrupted_days(case: Case) -> Rows:
    """Each interruptible booking's days with a cut, with the `paid_share` of the day's price that stays due."""
    if not (bookings := having(case.priced(), "interruption")):
        return bookings
    if rows := deepest(case, bookings[bookings.interruptible]):
        rows.floor = rows.decision.exact(lambda decision: decision.interruption.floor)
        rows.paid_share = (rows.available / rows.capacity).at_least(rows.floor)
    return rows


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := case.shared(interrupted_days)):
        return
    rows.amount = -rows.day_share * (1 - rows.paid_share)
    rows.note(
        "Refund for {day}",
        rows.amount,
        "−{share} × (1 − max({available} ÷ {booked}, {floor}))",
        day=rows.gas_day,
        share=rows.day_share,
        available=rows.available,
        booked=rows.capacity,
        floor=rows.floor,
        cite=cited(rows, "interruption"),
    )
    rows.quantity = one_each(rows)
    yield lines("interruption", rows, BY_BOOKING, "d")
