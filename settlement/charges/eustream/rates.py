"""Each booking's final rate: the formulas of `auction.pricing.eustream`, on whole columns."""

from datetime import date
from fractions import Fraction
from functools import partial

import numpy as np

from auction.errors import Findings, InputError
from auction.exact.column import Days, Exact, Integers, Mask
from auction.exact.derivation import Trace
from auction.exact.labels import Groups, Labels
from auction.exact.spans import day_counts, held, years_of
from auction.pricing import eustream
from auction.pricing.method import check_unit
from auction.revisions import corrected
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Billing, Priced, built_once
from settlement.charges.capacity import priced_capacity

_LONGEST_FIRST = ("year", "quarter", "month", "day")


class Rated(Priced):
    decision: Labels[Tariff]
    day_share: Exact  # the exact amount that each gas day of the month carries
    earlier_days: Integers  # of this year, before the month


@built_once
def rated_bookings(billing: Billing) -> Rated:
    """Points 3.1, 3.8 and 3.10: each gas day carries its share of the final rate × the capacity."""
    if not (rows := billing.running().into(Rated)):
        return Rated.empty()
    year = billing.month.year

    def governing(tariff: str, booked: date | None, term_start: date, unit: str, trace: Trace) -> Tariff:
        decision = eustream.governing(billing.operator, tariff, booked, term_start, trace)
        check_unit(decision, unit)
        return decision

    rows.decision = rows.traced(governing, rows.tariff, rows.booked, rows.term_start, rows.unit, blame=rows.start)
    rows.basis = rows.decision.map(lambda decision: decision.mark_of("rates", "duration"))
    rows.priced = priced_capacity(rows)
    _note_terms(billing, rows)
    rate = _final_rates(billing, rows)
    sharing = rows.each(partial(eustream.days_sharing, year=year), rows.product, rows.term_start, rows.term_end).exact()
    rows.day_share = rate * rows.priced / sharing
    rows.note("One gas day", rows.day_share, "{} × {} ÷ {} days", rate, rows.priced, sharing)

    rows.earlier_days = day_counts(np.maximum(rows.start, np.datetime64(date(year, 1, 1))), rows.first) - 1
    rows.before, rows.within = rows.day_share * rows.earlier_days, rows.day_share * rows.days
    return rows


def priced_for_the_month(billing: Billing) -> Rated:
    """With the steps that only the capacity charge uses."""
    if rows := rated_bookings(billing):
        days, later = rows.earlier_days, rows.earlier_days > 0
        rows.note("Earlier this year", rows.before, "{} × {} gas days", rows.day_share, days, only=later)
        rows.note("This month", rows.within, "{} × {} gas days", rows.day_share, rows.days)
    return rows


def _note_terms(billing: Billing, rows: Rated) -> None:
    reading = rows.each(eustream.term_reading, rows.decision, rows.product)
    only = (np.bincount(billing.bookings.holding)[rows.holding] > 1) & ~reading.among("")
    rows.note("First day of the term", rows.term_start, "to {}", rows.term_end, reading=reading, only=only)


def _final_rates(billing: Billing, rows: Rated) -> Exact:
    """Bookings under one decision whose terms start in one year share a formula, and are rated together."""
    alike, findings = Groups(rows.decision, years_of(rows.term_start)), Findings()
    positions, rates = [np.flatnonzero(alike.ids == group) for group in range(alike.count)], []
    for at in positions:
        with findings.gathering():
            rates.append(_final_rate(billing, part := rows[at]))
            rows.adopt(part, at)
    findings.raise_any()
    order = np.empty(len(rows), np.int64)
    order[np.concatenate(positions)] = np.arange(len(rows))
    return Exact.concat(rates)[order]


def _final_rate(billing: Billing, rows: Rated) -> Exact:
    """Points 3.2 to 3.7, and 3.9 for the years after the first."""
    decision, term_year = rows.decision.item(0), rows.term_start.item(0).year
    year = eustream.first_rated_year(decision, term_year, billing.month.year)
    counted_on = np.maximum(rows.start, np.datetime64(date(year, 1, 1))) if year != term_year else rows.start
    capacity = contracted(billing, rows, counted_on)
    together = "this booking's {} with the contract's others at this point and direction"
    rows.note("Contracted capacity", capacity, together, rows.priced, only=(capacity - rows.priced).nonzero())
    group = np.zeros(len(rows), np.int64) + eustream.tariff_group(decision, capacity)
    eustream.note_group(decision, group, capacity, rows)

    def initial_rate(point: str, direction: str, interruptible: bool, group: int, trace: Trace) -> Fraction:
        return eustream.initial_rate(decision, point, direction, interruptible, group, year, billing.indices, trace)

    initial = rows.traced(initial_rate, rows.point, rows.direction, rows.interruptible, group, blame=rows.start).exact()
    alpha = Labels(group - 1, decision.groups.alpha).exact()
    duration = rows.traced(partial(eustream.duration_factor, decision), rows.product, rows.term_start, rows.term_end)
    covered = rows.each(partial(eustream.incremental_applies, decision), rows.point, rows.direction, rows.product)
    incremental = includes_new_capacity(billing, rows, counted_on) & covered.among(True)
    rate = eustream.final_rate(decision, initial, alpha, capacity, duration.exact(), incremental, rows)
    try:
        later_years = range(year + 1, billing.month.year + 1)
        return eustream.indexed(decision, "Final rate", rate, later_years, billing.indices, rows)
    except InputError as error:
        raise rows.placed(error, 0, rows.start) from None


def contracted(billing: Billing, rows: Rated, days: Days) -> Exact:
    """C, by point 3.2: what the contract holds at the point and direction that day. Within-day counts alone."""
    holding = billing.bookings.holding
    sharing, capacity = billing.bookings[np.bincount(holding)[holding] > 1], rows.daily
    for product in _LONGEST_FIRST if sharing else ():
        if (asking := rows.product.among(product)).any():
            counted = sharing[sharing.product.among(*counting_for(product))]
            together = held(counted, counted.daily, [counted.holding], [rows.holding], days)
            capacity = together.where(asking & together.nonzero(), capacity)
    return capacity


@corrected
def counting_for(product: str) -> tuple[str, ...]:
    """The products in this one's C. A shorter one is not among them, or one day would move a year's rate."""
    return _LONGEST_FIRST[: _LONGEST_FIRST.index(product) + 1]


@corrected
def includes_new_capacity(billing: Billing, rows: Rated, days: Days) -> Mask:
    """Point 3.19 covers the whole allocation that incremental capacity is a part of, and not that part alone."""
    if not (new := billing.bookings[billing.bookings.incremental & billing.bookings.product.among("year")]):
        return np.zeros(len(rows), bool)
    return held(new, new.daily, [new.holding], [rows.holding], days).nonzero()
