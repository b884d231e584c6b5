"""Columns of integers that never overflow.

They stay in 64 bits while their bounds prove that they fit, and become Python's own otherwise.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Whole: TypeAlias = int | Array  # one integer for a column, or one for each row

ROOM = 2**62  # leaves a bit for one addition
_SURE_OF_A_FLOAT = 2**48  # of its 53 bits, after five roundings


def peak(integers: Whole) -> int:
    if isinstance(integers, int):
        return abs(integers)
    if integers.dtype == object:
        return ROOM
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))


def wide(integers: Whole) -> Array:
    return cast(Array, integers) if isinstance(integers, int) else integers.astype(object, copy=False)


def narrow(integers: Whole | Sequence[int]) -> Array:
    """64-bit integers if they all fit with room to spare, else Python's."""
    array = integers if isinstance(integers, np.ndarray) else np.array(integers, dtype=object)
    if array.dtype == object and not (array.min(initial=0) > -ROOM and array.max(initial=0) < ROOM):
        return array
    return array.astype(np.int64, copy=False)


def times(left: Whole, right: Whole) -> Array:
    if isinstance(right, int) and right == 1:
        return cast(Array, left)
    fits = max(peak(left), 1) * max(peak(right), 1) < ROOM
    return cast(Array, left * right) if fits else wide(left) * wide(right)


def divided_product(left: Array, right: Whole, divisor: int) -> tuple[Array, Array] | None:
    """The quotient and remainder of a product that passes 64 bits, where both fit and nothing is negative.

    Floats only guess the quotient, to within 1. The remainder is then small, so arithmetic that wraps at 64 bits
    gives it exactly, and it corrects the guess.
    """
    sizes = peak(left), peak(right)
    if max(sizes) >= ROOM or 4 * divisor >= ROOM or not ROOM <= sizes[0] * sizes[1] < divisor * _SURE_OF_A_FLOAT:
        return None
    if np.min(left) < 0 or np.min(right) < 0:
        return None
    guess = (left.astype(np.float64) * right / divisor).astype(np.int64)
    correction, remainder = np.divmod(left * right - guess * divisor, divisor)
    return guess + correction, remainder


def plus(left: Whole, right: Whole) -> Array:
    return cast(Array, left + right) if peak(left) + peak(right) < ROOM else wide(left) + wide(right)


def summable(integers: Array) -> Array:
    """The integers, in a type that holds the sum of them all."""
    return integers if peak(integers) * len(integers) < ROOM else integers.astype(object, copy=False)
