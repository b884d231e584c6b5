"""The cheapest cover, by dynamic programming from the days up to the gas years.

What the shorter products inside a period cost depends only on the level that the period holds. So each period gets
that cost for every level, and the choices are then read off from the years down.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import reduce

import numpy as np

from auction.exact.column import Array
from auction.planning.curves import Curve, Curves, Samples, linear
from auction.planning.lots import Lot, Market, Term
from auction.planning.periods import Period

Needs = Mapping[date, int]  # in steps of capacity
Bought = list[tuple[Term, list[int]]]  # each term with the sizes of its lots

_SPREAD = 16  # further levels between nothing and a year's peak, where the best one need not be any day's need
_FITS_64_BITS = 2**58


@dataclass(frozen=True)
class Cover:
    bought: Bought
    at_least: Fraction | None  # what no plan can undercut, before rounding. None where this one is the least.


def cheapest(years: Sequence[Period], needs: Needs, market: Market, step: Fraction) -> Cover:
    """`step` is in MWh/d, or m3/d."""
    if not (peak := max(needs.values())):
        return Cover([], None)
    lots = market.lots()
    prices, dearest = {lot.price for lot in lots}, 2 * sum(lot.price.whole for lot in lots) * (peak + 2) * step + 1
    # A term may be worth a booking of one step, which moves the other levels by as much.
    near = (-1, 0, 1) if len(lots) > len(market.alone) else (0,)

    def at_needs(own: list[int]) -> list[int]:
        return [max(0, need + off) for need in (0, 1, *own) for off in near]

    samples = Samples(prices, dearest, step, peak) if any(price.sliding for price in prices) else None
    if not samples or samples.are_linear():
        return Cover(_Search(years, needs, market, linear(prices, dearest, step), at_needs).bought(), None)
    found = _Search(years, needs, market, samples.curves(), lambda own: at_needs(own) + _spread(own)).bought()
    cells = {day: -(-need // samples.cell) for day, need in needs.items()}
    return Cover(found, _Search(years, cells, market, samples.bounds(), lambda own: [*range(max(own) + 3)]).least())


def _spread(needs: list[int]) -> list[int]:
    return [max(needs) * n // _SPREAD for n in range(_SPREAD)]


class _Search:
    def __init__(
        self,
        years: Sequence[Period],
        needs: Needs,
        market: Market,
        curves: Curves,
        levels_for: Callable[[list[int]], list[int]],
    ) -> None:
        self._years, self._needs, self._market, self._curves = years, needs, market, curves
        self._levels: dict[Period, Array] = {}
        self._rest: dict[Period, Array] = {}  # what the shorter products cost, at each level
        for year in years:
            own = [needs[day] for day in year.days()]
            levels = np.unique(levels_for(own)).astype(np.int64 if curves.never < _FITS_64_BITS else object)
            for period in reversed([each for each in year.with_all_inside() if each.parts]):
                self._levels[period] = levels
                self._rest[period] = self._by_days(period) if period.product == "month" else self._by_parts(period)

    def least(self) -> Fraction:
        return int(self._choices_at(self._years, 0)[0]) * self._curves.worth

    def bought(self) -> Bought:
        return list(self._bought(self._years, 0))

    def _curve(self, lot: Lot) -> Curve:
        return self._curves.of[lot.price]

    def _by_days(self, month: Period) -> Array:
        levels, never = self._levels[month], self._curves.never
        found = np.zeros(len(levels), levels.dtype)
        for day in month.parts:
            need, lot = self._needs[day.start], self._market.alone.get(day)
            short = np.searchsorted(levels, need)
            due = self._curve(lot).cost(need - levels[:short]) if lot else never
            found[:short] = np.minimum(found[:short] + due, never)
        return found

    def _by_parts(self, period: Period) -> Array:
        levels, never, own = self._levels[period], self._curves.never, dict[Period, Array]()
        for part in period.parts:
            needs = [self._needs[day] for day in part.days()]
            own[part] = np.unique(np.searchsorted(levels, needs + _spread(needs)))

        def topping_up(lot: Lot) -> Array:
            return self._curve(lot).topping_up(levels, self._rest[lot.period], own[lot.period], never)

        return np.minimum(self._in_turn(period.parts, self._rest.__getitem__, topping_up)[-1][0], never)

    def _in_turn(
        self, parts: Sequence[Period], unbooked: Callable[[Period], Array], booked: Callable[[Lot], Array]
    ) -> list[tuple[Array, list[Array]]]:
        """For the parts up to each: their least cost, and that of each way to end them. The first books nothing."""
        found: list[tuple[Array, list[Array]]] = [(0 * unbooked(parts[0]), [])]
        for part in parts:
            ways = [found[-1][0] + unbooked(part)]
            ways += [sum(map(booked, term), found[-len(term)][0]) for term in self._market.terms[part]]
            found.append((reduce(np.minimum, ways), ways))
        return found

    def _top_up(self, lot: Lot, at: int) -> tuple[Array, int]:
        """From one level: the least cost, and the position of the level that it books up to."""
        levels, rest = self._levels[lot.period], self._rest[lot.period]
        costs = self._curve(lot).cost(levels[at + 1 :] - levels[at]) + rest[at + 1 :]
        costs = np.append(costs, np.array([self._curves.never], levels.dtype))
        return costs.min(keepdims=True), at + 1 + int(costs.argmin())

    def _choices_at(self, parts: Sequence[Period], at: int) -> tuple[int, list[Period | Term]]:
        """From one level: the least cost, and its terms and the parts that book nothing."""
        found = self._in_turn(parts, lambda part: self._rest[part][at : at + 1], lambda lot: self._top_up(lot, at)[0])
        left, choices = len(parts), list[Period | Term]()
        while left:
            way = int(np.concatenate(found[left][1]).argmin())
            choices.append(choice := self._market.terms[parts[left - 1]][way - 1] if way else parts[left - 1])
            left -= len(choice) if isinstance(choice, tuple) else 1
        return found[-1][0][0], choices[::-1]

    def _bought(self, parts: Sequence[Period], at: int) -> Iterator[tuple[Term, list[int]]]:
        for choice in self._choices_at(parts, at)[1]:
            if isinstance(choice, Period):
                yield from self._bought_inside(choice, at)
                continue
            tops = {lot.period: self._top_up(lot, at)[1] for lot in choice}
            yield choice, [int(self._levels[each][top] - self._levels[each][at]) for each, top in tops.items()]
            for period, top in tops.items():
                yield from self._bought_inside(period, top)

    def _bought_inside(self, period: Period, at: int) -> Iterator[tuple[Term, list[int]]]:
        if period.product != "month":
            yield from self._bought(period.parts, at)
            return
        for day in period.parts:
            if (short := self._needs[day.start] - int(self._levels[period][at])) > 0:
                yield (self._market.alone[day],), [short]
