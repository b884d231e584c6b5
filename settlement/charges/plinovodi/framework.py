"""Article 31: a fee for each month that a framework agreement for day-ahead capacity touches."""

from fractions import Fraction

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.spans import held
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing, InMonth
from settlement.charges.lines import NO_LINES, one_each, per_point, places
from settlement.charges.plinovodi.factors import factored_bookings, site_factor
from settlement.charges.plinovodi.sites import UnderAct, at_exit_sites
from settlement.model.lines import Lines
from settlement.model.tables import Agreements


class Frameworks(Agreements, InMonth, UnderAct):
    pass


def charge(billing: Billing) -> Lines:
    rows = billing.touching(billing.tables.agreements, Frameworks)
    _warn_of_slips(billing, rows)
    if not rows:
        return NO_LINES
    rows.decision = billing.deciding(rows, rows.first, Tariff)
    rows.require("day_ahead")
    fee = rows.decision.exact(lambda decision: stated(decision.day_ahead).framework_fee)
    factored = rows.decision.test(lambda decision: stated(decision.day_ahead).reading == "factored")
    factor = _factors(billing, rows) if factored.any() else 1

    amount, label, cite = fee * factor, "Fee for the agreement of {} to {}", rows.cite("day_ahead")
    terms = rows.start, rows.end, fee, factor
    rows.note(label, amount, "", *terms, cite=cite, reading="plinovodi-framework", only=~factored)
    rows.note(label, amount, "{} × {}", *terms, cite=cite, reading="plinovodi-framework-factored", only=factored)
    return per_point("framework_fee", rows, amount, one_each(rows), "month")


def _warn_of_slips(billing: Billing, rows: Agreements) -> None:
    bookings, month, alike = billing.running(), billing.month, places(rows)
    holders = set(bookings.shipper[bookings.product.among("day_ahead")].used().values)
    for shipper in sorted(holders - set(rows.shipper.used().values)):
        billing.warn(f"{shipper} holds day-ahead capacity in {month} with no framework agreement, so no fee is billed.")
    for shipper in rows.shipper[alike.first[alike.sizes() > 1]].used().values:
        billing.warn(f"{shipper} has several framework agreements for one place in {month}, and each pays the fee.")


def _factors(billing: Billing, rows: Frameworks) -> Exact:
    sites, largest = billing.tables.sites, _largest_daily_totals(billing)
    known = {sites.site.item(row): row for row in range(len(sites))}

    def factor(decision: Tariff, shipper: str, site: str, direction: str, trace: Trace) -> Fraction:
        if stated(decision.day_ahead).reading != "factored" or direction == "entry":
            return Fraction(1)
        if (row := known.get(site)) is None:
            billing.warn(f"A framework agreement of {shipper} names no site of the sites table, so no factor applies.")
            return Fraction(1)
        cells = sites.kind.item(row), sites.renewable_share.item(row), sites.cng.item(row)
        return site_factor(billing.month.year, decision, "day_ahead", *cells, largest.get(site, Fraction(0)), trace)

    return rows.traced(factor, rows.decision, rows.shipper, rows.site, rows.direction).exact()


def _largest_daily_totals(billing: Billing) -> dict[str, Fraction]:
    bookings = factored_bookings(billing)
    daily = bookings[at_exit_sites(bookings) & bookings.product.among("day", "day_ahead")]
    totals, largest = held(daily, daily.priced, [daily.site], [daily.site], daily.first), dict[str, Fraction]()
    for row in range(len(daily)):
        site = daily.site.item(row)
        largest[site] = max(largest.get(site, Fraction(0)), totals.item(row))
    return largest
