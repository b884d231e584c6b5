"""The auction premium and the mandatory minimum premium: never indexed, and never discounted."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.market.gasdays import DAY
from auction.market.products import periods_through
from settlement.charges.billing import Case
from settlement.charges.lines import instalments


def charge(case: Case) -> Iterator[Rows]:
    if not (priced := case.priced()):
        return
    for name in ("premium", "minimum_premium"):
        wanted = getattr(priced, name).nonzero()
        if rows := case.running("bookings")[wanted].beside(priced[wanted]):  # without the steps of the capacity rate
            yield _lines(name, rows)


def _lines(name: str, rows: Rows) -> Rows:
    def periods(product: str, start: date, first: date, last: date, trace: Trace) -> tuple[Fraction, Fraction]:
        before = periods_through(product, start, first - DAY)
        return before, periods_through(product, start, last) - before

    cite = rows.decision.map(lambda d: d.cite(name if getattr(d, name, None) else "premium"))
    premium, run = getattr(rows, name), rows.each(periods, "product", "start", "first", "last")
    whole, before, within = premium * rows.premium_base, run.exact(lambda r: r[0]), run.exact(lambda r: r[1])
    unit = rows.decision.map(lambda decision: decision.unit).where(rows.premium_unit.among(""), rows.premium_unit)
    terms = {
        "premium": premium,
        "per": unit,
        "capacity": rows.capacity,
        "booked": rows.unit,
        "product": rows.product,
    }
    rows.note("Premium for one {product}", whole, "{premium} {per} on {capacity} {booked}", **terms, cite=cite)
    short_cut = (
        rows.interruptible
        & rows.product.among("day", "within_day")
        & rows.decision.test(lambda d: d.method == "net4gas")
    )
    rows.note("Owed on interruptible capacity too", whole, reading="net4gas-premium", only=short_cut)
    rows.note("Periods before the month", before, only=before.nonzero())
    rows.note("Periods in the month", within, "each gas day counts as its share of its period")
    rows.before, rows.within = whole * before, whole * within
    return instalments(name, rows, cite)
