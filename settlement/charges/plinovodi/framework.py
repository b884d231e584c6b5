"""The fee for each month that a framework agreement for day-ahead capacity touches."""

from collections.abc import Iterator
from fractions import Fraction

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.exact.spans import held
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Case, cited, require
from settlement.charges.lines import BY_POINT, lines, one_each
from settlement.charges.plinovodi.factors import site_factor
from settlement.charges.plinovodi.sites import at_exit_sites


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
    rows.quantity, fee = one_each(rows), rows.decision.exact(lambda decision: decision.day_ahead.framework_fee)
    factored = rows.decision.test(lambda decision: decision.day_ahead.reading == "factored")
    terms = {"start": rows.start, "end": rows.end, "cite": cited(rows, "day_ahead")}
    rows.note("Fee for the agreement of {start} to {end}", fee, **terms, reading="plinovodi-framework", only=~factored)
    rows.amount = fee * _factors(case, rows) if factored.any() else fee
    label, reading = "Fee for the agreement of {start} to {end}", "plinovodi-framework-factored"
    rows.note(label, rows.amount, "{fee} × the site's factors", fee=fee, **terms, reading=reading, only=factored)
    places = rows.groups(*BY_POINT)
    for shipper in rows.shipper[places.first[places.sums(rows.quantity) > 1]].used().values:
        case.warn(f"{shipper} has several framework agreements for one place in {case.month}, and each pays the fee.")
    yield lines("framework_fee", rows, BY_POINT, "month")


def _factors(case: Case, rows: Rows) -> Exact:
    sites, largest = case.table("sites"), _largest_daily_totals(case)
    known = {sites.item("site", row): row for row in range(len(sites))}

    def factor(decision: Tariff, shipper: str, site: str, direction: str, trace: Trace) -> Fraction:
        if decision.require("day_ahead").reading != "factored" or direction == "entry":
            return Fraction(1)
        if site not in known:
            case.warn(f"A framework agreement of {shipper} names no site of the sites table, so no factor applies.")
            return Fraction(1)
        kind, renewable, cng = (sites.item(name, known[site]) for name in ("kind", "renewable_share", "cng"))
        total = largest.get(site, Fraction(0))
        return site_factor(case.month.year, decision, "day_ahead", kind, renewable, cng, total, trace)

    return rows.each(factor, "decision", "shipper", "site", "direction").exact()


def _largest_daily_totals(case: Case) -> dict[str, Fraction]:
    if not (bookings := case.priced().unwatched()):
        return {}
    if not (bookings := bookings[at_exit_sites(bookings) & bookings.product.among("day", "day_ahead")]):
        return {}
    totals = held(bookings, bookings.priced, [bookings.site], [bookings.site], bookings.first)
    largest: dict[str, Fraction] = {}
    for row in range(len(bookings)):
        site = bookings.item("site", row)
        largest[site] = max(largest.get(site, Fraction(0)), totals.item(row))
    return largest
