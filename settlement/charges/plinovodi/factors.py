"""The capacity amount, with the renewable, CNG and consumption-group factors of a domestic exit."""

from fractions import Fraction
from functools import partial

import numpy as np

from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.exact.spans import by_day, held
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Case
from settlement.charges.capacity import priced_by_kind, rates_on
from settlement.charges.lines import one_each
from settlement.charges.plinovodi.sites import at_exit_sites, sites_of


def priced(case: Case) -> Rows:
    rows = priced_by_kind(case)
    if not rows or not (domestic := at_exit_sites(rows)).any():
        return rows
    rows.position = np.arange(len(rows))
    return rows.reunited([rows[~domestic], _with_factors(case, rows[domestic])], "within")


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
    found = Fraction(1)
    if (green := decision.renewable) and product in green.products and kind == "final" and renewable:
        found *= (each := green.base + green.per_fossil_percent * (100 - renewable))
        formula = "{base} + {per_fossil_percent} × (100 − {share})"
        trace.note("Renewable factor", each, formula, share=renewable, **vars(green), cite=decision.cite("renewable"))
    if decision.cng and product in decision.cng.products and cng:
        found *= decision.cng.factor
        trace.note("CNG factor", decision.cng.factor, cite=decision.cite("cng"))
    if decision.consumption_groups and product in decision.consumption_groups.products:
        found *= group_factor(decision, year, kind, total, trace)
    return found


def _with_factors(case: Case, rows: Rows) -> Rows:
    sites = sites_of(case, rows)
    rows.site_kind, rows.renewable, rows.cng = sites.kind, sites.renewable_share, sites.cng
    rows.alike = rows.product.map(lambda product: "day" if product == "day_ahead" else product)
    days = by_day(rows)
    days.total = held(rows, rows.priced, rows.columns("site", "alike"), days.columns("site", "alike"), days.gas_day)
    days.rate, days.count = rates_on(case, days.unwatched()), one_each(days)
    parts = days.totals(days.groups("key", "rate", "total"), "count")
    parts.day_decision = parts.rate.map(lambda rate: rate.decision)
    factor = partial(site_factor, case.month.year)
    factors = parts.each(factor, "day_decision", "product", "site_kind", "renewable", "cng", "total").exact()
    daily = parts.rate.exact(lambda rate: rate.daily) * parts.priced
    parts.within = daily * parts.count * factors
    terms = {"day": parts.gas_day, "daily": daily, "count": parts.count, "factor": factors}
    parts.note("With the site's factors, from {day}", parts.within, "{daily} × {count} gas days × {factor}", **terms)
    return parts.totals(parts.groups("key"), "within")
