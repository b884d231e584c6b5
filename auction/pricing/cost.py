"""What a holding costs over time, also where later years cannot be priced yet."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import NamedTuple, TypeVar

from auction.errors import MissingIndex, NoDecision
from auction.exact.derivation import SILENT, Trace
from auction.exact.numbers import rounded
from auction.indices.series import Indices
from auction.market.gasdays import DAY, Month, day_count
from auction.market.units import share_of_day
from auction.pricing.method import Holding, Rate, priced_per_daily
from auction.pricing.methods import governed, method_of
from auction.tariffs.catalogue import Operator
from auction.tariffs.marks import Mark, weakest

Priced = TypeVar("Priced")


def stretches(operator: Operator, first: date, last: date) -> Iterator[tuple[date, date]]:
    """The days from `first` to `last`, cut wherever a gas day's price may change."""
    while first <= last:
        end = min([last, Month.of(first).last, *(day - DAY for day in operator.changes if day > first)])
        yield first, end
        first = end + DAY


def accrued(holding: Holding, first: date, last: date, indices: Indices, trace: Trace) -> tuple[Fraction, Mark]:
    """What those gas days carry, in the currency, for one unit of the tariff's capacity, and how well that is known."""
    rate_on = method_of(holding.operator).rate
    priced = [(a, b, rate_on(holding, a, a, indices, trace)) for a, b in stretches(holding.operator, first, last)]
    shares = []
    for rate, alike in groupby(priced, key=lambda stretch: stretch[2]):
        spans = list(alike)
        days = day_count(spans[0][0], spans[-1][1])
        shares.append(rate.daily * days)
        formula = f"{{price}} × {days} ÷ {rate.days} days" + " ÷ 100" * (rate.decision.coin != 1)
        unit = f"{rate.decision.currency}/({rate.decision.capacity_unit})"
        trace.note(f"Share of {spans[0][0]} to {spans[-1][1]}", rate.daily * days, formula, price=rate.price, unit=unit)
    total = sum(shares, Fraction(0))
    trace.note(f"Share of {first} to {last}", total, " + ".join(["{}"] * len(shares)), *shares, only=len(shares) > 1)
    return total, weakest(*(rate.basis for _, _, rate in priced))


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
    basis: Mark


class Stretch(NamedTuple):
    """Gas days of one month with one rate."""

    first: date
    last: date
    regime: Operator
    rate: Rate
    on: date  # the day whose tariff gave the rate

    @property
    def days(self) -> int:
        return day_count(self.first, self.last)

    @property
    def indicative(self) -> bool:
        """Whether the rate is only the last one known."""
        return self.on != self.first

    def neutrality(self, holding: Holding) -> Fraction:
        """On one MWh/d."""
        rate_on = partial(method_of(self.regime).neutrality, self.rate.decision, holding.point)
        allocated = holding.booked or holding.term_start
        if not rate_on(allocated, self.last):  # it begins on some day, and never ends
            return Fraction(0)
        return sum(rate_on(allocated, self.first + DAY * n) for n in range(self.days)) * share_of_day(holding.hours)


def rated(holding: Holding, indices: Indices, trace: Trace = SILENT) -> Iterator[Stretch]:
    """Days under another currency cannot be added to the rest, so they carry the last rate before them."""
    whole, own, horizon = holding.operator.whole, holding, None
    for first, last in stretches(whole, holding.start, holding.end):
        if (now := governed(holding, first)).operator.currency == holding.operator.currency:
            own = now

        def priced(on: date, day: date = first, own: Holding = own, trace: Trace = SILENT) -> Rate:
            return method_of(own.operator).rate(own, day, on, indices, trace)

        on, rate = last_priceable(own.operator, first if first in whole.changes else horizon or first, priced)
        horizon = on if on != first else None
        yield Stretch(first, last, own.operator, rate if trace is SILENT else priced(on, trace=trace), on)


def cost(holding: Holding, daily: Fraction, indices: Indices, trace: Trace = SILENT) -> Cost:
    """The capacity and neutrality that `daily` MWh/d will be billed, rounded as the statements will round them."""
    parts = list(rated(holding, indices, trace))
    capacity: dict[tuple[int | Month, Operator], Fraction] = defaultdict(Fraction)
    neutrality: dict[Month, Fraction] = defaultdict(Fraction)
    for part in parts:
        month, priced = Month.of(part.first), daily * priced_per_daily(part.rate.decision, holding.hours)
        billed = month.year if method_of(part.regime).instalments else month
        capacity[billed, part.regime] += part.rate.daily * part.days * priced
        neutrality[month] += part.neutrality(holding) * daily
    details = {"places": 2, "unit": holding.operator.currency}
    for (billed, _), amount in capacity.items():
        formula = "each gas day's share of the rate × the capacity = {exact}"
        trace.note(f"Capacity in {billed}", rounded(amount, 2), formula, exact=amount, **details)
    indicative, basis = any(each.indicative for each in parts), weakest(*(each.rate.basis for each in parts))
    return Cost(parts[0].rate, _billed(capacity.values()), _billed(neutrality.values()), indicative, basis)


def _billed(amounts: Iterable[Fraction]) -> Fraction:
    return sum((rounded(amount, 2) for amount in amounts), Fraction(0))
