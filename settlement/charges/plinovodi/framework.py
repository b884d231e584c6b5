"""The fee for each month that a framework agreement for day-ahead capacity touches."""

from collections.abc import Iterator

from auction.basics.rows import Rows
from settlement.charges.case import Case, cited, require
from settlement.charges.lines import BY_POINT, lines, one_each


def charge(case: Case) -> Iterator[Rows]:
    rows, bookings = case.running("agreements"), case.running("bookings")
    if bookings:
        agreed = set(rows.shipper.used().values) if rows else set()
        for shipper in sorted(set(bookings.shipper[bookings.product.among("day_ahead")].used().values) - agreed):
            case.warn(
                f"{shipper} holds day-ahead capacity in {case.month} with no framework agreement, so no fee is billed."
            )
    if not rows:
        return
    rows.decision = case.deciding(rows, "first")
    require(rows, "day_ahead")
    rows.amount = rows.decision.exact(lambda decision: decision.day_ahead.framework_fee)
    rows.quantity = one_each(rows)
    terms = {"start": rows.start, "end": rows.end, "cite": cited(rows, "day_ahead")}
    rows.note("Fee for the agreement of {start} to {end}", rows.amount, **terms, reading="plinovodi-framework")
    yield lines("framework_fee", rows, BY_POINT, "month")
