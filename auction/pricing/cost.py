"""What a holding costs over time, also where later years cannot be priced yet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import TypeVar

from auction.basics.derivation import SILENT, Trace
from auction.basics.errors import MissingIndex, NoDecision
from auction.basics.gasdays import DAY, Month, day_count
from auction.basics.numbers import rounded
from auction.basics.units import share_of_day
from auction.indices.series import Indices
from auction.pricing.method import Holding, Rate, method_of
from auction.tariffs.catalogue import Operator

Priced = TypeVar("Priced")


def stretches(operator: Operator, first: date, last: date) -> Iterator[tuple[date, date]]:
    """The days from `first` to `last`, cut wherever a gas day's price may change."""
    while first <= last:
        end = min([last, Month.of(first).last, *(day - DAY for day in operator.changes if day > first)])
        yield first, end
        first = end + DAY


def accrued(holding: Holding, first: date, last: date, indices: Indices, trace: Trace) -> Fraction:
    """What those gas days carry, in the currency, for one unit of the tariff's capacity."""
    rate_on, total = method_of(holding.operator).rate, Fraction(0)
    priced = [(a, b, rate_on(holding, a, a, indices, trace)) for a, b in stretches(holding.operator, first, last)]
    for rate, alike in groupby(priced, key=lambda stretch: stretch[2]):
        spans = list(alike)
        days = day_count(spans[0][0], spans[-1][1])
        total += rate.daily * days
        formula = f"{{price}} × {days} ÷ {rate.days} days" + " ÷ 100" * (rate.decision.coin != 1)
        unit = f"{rate.decision.currency}/({rate.decision.capacity_unit})"
        trace.note(f"Share of {spans[0][0]} to {spans[-1][1]}", rate.daily * days, formula, price=rate.price, unit=unit)
    return total


def last_priceable(operator: Operator, day: date, price_on: Callable[[date], Priced]) -> tuple[date, Priced]:
    """The day itself if it can be priced, else the last day that the published figures reach. A gap stays an error."""
    while True:
        try:
            return day, price_on(day)
        except NoDecision:
            if operator.last_reached(day) == day:
                raise
            day = operator.last_reached(day)
        except MissingIndex:
            day = date(day.year - 1, 12, 31)


@dataclass(frozen=True)
class Cost:
    rate: Rate  # of the first day
    capacity: Fraction
    neutrality: Fraction
    indicative: bool


def cost(holding: Holding, daily: Fraction, indices: Indices, trace: Trace = SILENT) -> Cost:
    """The capacity and neutrality that `daily` MWh/d will be billed, rounded as the statements will round them."""
    method, operator = method_of(holding.operator), holding.operator
    capacity: dict[int | Month, Fraction] = {}
    neutrality: dict[Month, Fraction] = {}
    rates, horizon = [], None
    for first, last in stretches(operator, holding.start, holding.end):
        price_on = partial(method.rate, holding, first)
        on, rate = last_priceable(operator, horizon or first, lambda on: price_on(on, indices, SILENT))  # noqa: B023
        horizon = on if on != first else None
        price_on(on, indices, trace)
        rates.append(rate)
        month, billed = Month.of(first), first.year if method.instalments else Month.of(first)
        priced = daily * method.priced_per_daily(rate.decision, holding.hours)
        capacity[billed] = capacity.get(billed, 0) + rate.daily * day_count(first, last) * priced
        levied = sum(
            method.neutrality(rate.decision, holding.point, first + DAY * n) for n in range(day_count(first, last))
        )
        neutrality[month] = neutrality.get(month, 0) + levied * daily * share_of_day(holding.hours)
    for billed, amount in capacity.items():
        formula = "each gas day's share of the rate × the capacity = {exact}"
        trace.note(f"Capacity in {billed}", rounded(amount, 2), formula, exact=amount, places=2, unit=operator.currency)
    totals = [
        sum((rounded(amount, 2) for amount in each), Fraction(0)) for each in (capacity.values(), neutrality.values())
    ]
    return Cost(rates[0], totals[0], totals[1], indicative=horizon is not None)
