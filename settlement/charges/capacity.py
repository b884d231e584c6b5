"""The capacity charge, and the pricing of bookings whose rate does not depend on their size."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import Any

import numpy as np

from auction.exact.derivation import SILENT, Trace
from auction.exact.labels import Labels
from auction.exact.rows import Rows
from auction.market.gasdays import DAY
from auction.pricing.cost import accrued
from auction.pricing.method import Holding, priced_per_daily
from auction.pricing.methods import method_of
from auction.tariffs.schema.common import Decision
from settlement.charges.billing import Case
from settlement.charges.lines import capacity_units, instalments

_HOLDING = ("point", "direction", "product", "start", "hours", "interruptible", "end", "term_start", "term_end")


def charge(case: Case) -> Iterator[Rows]:
    if rows := case.priced():
        cite = rows.decision.map(lambda d: d.cite("capacity" if hasattr(d, "capacity") else "rates"))
        yield instalments("capacity", rows, cite)


def priced_by_kind(case: Case) -> Rows:
    """`Case.priced` from the method's own rate, worked out once for each distinct `kind` of booking."""
    if not (rows := case.running("bookings")):
        return rows
    method, month = method_of(case.operator), case.month

    def holding(*key: Any) -> Holding:
        named: dict[str, Any] = dict(zip((*_HOLDING, "booked", "tariff"), key, strict=False))
        named["hours"] = named["hours"] or None
        return Holding(case.operator, **named)

    def shares(kind: Holding, trace: Trace) -> tuple[Decision, Fraction, Fraction]:
        first, last = max(kind.start, month.first), min(kind.end, month.last)
        restart = max(kind.start, date(month.year, 1, 1)) if method.instalments else first
        before = accrued(kind, restart, first - DAY, case.indices, trace)
        decision = method.rate(kind, first, first, case.indices, SILENT).decision
        return decision, before, accrued(kind, first, last, case.indices, trace)

    # Only a yearly price can depend on the day of booking, so other products need not be told apart by it.
    rows.fixed_on = np.where(rows.product.among("year"), rows.booked, np.datetime64("NaT", "D"))
    rows.kind = rows.each(holding, *_HOLDING, "fixed_on", "tariff")
    found = rows.each(shares, "kind", column="start")
    rows.decision = found.map(lambda each: each[0])
    count_capacity(case, rows)
    before, within = found.exact(lambda each: each[1]), found.exact(lambda each: each[2])
    rows.before, rows.within = before * rows.priced, within * rows.priced
    rows.note(
        "Earlier this year",
        rows.before,
        "{share} × {priced}",
        share=before,
        priced=rows.priced,
        only=before.nonzero(),
    )
    rows.note("This month", rows.within, "{share} × {priced}", share=within, priced=rows.priced)
    return rows


def count_capacity(case: Case, rows: Rows) -> None:
    """Set `priced`: the capacity that the tariff multiplies."""
    rows.priced = rows.daily * rows.each(lambda d, h, _: priced_per_daily(d, h), "decision", "hours").exact()
    booked = {"capacity": rows.capacity, "booked": rows.unit, "hours": rows.hours, "unit": capacity_units(rows)}
    rows.note("Capacity", rows.priced, "{capacity} {booked}", **booked, only=rows.hours == 0)
    way = rows.decision.map(lambda each: "the energy of" if each.within_day_as_energy else "24 × the hourly rate of")
    formula = "{way} {capacity} {booked} over {hours} hours"
    rows.note("Capacity", rows.priced, formula, way=way, **booked, only=rows.hours > 0)


def rates_on(case: Case, rows: Rows) -> Labels:
    """The Rate of each row's `kind` of booking on its `gas_day`."""
    rate = method_of(case.operator).rate
    return rows.each(lambda kind, day, trace: rate(kind, day, day, case.indices, trace), "kind", "gas_day")
