"""The auction premium and the mandatory minimum premium: never indexed, and never discounted."""

from datetime import date
from fractions import Fraction

from auction.exact.column import Exact
from auction.market.gasdays import DAY
from auction.market.products import periods_through
from settlement.charges.billing import Billing
from settlement.charges.lines import NO_LINES, instalments
from settlement.model.lines import Lines


def charge(billing: Billing) -> Lines:
    return _premium("premium", billing, billing.priced().premium)


def minimum_charge(billing: Billing) -> Lines:
    return _premium("minimum_premium", billing, billing.priced().minimum_premium)


def _premium(name: str, billing: Billing, premium: Exact) -> Lines:
    if not (owing := premium.nonzero()).any():
        return NO_LINES
    rows = billing.priced()[owing].afresh()
    premium = premium[owing]
    whole = premium * rows.premium_base
    cite = rows.decision.map(lambda decision: decision.cite(name if getattr(decision, name, None) else "premium"))
    per = rows.decision.map(lambda decision: decision.unit).where(rows.premium_unit.among(""), rows.premium_unit)
    rows.note(
        "Premium for one {}", whole, "{} {} on {} {}", rows.product, premium, per, rows.capacity, rows.unit, cite=cite
    )
    if billing.operator.method == "net4gas":
        short = rows.interruptible & rows.product.among("day", "within_day")
        rows.note("Owed on interruptible capacity too", whole, reading="net4gas-premium", only=short)

    before = rows.each(_periods_before, rows.product, rows.start, rows.first).exact()
    within = rows.each(periods_through, rows.product, rows.start, rows.last).exact() - before
    rows.note("Periods before the month", before, only=before.nonzero())
    rows.note("Earlier", whole * before, "{} × {}", whole, before, only=before.nonzero())
    rows.note("Periods in the month", within, "each gas day counts as its share of its period")
    rows.note("This month", whole * within, "{} × {}", whole, within)
    return instalments(name, rows, whole * before, whole * within, cite)


def _periods_before(product: str, start: date, day: date) -> Fraction:
    return periods_through(product, start, day - DAY)
