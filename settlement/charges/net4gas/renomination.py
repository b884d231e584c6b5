"""Compensation for limited renominations: a share of the day's short-term revenue at the point."""

from collections.abc import Iterator

from auction.exact.column import Exact
from auction.exact.labels import Labels, joint_groups
from auction.exact.rows import Rows
from auction.exact.spans import by_day
from settlement.charges.billing import Case, cited, require
from settlement.charges.capacity import rates_on
from settlement.charges.lines import BY_POINT, lines

_WHERE = ("point", "direction", "gas_day")


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := case.dated("limitations")):
        return
    rows.decision = case.deciding(rows)
    require(rows, "renomination")
    rows.threshold = rows.decision.exact(lambda decision: decision.renomination.threshold)
    rows.quantity = rows.threshold * rows.booked - rows.nominated
    if not (rows := rows[rows.quantity > 0]):
        return
    unused = rows.all_booked - rows.all_nominated
    problem = "all booked capacity was nominated, which leaves a zero denominator, yet this shipper left some unused"
    rows.refuse(unused <= 0, "total_nominated", problem, "Correct the totals")
    revenue = rows.revenue if rows.has_revenue.all() else rows.revenue.where(rows.has_revenue, _short_term(case, rows))
    share = rows.decision.exact(lambda decision: decision.renomination.revenue_share)
    rows.amount, rows.site = -revenue * share * rows.quantity / unused, Labels.constant("", len(rows))
    rows.note("Day and within-day revenue of {day}", revenue, day=rows.gas_day)
    rows.note(
        "Compensation for {day}",
        rows.amount,
        "−{revenue} × {share} × ({threshold} × {booked} − {nominated}) ÷ ({all_booked} − {all_nominated})",
        day=rows.gas_day,
        revenue=revenue,
        share=share,
        cite=cited(rows, "renomination"),
        **{name: getattr(rows, name) for name in ("threshold", "booked", "nominated", "all_booked", "all_nominated")},
    )
    days = rows.groups(*_WHERE)
    for row in days.first[days.sums(rows.quantity / unused) > 1].tolist():
        point, day = rows.item("point", row), rows.item("gas_day", row)
        case.warn(f"The compensations at {point} for {day} exceed their share of the revenue. Check the totals.")
    yield lines("renomination", rows, BY_POINT, "MWh")


def _short_term(case: Case, rows: Rows) -> Exact:
    """The exact capacity and premium amounts of all day and within-day bookings at each row's point and day."""
    bookings = case.priced().unwatched()
    if not bookings or not (bookings := bookings[bookings.product.among("day", "within_day")]):
        return Exact.zeros(len(rows))
    days = by_day(bookings)
    amounts = rates_on(case, days).exact(lambda rate: rate.daily) * days.priced + days.premium * days.premium_base
    sold, limited = joint_groups(days.columns(*_WHERE), rows.columns(*_WHERE))
    revenue: Exact = amounts.sums(sold, len(sold) + len(limited))[limited]
    return revenue
