"""A column of fractions, in which nothing overflows and nothing is approximated."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Annotated, TypeAlias

import numpy as np
from numpy.typing import NDArray

from auction.exact.integers import ROOM, Whole, divided_product, narrow, peak, plus, summable, times, wide
from auction.exact.integers import Array as Array

Mask = Annotated[NDArray[np.bool_], "bool"]  # each kind of array carries its dtype, for a table with no rows
Days = Annotated[Array, "datetime64[D]"]
Integers = Annotated[Array, "int64"]
Operand: TypeAlias = "Exact | Fraction | int | Array"

_FEW_DENOMINATORS = 64


def _parts(value: Operand) -> tuple[Whole, Whole]:
    if isinstance(value, Exact | Fraction | int):
        return value.numerator, value.denominator
    if isinstance(value, np.ndarray) and value.dtype.kind in "ibO":
        return narrow(value), 1
    raise TypeError(f"{value!r} is not exact")


class Exact:
    """Numerators over positive denominators: one for the column, or one for each row."""

    __array_ufunc__ = None  # so that numpy hands mixed arithmetic to us

    def __init__(self, numerator: Array, denominator: Array | int = 1) -> None:
        self.numerator = numerator
        self.denominator = denominator

    @staticmethod
    def of(values: Sequence[Fraction | int]) -> "Exact":
        column = Exact(narrow([v.numerator for v in values]), narrow([v.denominator for v in values]))
        denominators = {value.denominator for value in values}
        small = len(denominators) <= _FEW_DENOMINATORS and math.lcm(*denominators) <= 1024 * max(
            denominators, default=1
        )
        return column.common() if small else column

    @staticmethod
    def zeros(length: int) -> "Exact":
        return Exact(np.zeros(length, np.int64))

    @staticmethod
    def concat(columns: Sequence["Exact"]) -> "Exact":
        numerator = np.concatenate([column.numerator for column in columns])
        first = columns[0].denominator
        if all(isinstance(column.denominator, int) and column.denominator == first for column in columns):
            return Exact(numerator, first)
        return Exact(numerator, np.concatenate([column._denominators() for column in columns]))

    def _denominators(self) -> Array:
        return narrow([self.denominator]).repeat(len(self)) if isinstance(self.denominator, int) else self.denominator

    def __len__(self) -> int:
        return len(self.numerator)

    def __getitem__(self, rows: Array) -> "Exact":
        denominator = self.denominator
        return Exact(self.numerator[rows], denominator if isinstance(denominator, int) else denominator[rows])

    def item(self, row: int) -> Fraction:
        denominator = self.denominator if isinstance(self.denominator, int) else self.denominator[row]
        return Fraction(int(self.numerator[row]), int(denominator))

    def _aligned(self, other: Operand) -> tuple[Array, Whole, Whole]:
        """Both numerators over one denominator."""
        numerator, denominator = _parts(other)
        mine = self.denominator
        if denominator is mine or np.array_equal(mine, denominator):
            return self.numerator, numerator, mine
        if isinstance(mine, int) and isinstance(denominator, int):
            shared: Whole = math.gcd(mine, denominator)
        else:  # worth finding only where it may keep the numerators in 64 bits
            largest = max(peak(self.numerator) * peak(denominator), peak(numerator) * peak(mine))
            shared = np.gcd(mine, denominator) if largest >= ROOM > max(peak(mine), peak(denominator)) else 1
        up = denominator // shared
        return times(self.numerator, up), times(numerator, mine // shared), times(mine, up)

    def __add__(self, other: Operand) -> "Exact":
        if isinstance(other, _Mixed):
            return other + self
        mine, theirs, denominator = self._aligned(other)
        return Exact(plus(mine, theirs), denominator)

    def __neg__(self) -> "Exact":
        return Exact(-self.numerator, self.denominator)

    def __sub__(self, other: Operand) -> "Exact":
        return self.__add__(-other)

    def __rsub__(self, other: Operand) -> "Exact":
        return (-self).__add__(other)

    def __mul__(self, other: Operand) -> "Exact":
        numerator, denominator = _parts(other)
        below: Whole = times(self.denominator, denominator)
        if isinstance(below, int) and (divided := divided_product(self.numerator, numerator, below)):
            return _Mixed(divided[0], Exact(divided[1], below))
        return Exact(times(self.numerator, numerator), below)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> "Exact":
        numerator, denominator = _parts(other)
        if np.any(numerator <= 0):
            raise ZeroDivisionError("a divisor is not positive")
        return Exact(times(self.numerator, denominator), times(self.denominator, numerator))

    def _sign_against(self, other: Operand) -> Array:
        mine, theirs, _ = (self.numerator, 0, 1) if isinstance(other, int) and not other else self._aligned(other)
        difference: Array = plus(mine, -theirs)
        return difference

    def __lt__(self, other: Operand) -> Mask:
        return self._sign_against(other) < 0

    def __le__(self, other: Operand) -> Mask:
        return self._sign_against(other) <= 0

    def __gt__(self, other: Operand) -> Mask:
        return self._sign_against(other) > 0

    def __ge__(self, other: Operand) -> Mask:
        return self._sign_against(other) >= 0

    def nonzero(self) -> Mask:
        mask: Mask = self.numerator != 0
        return mask

    def where(self, keep: Mask, other: Operand) -> "Exact":
        """This column where `keep` holds, and `other` elsewhere."""
        mine, theirs, denominator = self._aligned(other)
        return Exact(np.where(keep, mine, narrow(theirs)), denominator)

    def at_least(self, floor: Operand) -> "Exact":
        return self.where(self >= floor, floor)

    def at_most(self, cap: Operand) -> "Exact":
        return self.where(self <= cap, cap)

    def rounded(self, places: int) -> "Exact":
        """Half away from zero."""
        scale = 10**places
        if isinstance(self.denominator, int) and self.denominator == scale:
            return self
        size, up, denominator = abs(self.numerator), scale, self.denominator
        if isinstance(denominator, int):
            shared = math.gcd(scale, denominator)
            up, denominator = scale // shared, denominator // shared
        if peak(denominator) >= ROOM:
            size = wide(size)
        # Where scaling could overflow, the whole part is split off, and only the rest is scaled.
        whole = 0 if peak(size) * up < ROOM // 4 else size // denominator
        rest = size if isinstance(whole, int) else narrow(size - whole * denominator)
        part = plus(times(rest, 2 * up), denominator) // times(denominator, 2)
        units = narrow(part if isinstance(whole, int) else plus(times(narrow(whole), up), narrow(part)))
        return Exact(np.negative(units, out=units, where=self.numerator < 0), scale)

    def common(self) -> "Exact":
        """The same values over one denominator."""
        if isinstance(self.denominator, int):
            return self
        common = math.lcm(*map(int, np.unique(self.denominator)))
        denominator = self.denominator if common < ROOM else wide(self.denominator)
        return Exact(times(self.numerator, common // denominator), common)

    def sums(self, groups: Array, count: int) -> "Exact":
        """The total of each of `count` groups, given each row's group."""
        if isinstance(self.denominator, int) or len(np.unique(self.denominator)) <= _FEW_DENOMINATORS:
            column = self.common()
            numerator, denominator = summable(column.numerator), column.denominator
        else:
            denominator = np.ones(count, dtype=object)
            np.lcm.at(denominator, groups, wide(self.denominator))
            numerator = wide(self.numerator) * (denominator[groups] // wide(self.denominator))
        totals = np.zeros(count, numerator.dtype)
        np.add.at(totals, groups, numerator)
        return Exact(narrow(totals), denominator)

    def total(self) -> Fraction:
        return self.sums(np.zeros(len(self), np.int64), 1).item(0)

    def ranks(self) -> Array:
        """Small integers in the order of the values."""
        if isinstance(self.denominator, int) or len(np.unique(self.denominator)) <= _FEW_DENOMINATORS:
            keys = self.common().numerator
        else:  # two fractions that differ do so by at least 1 ÷ the product of their denominators
            keys = wide(self.numerator) * int(self.denominator.max()) ** 2 // wide(self.denominator)
        return np.unique(keys, return_inverse=True)[1]


class _Mixed(Exact):
    """Whole numbers and fractions beside them, none negative. It keeps in 64 bits a product that is only added to
    and rounded. For anything else its numerators are worked out as Python's integers."""

    def __init__(self, whole: Array, part: Exact) -> None:
        self._whole, self._part, self.denominator = whole, part, part.denominator

    @cached_property
    def numerator(self) -> Array:  # type: ignore[override]
        return plus(times(self._whole, self.denominator), self._part.numerator)

    def __len__(self) -> int:
        return len(self._whole)

    def __getitem__(self, rows: Array) -> Exact:
        return _Mixed(self._whole[rows], self._part[rows])

    def item(self, row: int) -> Fraction:
        return int(self._whole[row]) + self._part.item(row)

    def nonzero(self) -> Mask:
        return Exact(self._whole).nonzero() | self._part.nonzero()

    def __add__(self, other: Operand) -> Exact:
        if isinstance(other, _Mixed):
            return _Mixed(plus(self._whole, other._whole), self._part + other._part)
        if isinstance(other, Exact) and peak(other.denominator) < ROOM and not (other < 0).any():
            whole = other.numerator // other.denominator
            return self + _Mixed(narrow(whole), Exact(other.numerator % other.denominator, other.denominator))
        return Exact(self.numerator, self.denominator) + other

    def rounded(self, places: int) -> Exact:
        return Exact(narrow(plus(times(self._whole, 10**places), self._part.rounded(places).numerator)), 10**places)
