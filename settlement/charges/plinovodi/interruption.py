"""Articles 24 and 34: a multiple of the daily tariff back for each day on which interruptible capacity was cut."""

from datetime import date
from fractions import Fraction
from typing import cast

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.labels import Groups, Labels
from auction.market.gasdays import days_in_year
from auction.pricing.method import in_currency
from auction.pricing.plinovodi import yearly_tariff
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing, built_once
from settlement.charges.capacity import by_capacity_alone
from settlement.charges.decisions import having
from settlement.charges.interruptions import Interrupted, deepest_cuts
from settlement.charges.lines import NO_LINES, per_booking
from settlement.charges.plinovodi.factors import factored_bookings
from settlement.charges.plinovodi.sites import UnderAct
from settlement.model.lines import Lines


class DiscountedDays(UnderAct, Interrupted):
    discount: Exact  # before the month's cap


@built_once
def discounted_days(billing: Billing) -> DiscountedDays:
    bookings = factored_bookings(billing)
    if not (days := deepest_cuts(billing, by_capacity_alone(bookings[bookings.interruptible]), DiscountedDays)):
        return DiscountedDays.empty()
    days.decision = cast(Labels[Tariff], days.each(billing.operator.covering, days.gas_day, days.tariff))
    days = having(days, "interruption")
    reading = days.decision.map(lambda decision: f"plinovodi-{stated(decision.interruption).reading}")
    withdrawn = days.priced * (1 - days.available / days.capacity)
    capacity = days.priced.where(booked := reading.among("plinovodi-booked"), withdrawn)
    cut = days.gas_day, days.priced, days.available, days.capacity
    days.note("Withdrawn on {}", withdrawn, "{} × (1 − {} ÷ {})", *cut, only=~booked)
    per_unit = days.traced(_daily_discount, days.decision, days.point, days.direction, days.gas_day).exact()
    days.discount, terms = per_unit * capacity, (days.gas_day, per_unit, capacity)
    days.note("Discount for {}", days.discount, "{} × {}", *terms, cite=days.cite("interruption"), reading=reading)
    return days


def _daily_discount(decision: Tariff, point: str, direction: str, day: date, trace: Trace) -> Fraction:
    tariff = yearly_tariff(decision, point, direction, True, day.year, trace)
    multiple, year = stated(decision.interruption).multiple, days_in_year(day.year)
    discount = multiple * tariff / year
    trace.note("Discount for a day", discount, "{} × {} ÷ {}", multiple, tariff, year, unit=decision.unit)
    return in_currency(discount, decision, trace)


def charge(billing: Billing) -> Lines:
    if not (days := discounted_days(billing)):
        return NO_LINES
    billing.weigh_days("interruption", days.booking, days.gas_day, days.discount)
    groups = Groups(days.key)
    bookings, discount = days.merged(groups), groups.sums(days.discount)
    bookings.note_sums("Discount for all days", days.discount, groups.ids)
    cap = bookings.within.rounded(2)
    bookings.note("The month's capacity line", cap, "which has its own derivation")
    amount = -discount.at_most(cap)
    bookings.note("Discount", amount, "−min({}, {})", discount, cap, reading="plinovodi-cap")
    return per_booking("interruption", bookings, amount, Exact(groups.sizes()), "d")
