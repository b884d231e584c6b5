"""Article 38: at alert or emergency level, what unused capacity cost comes off the capacity booked in its place."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

import numpy as np

from auction.exact.column import Array, Exact
from auction.exact.derivation import SILENT, Trace
from auction.exact.labels import Groups
from auction.exact.rows import Rows
from auction.exact.spans import by_day, day_counts, unbroken
from auction.market.gasdays import DAY, day_count
from auction.pricing.cost import accrued
from auction.pricing.method import Holding
from auction.pricing.revisions import corrected
from settlement.charges.billing import Case, cited, require
from settlement.charges.capacity import rates_on
from settlement.charges.lines import BY_BOOKING, lines
from settlement.charges.plinovodi.emergency_limits import Claim, Cost, granted, in_cents
from settlement.charges.plinovodi.interruption import discounted_days


def charge(case: Case) -> Iterator[Rows]:
    if not (claims := case.running("emergencies")) or not (bookings := case.priced()):
        return
    if not (claims := _entitled(case, claims[np.isin(claims.key, bookings.key) & claims.unused.nonzero()], bookings)):
        return
    unused, rows = (bookings[np.searchsorted(bookings.key, key)] for key in (claims.unused_key, claims.key))
    require(rows, "emergency")
    forgone, paid = (cost_over(case, each, claims.first, claims.last) for each in (unused, rows))
    rows.refund = (forgone * claims.unused / unused.capacity).at_most(paid)
    rows.note(
        "For booking {other}, {first} to {last}",
        rows.refund,
        "min({forgone} × {unused} unused ÷ {booked} booked, {paid} for this booking)",
        other=unused.booking,
        first=claims.first,
        last=claims.last,
        forgone=forgone,
        unused=claims.unused,
        booked=unused.capacity,
        paid=paid,
        cite=cited(rows, "emergency"),
    )
    # Rows may overlap, so each unbroken stretch of their days is counted once.
    rows.since, rows.until = unbroken(rows.key, claims.first, claims.last)
    rows.once = np.isin(np.arange(len(rows)), Groups(rows.key, rows.since).first)
    rows.quantity = Exact(day_counts(rows.since, rows.until) * rows.once)
    yield lines("emergency", within_limits(case, claims, unused, rows), BY_BOOKING, "d")


def cost_over(case: Case, bookings: Rows, first: Array, last: Array) -> Exact:
    """Each booking's capacity amount over some of the month's days."""

    def share(kind: Holding, first: date, last: date, trace: Trace) -> Fraction:
        return accrued(kind, max(first, kind.start), min(last, kind.end), case.indices, SILENT)

    rows = bookings.copy()
    rows.since, rows.until = first, last
    total: Exact = rows.each(share, "kind", "since", "until").exact() * rows.priced
    return total


def _entitled(case: Case, claims: Rows, bookings: Rows) -> Rows:
    """Paragraphs 2 to 4: capacity that was booked by the day on which the level was `declared`, from that day on."""
    unused = bookings[np.searchsorted(bookings.key, claims.unused_key)]
    unknown = np.isnat(unused.booked) & (unused.start > claims.declared)
    claims.refuse(unknown, "declared", "the unused booking starts later, and has no `booked` day", "Give it that day")
    late = unused.booked > claims.declared
    for booking in unused.booking[late].used().values:
        case.warn(f"Booking {booking} was booked after the emergency was declared, so it earns no compensation.")
    claims.first = np.fmax(claims.first, claims.declared)
    return claims[~late & (claims.first <= claims.last)]


@corrected
def within_limits(case: Case, claims: Rows, unused: Rows, rows: Rows) -> Rows:
    """One row for each alternative booking, with the `amount` that its claims earn together."""
    costs = _costs(case, np.union1d(unused.key, rows.key))
    shares, earned = claims.unused / unused.capacity, [Fraction(0)] * len(rows)
    rows.reading = rows.decision.map(lambda decision: f"plinovodi-unused-{decision.emergency.reading}")
    rows.position = np.arange(len(rows))
    order = np.lexsort((shares.ranks(), claims.last, claims.first, unused.booking.ranks(), rows.booking.ranks()))
    for _, reading, own in rows[order].split("shipper", "reading"):
        positions = own.position.tolist()
        asked = [
            Claim(
                unused=costs[unused.item("key", row)],
                alternative=costs[rows.item("key", row)],
                days=_days(claims.item("first", row), claims.item("last", row)),
                share=shares.item(row),
                most=rows.item("refund", row),
            )
            for row in positions
        ]
        amounts = granted(asked, rows_add_up=reading == "plinovodi-unused-added")
        competing = len(set(own.key.tolist())) > 1 and amounts != [claim.most for claim in asked]
        for row, amount in zip(positions, in_cents(amounts) if competing else amounts, strict=True):
            earned[row] = amount
    rows.amount = -Exact.of(earned)
    totals = rows[order].totals(rows[order].groups("key"), "refund", "amount", "quantity")
    limits = "with unused capacity counted once, and no more than it or this booking cost, net of interruptions"
    totals.note("Compensation", totals.amount, "−{refund}", refund=totals.refund, only=totals.amount <= -totals.refund)
    totals.note(
        "Compensation",
        totals.amount,
        f"what is left of −{{refund}} {limits}",
        refund=totals.refund,
        reading=totals.reading,
        only=totals.amount > -totals.refund,
    )
    return totals[np.argsort(totals.key)]


def _days(first: date, last: date) -> list[date]:
    return [first + DAY * offset for offset in range(day_count(first, last))]


def _costs(case: Case, keys: Array) -> dict[int, Cost]:
    def by_booking(days: Rows, amounts: Exact) -> dict[int, dict[date, Fraction]]:
        found: dict[int, dict[date, Fraction]] = {key: {} for key in keys.tolist()}
        for row in np.flatnonzero(np.isin(days.key, keys)).tolist():
            found[days.item("key", row)][days.item("gas_day", row)] = amounts.item(row)
        return found

    bookings, cuts = case.priced().unwatched(), case.shared(discounted_days)
    days = by_day(bookings[np.isin(bookings.key, keys)])
    capacity = by_booking(days, rates_on(case, days).exact(lambda rate: rate.daily) * days.priced)
    discounts = by_booking(cuts, cuts.refund) if cuts else {}
    return {key: Cost(amounts, discounts.get(key, {})) for key, amounts in capacity.items()}
