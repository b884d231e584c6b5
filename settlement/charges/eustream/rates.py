"""Each booking's final rate: the formulas of `auction.pricing.eustream`, on whole columns."""

from datetime import date
from fractions import Fraction
from functools import partial

import numpy as np

from auction.errors import Findings, InputError
from auction.exact.column import Array, Exact, Mask
from auction.exact.derivation import Trace
from auction.exact.labels import Labels
from auction.exact.rows import Rows
from auction.exact.spans import day_counts, held, years_of
from auction.pricing import eustream
from auction.pricing.method import check_unit
from auction.pricing.revisions import corrected
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Case
from settlement.charges.capacity import count_capacity

_LONGEST_FIRST = ("year", "quarter", "month", "day")


def priced(case: Case) -> Rows:
    """`Case.priced`, also with `day_share`: the exact amount that each gas day of the month carries."""
    if not (rows := case.running("bookings")):
        return rows
    year = case.month.year

    def governing(tariff: str, booked: date | None, term_start: date, unit: str, trace: Trace) -> Tariff:
        decision = eustream.governing(case.operator, tariff, booked, term_start, trace)
        check_unit(decision, unit)
        return decision

    rows.decision = rows.each(governing, "tariff", "booked", "term_start", "unit", column="start")
    count_capacity(case, rows)
    _note_terms(case, rows)
    rows.position, rows.term_year = np.arange(len(rows)), years_of(rows.term_start)
    parts, findings = [], Findings()
    for decision, term_year, part in rows.split("decision", "term_year"):
        with findings.gathering():
            parts.append(_rated(case, decision, term_year, part))
    findings.raise_any()
    rows = rows.reunited(parts, "rate")

    sharing = rows.each(
        lambda p, a, b, _: eustream.days_sharing(p, a, b, year), "product", "term_start", "term_end"
    ).exact()
    rows.day_share = rows.rate * rows.priced / sharing
    terms = {"rate": rows.rate, "capacity": rows.priced, "days": sharing}
    rows.note("One gas day", rows.day_share, "{rate} × {capacity} ÷ {days} days", **terms)
    earlier = day_counts(np.maximum(rows.start, np.datetime64(date(year, 1, 1))), rows.first) - 1
    rows.before, rows.within = rows.day_share * earlier, rows.day_share * rows.days
    rows.note("Earlier this year", rows.before, "{days} gas days", days=earlier, only=earlier > 0)
    rows.note("This month", rows.within, "{days} gas days", days=rows.days)
    return rows


def _note_terms(case: Case, rows: Rows) -> None:
    reading = rows.each(lambda decision, product, _: eustream.term_reading(decision, product), "decision", "product")
    beside_others = np.bincount(case.table("bookings").holding)[rows.holding] > 1
    only = beside_others & ~reading.among("")
    rows.note("First day of the term", rows.term_start, "to {end}", end=rows.term_end, reading=reading, only=only)


def _rated(case: Case, decision: Tariff, term_year: int, rows: Rows) -> Rows:
    year = eustream.first_rated_year(decision, term_year, case.month.year)
    retaken = np.maximum(rows.start, np.datetime64(date(year, 1, 1))) if year != term_year else rows.start
    capacity = contracted(case, rows, retaken)
    rows.group = np.zeros(len(rows), np.int64) + eustream.tariff_group(decision, capacity)
    eustream.note_group(decision, rows.group, capacity, rows)

    def initial(point: str, direction: str, interruptible: bool, group: int, trace: Trace) -> Fraction:
        return eustream.initial_rate(decision, point, direction, interruptible, group, year, case.indices, trace)

    covered = rows.each(
        lambda p, d, k, _: eustream.incremental_applies(decision, p, d, k), "point", "direction", "product"
    )
    rate = eustream.final_rate(
        decision,
        rows.each(initial, "point", "direction", "interruptible", "group", column="start").exact(),
        Labels(rows.group - 1, decision.groups.alpha).exact(),
        capacity,
        rows.each(partial(eustream.duration_factor, decision), "product", "term_start", "term_end").exact(),
        includes_new_capacity(case, rows, retaken) & covered.among(True),
        rows,
    )
    try:
        rows.rate = eustream.indexed(
            decision, "Final rate", rate, range(year + 1, case.month.year + 1), case.indices, rows
        )
    except InputError as error:
        raise rows.placed(error, 0, "start") from None
    return rows


def contracted(case: Case, rows: Rows, days: Array) -> Exact:
    """C, by point 3.2: what the contract holds at the point and direction that day. Within-day counts alone."""
    bookings = _sharing_a_contract(case)
    capacity: Exact = rows.daily
    for product in _LONGEST_FIRST if bookings else ():
        if (asking := rows.product.among(product)).any():
            counted = bookings[bookings.product.among(*counting_for(product))]
            together = held(counted, counted.daily, [counted.holding], [rows.holding], days)
            capacity = together.where(asking & together.nonzero(), capacity)
    return capacity


@corrected
def counting_for(product: str) -> tuple[str, ...]:
    """The products in this one's C. A shorter one is not among them, or one day would move a year's rate."""
    return _LONGEST_FIRST[: _LONGEST_FIRST.index(product) + 1]


@corrected
def includes_new_capacity(case: Case, rows: Rows, days: Array) -> Mask:
    """Point 3.19 covers the whole allocation that incremental capacity is a part of, and not that part alone."""
    bookings = case.table("bookings")
    new = bookings[bookings.incremental & bookings.product.among("year")]
    if not new:
        return np.zeros(len(rows), bool)
    return held(new, new.daily, [new.holding], [rows.holding], days).nonzero()


def _sharing_a_contract(case: Case) -> Rows:
    bookings = case.table("bookings")
    return bookings[np.bincount(bookings.holding)[bookings.holding] > 1]
