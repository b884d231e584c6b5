"""The capacity charge, and the pricing of bookings whose rate does not depend on their size."""

from datetime import date
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from auction.exact.column import Days, Exact
from auction.exact.derivation import SILENT, Trace
from auction.exact.labels import Labels
from auction.market.gasdays import DAY
from auction.pricing.cost import accrued
from auction.pricing.method import Holding, Rate, priced_per_daily
from auction.pricing.methods import method_of
from auction.tariffs.marks import Mark
from auction.tariffs.schema.common import Decision
from settlement.charges.billing import Billing, ByDay, Priced, built_once
from settlement.charges.lines import NO_LINES, instalments
from settlement.model.lines import Lines


class PricedByKind(Priced):
    kind: Labels[Holding]  # all that its price depends on


class BookingDays(PricedByKind, ByDay):
    pass


Held = TypeVar("Held", bound=Priced)


class _Shares(NamedTuple):
    """What one unit of capacity carries."""

    decision: Decision
    before: Fraction
    within: Fraction
    basis: Mark


def charge(billing: Billing) -> Lines:
    if not (bookings := billing.priced()):
        return NO_LINES
    cite = bookings.decision.map(lambda each: each.cite("capacity" if hasattr(each, "capacity") else "rates"))
    return instalments("capacity", bookings, bookings.before, bookings.within, cite, bookings.basis)


@built_once
def priced_by_kind(billing: Billing) -> PricedByKind:
    """At the method's own rate, worked out once for each distinct kind of booking."""
    if not (bookings := billing.running().into(PricedByKind)):
        return PricedByKind.empty()
    year_began = _instalments_restart(billing)
    method, month, indices = method_of(billing.operator), billing.month, billing.indices

    def shares_of(kind: Holding, trace: Trace) -> _Shares:
        first, last = max(kind.start, month.first), min(kind.end, month.last)
        restart = max(kind.start, year_began) if method.instalments else first
        before, _ = accrued(kind, restart, first - DAY, indices, trace)
        decision = method.rate(kind, first, first, indices, SILENT).decision
        decision.category(kind.category)
        return _Shares(decision, before, *accrued(kind, first, last, indices, trace))

    bookings.kind = _kinds(billing, bookings)
    shares = bookings.traced(shares_of, bookings.kind, blame=bookings.start)
    bookings.decision, bookings.basis = shares.map(lambda each: each.decision), shares.map(lambda each: each.basis)
    bookings.priced = priced_capacity(bookings)
    before, within = shares.exact(lambda each: each.before), shares.exact(lambda each: each.within)
    bookings.before, bookings.within = before * bookings.priced, within * bookings.priced
    bookings.note("Earlier this year", bookings.before, "{} × {}", before, bookings.priced, only=before.nonzero())
    bookings.note("This month", bookings.within, "{} × {}", within, bookings.priced)
    return bookings


def _instalments_restart(billing: Billing) -> date:
    """On 1 January, or on the day that this regime took over from another."""
    regime, month = billing.operator, billing.month
    starts = (each.valid_from for each in regime.decisions if each.valid_from <= month.last)
    return max([date(month.year, 1, 1), *(day for day in starts if regime.whole.on(day - DAY) is not regime)])


def _kinds(billing: Billing, rows: Priced) -> Labels[Holding]:
    # Only a yearly price can depend on the day of booking, so other products need not be told apart by it.
    booked = np.where(rows.product.among("year"), rows.booked, np.datetime64("NaT", "D"))
    hours = Labels(rows.hours, [None, *range(1, 26)])
    offer = rows.point, rows.direction, rows.product, rows.start, hours, rows.interruptible
    contract = rows.end, rows.term_start, rows.term_end, booked, rows.tariff
    return rows.each(
        lambda category, *cells: Holding(billing.operator, *cells, category=category), rows.category, *offer, *contract
    )


def by_capacity_alone(rows: Held) -> Held:
    """For an amount that uses the capacity, and none of the month's own steps."""
    if (rows := rows.afresh()).watched():
        priced_capacity(rows)
    return rows


def priced_capacity(rows: Priced) -> Exact:
    """The capacity that the tariff multiplies."""
    priced, unit = rows.daily * rows.each(priced_per_daily, rows.decision, rows.hours).exact(), rows.capacity_unit()
    way = rows.decision.map(lambda each: "the energy of" if each.within_day_as_energy else "24 × the hourly rate of")
    rows.note("Capacity", priced, "{} {}", rows.capacity, rows.unit, unit=unit, only=rows.hours == 0)
    terms = way, rows.capacity, rows.unit, rows.hours
    rows.note("Capacity", priced, "{} {} {} over {} hours", *terms, unit=unit, only=rows.hours > 0)
    return priced


def rates_on(billing: Billing, rows: PricedByKind, gas_day: Days) -> Labels[Rate]:
    def rate(kind: Holding, day: date, trace: Trace) -> Rate:
        return method_of(billing.operator).rate(kind, day, day, billing.indices, trace)

    return rows.traced(rate, rows.kind, gas_day)
