"""Point 1.12: compensation for limited renominations, as a share of the day's short-term revenue at the point."""

from auction.exact.column import Exact
from auction.exact.labels import Groups, Labels, joint_groups
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.net4gas import Tariff
from settlement.charges.billing import Billing, by_day
from settlement.charges.capacity import BookingDays, priced_by_kind, rates_on
from settlement.charges.decisions import Decided
from settlement.charges.lines import NO_LINES, per_point
from settlement.model.lines import Lines
from settlement.model.tables import Limitations


class Limited(Limitations, Decided):
    decision: Labels[Tariff]
    threshold: Exact
    withheld: Exact  # what the shipper could no longer renominate


def charge(billing: Billing) -> Lines:
    if not (days := billing.dated(billing.tables.limitations, billing.tables.limitations.gas_day).into(Limited)):
        return NO_LINES
    days.decision = billing.deciding(days, days.gas_day, Tariff)
    days.require("renomination")
    days.threshold = days.decision.exact(lambda decision: stated(decision.renomination).threshold)
    days.withheld = days.threshold * days.booked - days.nominated
    days = days[days.withheld > 0]

    unused = days.all_booked - days.all_nominated
    problem = "all booked capacity was nominated, which leaves a zero denominator, yet this shipper left some unused"
    days.refuse(unused <= 0, days.total_nominated, problem, "Correct the totals")
    revenue = days.revenue if days.has_revenue.all() else days.revenue.where(days.has_revenue, _revenue(billing, days))
    days.note("Day and within-day revenue of {}", revenue, "", days.gas_day)

    share = days.decision.exact(lambda decision: stated(decision.renomination).revenue_share)
    amount = -revenue * share * days.withheld / unused
    terms = (
        days.gas_day,
        revenue,
        share,
        days.threshold,
        days.booked,
        days.nominated,
        days.all_booked,
        days.all_nominated,
    )
    for name, total in (("booked", days.all_booked), ("nominated", days.all_nominated)):
        days.note("All that was {} for {}", total, "by every shipper", name, days.gas_day)
    formula = "−{} × {} × ({} × {} − {}) ÷ ({} − {})"
    days.note("Compensation for {}", amount, formula, *terms, cite=days.cite("renomination"))
    _warn_of_excess(billing, days, days.withheld / unused)
    return per_point("renomination", days, amount, days.withheld, "MWh")


def _revenue(billing: Billing, limited: Limitations) -> Exact:
    """The exact capacity and premium amounts of all day and within-day bookings at each row's point and day."""
    bookings = priced_by_kind(billing).unwatched()
    days = by_day(bookings[bookings.product.among("day", "within_day")], BookingDays)
    capacity = rates_on(billing, days, days.gas_day).exact(lambda rate: rate.daily) * days.priced
    sold, asked = joint_groups(
        [days.point, days.direction, days.gas_day], [limited.point, limited.direction, limited.gas_day]
    )
    return (capacity + days.premium * days.premium_base).sums(sold, len(sold) + len(asked))[asked]


def _warn_of_excess(billing: Billing, days: Limitations, parts: Exact) -> None:
    places = Groups(days.point, days.direction, days.gas_day)
    for row in places.first[places.sums(parts) > 1].tolist():
        where = f"{days.point.item(row)} for {days.gas_day[row]}"
        billing.warn(f"The compensations at {where} exceed their share of the revenue. Check the totals.")
