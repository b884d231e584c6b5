"""A multiple of the daily tariff back for each day on which interruptible capacity was cut."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.market.gasdays import days_in_year
from auction.pricing.plinovodi import yearly_tariff
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Case, cited, having
from settlement.charges.interruptions import deepest
from settlement.charges.lines import BY_BOOKING, lines, one_each


def discounted_days(case: Case) -> Rows:
    """Each interruptible booking's days with a cut, and each day's `refund` before the month's cap."""
    if not case.dated("interruptions") or not (bookings := case.priced()):
        return Rows(0)
    if not (days := deepest(case, bookings[bookings.interruptible])):
        return days
    days.decision = days.each(lambda day, tariff, _: case.operator.covering(day, tariff), "gas_day", "tariff")
    if not (days := having(days, "interruption")):
        return days

    def refund(decision: Tariff, point: str, direction: str, day: date, trace: Trace) -> Fraction:
        tariff = yearly_tariff(decision, point, direction, True, day.year, trace)
        multiple, year = decision.require("interruption").multiple, days_in_year(day.year)
        found = Fraction(multiple * tariff / year)
        trace.note(
            "Discount for a day",
            found,
            f"{{m}} × {{tariff}} ÷ {year}",
            m=multiple,
            tariff=tariff,
            unit=decision.unit,
        )
        return found * decision.coin

    reading = days.decision.map(lambda decision: f"plinovodi-{decision.interruption.reading}")
    capacity = days.priced.where(reading.among("plinovodi-booked"), days.priced * (1 - days.available / days.capacity))
    refunds = days.each(refund, "decision", "point", "direction", "gas_day").exact()
    days.refund, days.quantity = refunds * capacity, one_each(days)
    terms = {"day": days.gas_day, "refund": refunds, "capacity": capacity, "cite": cited(days, "interruption")}
    days.note("Discount for {day}", days.refund, "{refund} × {capacity}", **terms, reading=reading)
    return days


def charge(case: Case) -> Iterator[Rows]:
    if not (days := case.shared(discounted_days)):
        return
    rows = days.totals(days.groups("key"), "refund", "quantity")
    cap = rows.within.rounded(2)
    rows.amount = -rows.refund.at_most(cap)
    formula = "−min({refund} for all days, {cap} on the capacity line)"
    rows.note("Discount", rows.amount, formula, refund=rows.refund, cap=cap, reading="plinovodi-cap")
    yield lines("interruption", rows, BY_BOOKING, "d")
