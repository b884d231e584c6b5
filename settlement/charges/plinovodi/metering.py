"""Article 41: each meter's monthly amount, for the days on which the shipper holds exit capacity at its point."""

from fractions import Fraction

import numpy as np

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.labels import Groups, lookup
from auction.exact.spans import held
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing, ByDay, Running, by_day
from settlement.charges.decisions import having
from settlement.charges.lines import NO_LINES, per_point, places
from settlement.charges.plinovodi.sites import UnderAct
from settlement.model.lines import Lines
from settlement.model.tables import Meters


class MeteredDays(Running, ByDay, UnderAct):
    pass


def charge(billing: Billing) -> Lines:
    if not (meters := billing.tables.meters):
        return NO_LINES
    bookings = billing.running()
    metered = lookup([bookings.point, bookings.site], [meters.point, meters.site]) >= 0
    bookings = bookings[metered & bookings.direction.among("exit") & bookings.daily.nonzero()]
    days = _held_by_day(bookings)
    days.decision = billing.deciding(days, days.gas_day, Tariff)
    days = having(days, "metering")
    total = held(bookings, bookings.daily, [bookings.point, bookings.site], [days.point, days.site], days.gas_day)
    daily_share = (days.daily / total).where(~days.site.among(""), 1)

    groups = Groups(places(days).ids, days.decision)
    rows, share = days.merged(groups), groups.sums(daily_share)
    monthly = _monthly_amounts(billing, meters, rows)
    amount = monthly * share / billing.month.days
    rows.note("Days metered", share, "each at the shipper's share of a site's capacity")
    formula = "{} ÷ {} days × {} days"
    rows.note("Metering", amount, formula, monthly, billing.month.days, share, cite=rows.cite("metering"))
    return per_point("metering", rows, amount, Exact(groups.sizes()), "d")


def _held_by_day(bookings: Running) -> MeteredDays:
    """One row for each shipper, place and day, with all the capacity that it holds there."""
    spans = Groups(places(bookings).ids, bookings.first, bookings.last)
    each = by_day(bookings.merged(spans), MeteredDays)
    groups = Groups(places(each).ids, each.gas_day)
    days = each.merged(groups)
    days.daily = groups.sums(spans.sums(bookings.daily)[each.parent])
    return days


def _monthly_amounts(billing: Billing, meters: Meters, rows: MeteredDays) -> Exact:
    at_place: dict[tuple[str, str], list[int]] = {}
    for row in np.argsort(meters.meter.ranks()).tolist():
        at_place.setdefault((meters.point.item(row), meters.site.item(row)), []).append(row)

    def monthly(decision: Tariff, point: str, site: str, trace: Trace) -> Fraction:
        rule, amounts = stated(decision.metering), []
        for row in at_place[point, site]:
            tariff = rule.tariff[billing.month.year]
            size = rule.size_factors[sum(meters.nominal_flow.item(row) > bound for bound in rule.flow_bounds)]
            reductions = min(int(meters.pressure_reductions.item(row)), len(rule.reduction_factors) - 1)
            pressure = rule.reduction_factors[reductions] if site else 0
            amounts.append(amount := tariff * (size + pressure))
            trace.note("Meter {}", amount, "{} × ({} + {})", meters.meter.item(row), tariff, size, pressure)
        total = sum(amounts, Fraction(0))
        trace.note("All meters", total, " + ".join(["{}"] * len(amounts)), *amounts, only=len(amounts) > 1)
        return total

    return rows.traced(monthly, rows.decision, rows.point, rows.site).exact()
