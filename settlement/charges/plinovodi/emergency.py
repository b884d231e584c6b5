"""Article 38: at alert or emergency level, what unused capacity cost comes off the capacity booked in its place."""

from datetime import date
from fractions import Fraction

import numpy as np

from auction.exact.column import Days, Exact, Integers, Mask
from auction.exact.derivation import SILENT
from auction.exact.labels import Groups
from auction.exact.spans import day_counts, unbroken
from auction.market.gasdays import DAY, day_count
from auction.pricing.cost import accrued
from auction.pricing.method import Holding
from auction.revisions import corrected
from auction.tariffs.schema.common import stated
from settlement.charges.billing import Billing, InMonth, by_day
from settlement.charges.capacity import BookingDays, PricedByKind, rates_on
from settlement.charges.lines import NO_LINES, per_booking
from settlement.charges.plinovodi.emergency_limits import Claim, Cost, granted, in_cents
from settlement.charges.plinovodi.factors import factored_bookings
from settlement.charges.plinovodi.interruption import discounted_days
from settlement.charges.plinovodi.sites import UnderAct
from settlement.model.lines import Lines
from settlement.model.tables import Emergencies


class Claims(Emergencies, InMonth):
    pass


class Alternatives(UnderAct, PricedByKind):
    """For each claim, the booking that took the gas instead."""

    refund: Exact  # if the claim stood alone
    since: Days  # the unbroken stretch of this booking's claims around it
    until: Days
    once: Mask  # marks one claim of each stretch
    claimed_days: Exact


def charge(billing: Billing) -> Lines:
    if not (claims := billing.touching(billing.tables.emergencies, Claims)):
        return NO_LINES
    bookings = factored_bookings(billing)
    claims = claims[np.isin(claims.alternative_key, bookings.key) & claims.unused.nonzero()]
    if not (claims := _entitled(billing, claims, bookings)):
        return NO_LINES
    unused = bookings[np.searchsorted(bookings.key, claims.unused_key)]
    rows = bookings[np.searchsorted(bookings.key, claims.alternative_key)].afresh().into(Alternatives)
    rows.require("emergency")

    forgone, paid = (cost_over(billing, each, claims.first, claims.last) for each in (unused, rows))
    rows.refund = (forgone * claims.unused / unused.capacity).at_most(paid)
    for booking, cost in ((unused.booking, forgone), (rows.booking, paid)):
        label, way = "Cost of booking {}, {} to {}", "those days' part of its capacity line"
        rows.note(label, cost, way, booking, claims.first, claims.last, cite=rows.cite("capacity"))
    terms = unused.booking, claims.first, claims.last, forgone, claims.unused, unused.capacity, paid
    formula = "min({} × {} unused ÷ {} booked, {} for this booking)"
    rows.note("For booking {}, {} to {}", rows.refund, formula, *terms, cite=rows.cite("emergency"))

    # Rows may overlap, so each unbroken stretch of their days is counted once.
    rows.since, rows.until = unbroken(rows.key, claims.first, claims.last)
    rows.once = np.isin(np.arange(len(rows)), Groups(rows.key, rows.since).first)
    rows.claimed_days = Exact(day_counts(rows.since, rows.until) * rows.once)
    return within_limits(billing, claims, unused, rows)


def cost_over(billing: Billing, bookings: PricedByKind, first: Days, last: Days) -> Exact:
    """Each booking's capacity amount over some of the month's days."""

    def share(kind: Holding, first: date, last: date) -> Fraction:
        return accrued(kind, max(first, kind.start), min(last, kind.end), billing.indices, SILENT)[0]

    return bookings.each(share, bookings.kind, first, last).exact() * bookings.priced


def _entitled(billing: Billing, claims: Claims, bookings: PricedByKind) -> Claims:
    """Paragraphs 2 to 4: capacity that was booked by the day on which the level was `declared`, from that day on."""
    unused = bookings[np.searchsorted(bookings.key, claims.unused_key)]
    unknown = np.isnat(unused.booked) & (unused.start > claims.declared)
    problem = "the unused booking starts later, and has no `booked` day"
    claims.refuse(unknown, claims.declared, problem, "Give it that day")
    late = unused.booked > claims.declared
    for booking in unused.booking[late].used().values:
        billing.warn(f"Booking {booking} was booked after the emergency was declared, so it earns no compensation.")
    claims.first = np.fmax(claims.first, claims.declared)
    return claims[~late & (claims.first <= claims.last)]


@corrected
def within_limits(billing: Billing, claims: Claims, unused: PricedByKind, rows: Alternatives) -> Lines:
    """A line for each alternative booking, with what its claims earn together."""
    costs, shares = _costs(billing, np.union1d(unused.key, rows.key)), claims.unused / unused.capacity
    order = np.lexsort((shares.ranks(), claims.last, claims.first, unused.booking.ranks(), rows.booking.ranks()))
    claims, unused, rows, shares = claims[order], unused[order], rows[order], shares[order]
    reading = rows.decision.map(lambda decision: f"plinovodi-unused-{stated(decision.emergency).reading}")

    def claim(row: int) -> Claim:
        days = _days(claims.first.item(row), claims.last.item(row))
        return Claim(costs[unused.key[row]], costs[rows.key[row]], days, shares.item(row), rows.refund.item(row))

    earned, shippers = [Fraction(0)] * len(rows), Groups(rows.shipper, reading)
    for group in range(shippers.count):
        own = np.flatnonzero(shippers.ids == group).tolist()
        asked = list(map(claim, own))
        amounts = granted(asked, rows_add_up=reading.item(own[0]) == "plinovodi-unused-added")
        competing = len(set(rows.key[own])) > 1 and amounts != [each.most for each in asked]
        for row, part in zip(own, in_cents(amounts) if competing else amounts, strict=True):
            earned[row] = part

    bookings = Groups(rows.key)
    totals, refund, amount = rows.merged(bookings), bookings.sums(rows.refund), -bookings.sums(Exact.of(earned))
    totals.note_sums("For all its claims", rows.refund, bookings.ids)
    totals.note("Compensation", amount, "−{}", refund, only=amount <= -refund)
    formula = "what is left of −{} with unused capacity counted once, and no more than it or this booking cost, "
    formula += "net of interruptions"
    totals.note("Compensation", amount, formula, refund, reading=reading[bookings.first], only=amount > -refund)
    return per_booking("emergency", totals, amount, bookings.sums(rows.claimed_days), "d")


def _days(first: date, last: date) -> list[date]:
    return [first + DAY * offset for offset in range(day_count(first, last))]


def _costs(billing: Billing, keys: Integers) -> dict[int, Cost]:
    def by_booking(key: Integers, gas_day: Days, amounts: Exact) -> dict[int, dict[date, Fraction]]:
        found: dict[int, dict[date, Fraction]] = {each: {} for each in keys.tolist()}
        for row in np.flatnonzero(np.isin(key, keys)).tolist():
            found[key[row]][gas_day.item(row)] = amounts.item(row)
        return found

    bookings, cuts = factored_bookings(billing).unwatched(), discounted_days(billing)
    days = by_day(bookings[np.isin(bookings.key, keys)], BookingDays)
    daily = rates_on(billing, days, days.gas_day).exact(lambda rate: rate.daily) * days.priced
    capacity, discounts = by_booking(days.key, days.gas_day, daily), by_booking(cuts.key, cuts.gas_day, cuts.discount)
    return {key: Cost(amounts, discounts[key]) for key, amounts in capacity.items()}
