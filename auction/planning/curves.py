"""What a lot costs at each size, in integers, for the search.

A size counts steps of capacity. A level is the capacity that a period holds together with the longer ones around it.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import lcm
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from auction.exact.column import Array, Exact
from auction.planning.lots import Price
from auction.pricing.method import Scale

CELLS = 1024  # into which the peak is cut where a rate depends on size. The bound loses about four of them.
_ROOM = 2**57


class Curve(Protocol):
    def cost(self, sizes: Array) -> Array: ...

    def topping_up(self, levels: Array, rest: Array, own: Array, never: int) -> Array:
        """From each level, the least that a booking up to a higher one costs, with the `rest` that is due there.

        `own` are the positions of the levels that are worth trying, where not all can be.
        """


@dataclass(frozen=True)
class Curves:
    of: Mapping[Price, Curve]
    worth: Fraction  # of one of their integers, in the currency
    never: int  # more than any plan costs


@dataclass(frozen=True)
class _Linear:
    price: int

    def cost(self, sizes: Array) -> Array:
        return sizes * self.price

    def topping_up(self, levels: Array, rest: Array, own: Array, never: int) -> Array:
        least = np.minimum.accumulate((self.cost(levels) + rest)[::-1])[::-1]
        return np.append(least[1:] - self.cost(levels[:-1]), np.array([never], levels.dtype))


@dataclass(frozen=True, eq=False)
class _Sampled:
    """At the price of the end of the size's cell."""

    prices: Array
    cell: int

    def cost(self, sizes: Array) -> Array:
        found: Array = sizes * self.prices.take((sizes + (self.cell - 1)) // self.cell, mode="clip")
        return found

    def topping_up(self, levels: Array, rest: Array, own: Array, never: int) -> Array:
        found = np.append(self.cost(np.diff(levels)) + rest[1:], never)
        if top := own[-1]:
            sizes = levels[own] - levels[:top, None]
            found[:top] = np.minimum(found[:top], (self.cost(sizes) + rest[own]).min(1, initial=never, where=sizes > 0))
        return found


@dataclass(frozen=True, eq=False)
class _Bound:
    """Here a size counts cells, and costs no more than any booking that can raise a level by so many."""

    costs: Array

    def cost(self, sizes: Array) -> Array:
        return self.costs.take(sizes, mode="clip")

    def topping_up(self, levels: Array, rest: Array, own: Array, never: int) -> Array:
        found, top = np.append(self.costs[1] + rest[1:], never), own[-1]
        if top:  # above the period's own peak, one cell is the cheapest booking
            higher = sliding_window_view(np.append(rest[1 : top + 1], np.full(top - 1, never)), top)
            found[:top] = (higher + self.costs[1 : top + 1]).min(1)
        return found


def linear(prices: Collection[Price], dearest: Fraction, step: Fraction) -> Curves:
    """Exact, at the price of the smallest booking. `dearest` is more than any plan costs."""
    scale = lcm(*((price.whole * step).denominator for price in prices))
    curves = {price: _Linear(int(price.whole * step * scale)) for price in prices}
    return Curves(curves, Fraction(1, scale), int(dearest * scale) + 1)


class Samples:
    """Each price at the end of every cell, beside each group's bound, and on to three times the peak.

    Between two of these a rate only falls, and no rate falls so far that a still larger booking would be cheaper.
    """

    def __init__(self, prices: Collection[Price], dearest: Fraction, step: Fraction, peak: int) -> None:
        self.cell, self._peak = -(-peak // CELLS), peak
        self._ends = self.cell * np.arange(CELLS + CELLS // 8)
        scales = {scale for price in prices for scale, _ in price.sliding}
        jumps = {int(bound / step) + off for scale in scales for bound in scale.bounds() for off in (-1, 0, 1)}
        further = [peak, *(peak * n // 20 for n in range(23, 61)), *(each for each in jumps if 0 < each < 3 * peak)]
        self._sizes = np.union1d(self._ends, further)
        self._worth, self._never = dearest / _ROOM, _ROOM

        @cache
        def rates(scale: Scale) -> Exact:
            return scale.rates(Exact(self._sizes) * step)

        def sampled(price: Price) -> Array:
            """Each part is rounded down, so that a bound stays one."""
            found = np.full(len(self._sizes), price.fixed * step // self._worth)
            for scale, weight in price.sliding:
                part = rates(scale) * (weight * step / self._worth)
                found += (part.numerator // part.denominator).astype(np.int64)
            return found

        self._prices = {price: sampled(price) for price in prices}

    def _least_beyond(self, prices: Array) -> Array:
        """For each sample, a floor under the cost of every larger size."""
        within = (self._sizes[:-1] + 1) * np.minimum.accumulate(prices)[1:]
        return np.minimum.accumulate(within[::-1])[::-1]

    def are_linear(self) -> bool:
        """Whether no rate moves up to the peak, and no larger booking costs less than the peak."""
        at = int(np.searchsorted(self._sizes, self._peak))
        return all(
            (each[: at + 1] == each[0]).all() and self._least_beyond(each)[at] >= self._peak * each[0]
            for each in self._prices.values()
        )

    def curves(self) -> Curves:
        at = np.searchsorted(self._sizes, self._ends)
        curves = {price: _Sampled(each[at], self.cell) for price, each in self._prices.items()}
        return Curves(curves, self._worth, self._never)

    def bounds(self) -> Curves:
        at = np.searchsorted(self._sizes, self._ends[: CELLS + 3])
        curves = {price: _Bound(np.append(0, self._least_beyond(each)[at])) for price, each in self._prices.items()}
        return Curves(curves, self._worth, self._never)
