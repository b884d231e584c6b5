"""Articles 32, 33 and 47: the renewable, CNG and consumption-group factors on the capacity of a domestic exit."""

from fractions import Fraction
from functools import partial
from math import prod

import numpy as np

from auction.exact.derivation import Trace
from auction.exact.labels import Groups
from auction.exact.spans import held
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing, built_once, by_day
from settlement.charges.capacity import BookingDays, PricedByKind, by_capacity_alone, priced_by_kind, rates_on
from settlement.charges.plinovodi.sites import at_exit_sites, sites_of


@built_once
def factored_bookings(billing: Billing) -> PricedByKind:
    bookings = priced_by_kind(billing)
    if not (domestic := at_exit_sites(bookings)).any():
        return bookings
    exits = by_capacity_alone(bookings[domestic])
    days = by_day(exits, BookingDays)
    alike = exits.product.map(lambda product: "day" if product == "day_ahead" else product)
    total = held(exits, exits.priced, [exits.site, alike], [days.site, alike[days.parent]], days.gas_day)
    rate = rates_on(billing, days, days.gas_day)

    stretches = Groups(days.key, rate, total)  # a booking's days with one rate and one consumption group
    parts, count = days.merged(stretches), stretches.sizes()
    rate, total, site = rate[stretches.first], total[stretches.first], sites_of(billing, parts.site)
    cells = rate.map(lambda each: each.decision), parts.product, site.kind, site.renewable_share, site.cng, total
    factor = parts.traced(partial(site_factor, billing.month.year), *cells).exact()
    daily = rate.exact(lambda each: each.daily) * parts.priced
    amount, terms = daily * count * factor, (parts.gas_day, daily, count, factor)
    price, length = rate.exact(lambda each: each.price), rate.exact(lambda each: each.days)
    coins = rate.exact(lambda each: 1 / each.decision.coin)
    parts.note("One gas day", daily, "{} ÷ {} days ÷ {} × {}", price, length, coins, parts.priced)
    parts.note("With the site's factors, from {}", amount, "{} × {} gas days × {}", *terms)

    bookings = bookings.afresh(domestic)
    bookings.adopt(parts, at := np.searchsorted(bookings.key, parts.key))
    bookings.note_sums("This month", amount, at)
    bookings.within = amount.sums(at, len(bookings)).where(domestic, bookings.within)
    return bookings


def group_factor(decision: Tariff, year: int, kind: str, total: Fraction, trace: Trace) -> Fraction:
    """Article 47, by the capacity that is booked at the site."""
    if not (groups := decision.consumption_groups) or kind == "distribution":
        return Fraction(1)
    group = sum(total >= bound for bound in groups.bounds)
    factor, cite = groups.factors[year][group], decision.cite("consumption_groups")
    trace.note(f"Factor of consumption group {group + 1}", factor, "by the site's total of this product", cite=cite)
    return factor


def site_factor(
    year: int, decision: Tariff, product: str, kind: str, renewable: Fraction, cng: bool, total: Fraction, trace: Trace
) -> Fraction:
    """Articles 32, 33 and 47 together."""
    factors = []
    if (green := decision.renewable) and product in green.products and kind == "final" and renewable:
        factors.append(each := green.base + green.per_fossil_percent * (100 - renewable))
        formula = "{base} + {per_fossil_percent} × (100 − {share})"
        trace.note("Renewable factor", each, formula, share=renewable, **vars(green), cite=decision.cite("renewable"))
    if decision.cng and product in decision.cng.products and cng:
        factors.append(decision.cng.factor)
        trace.note("CNG factor", decision.cng.factor, cite=decision.cite("cng"))
    if decision.consumption_groups and product in decision.consumption_groups.products:
        factors.append(group_factor(decision, year, kind, total, trace))
    found = prod(factors, start=Fraction(1))
    trace.note("The site's factors", found, " × ".join(["{}"] * len(factors)), *factors, only=len(factors) > 1)
    return found
