"""Single exact numbers: the one constructor, the one rounding and the one way to print them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

from auction import limits
from auction.errors import InputError

if TYPE_CHECKING:
    from auction.exact.column import Exact

# A formula over `Number` serves one quote and a column of a million bookings alike.
Number = TypeVar("Number", Fraction, "Exact")

_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_SHOWN_PLACES = 10


def exact(value: object) -> Fraction:
    """The number that a string, an integer or a Decimal spells. A float spells none exactly."""
    if isinstance(value, Fraction):
        return value
    text = str(value).strip()
    if isinstance(value, float):
        raise InputError("a float is not exact", "Give the number as a string or a Decimal", value=text)
    if not _DECIMAL.fullmatch(text):
        raise InputError("not a finite number", "Write it like 1250.5", value=text)
    if len(text) > 3 * limits.DIGITS or len(f"{Decimal(text):f}".strip("+-").replace(".", "")) > limits.DIGITS:
        raise InputError(f"more than {limits.DIGITS} digits", "Check the number", value=text)
    return Fraction(text)


def rounded(value: Number, places: int | None) -> Number:
    """Half away from zero. With no places the value stays as it is."""
    if places is None:
        return value
    if isinstance(value, Fraction):
        return Fraction(_units(value, places), 10**places)
    return value.rounded(places)


def _units(value: Fraction, places: int) -> int:
    numerator, denominator = value.as_integer_ratio()
    units: int = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return units if numerator >= 0 else -units


def places_of(value: Fraction) -> int | None:
    """How many decimals the value has, or None if they never end."""
    return _places_over(value.denominator)


@lru_cache(maxsize=1024)
def _places_over(denominator: int) -> int | None:
    if pow(10, denominator.bit_length(), denominator):
        return None
    return next(n for n in range(denominator.bit_length() + 1) if 10**n % denominator == 0)


def fixed(value: Fraction, places: int) -> str:
    units = _units(value, places)
    digits = str(abs(units)).zfill(places + 1)
    return "-" * (units < 0) + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)


def ending(value: Fraction) -> Fraction:
    """The value itself if its decimals end, else its first ten, for a price that must be written down."""
    return value if places_of(value) is not None else rounded(value, _SHOWN_PLACES)


def plain(value: Fraction) -> str:
    """For a person: every decimal if they end, else ten and an ellipsis."""
    places = places_of(value)
    return fixed(value, _SHOWN_PLACES) + "…" if places is None else fixed(value, places)


def decimal(value: Fraction, places: int | None = None) -> Decimal:
    """With so many places, or by default as `ending` would write it."""
    if places is None and (places := places_of(value)) is None:
        return decimal(ending(value))
    return Decimal(fixed(value, places))


def precision(published: Iterable[Fraction | None]) -> int:
    """The decimals that a publisher keeps. One figure alone may have lost its trailing zeros."""
    return max([2, *(places_of(figure) or 0 for figure in published if figure is not None)])


def half_unit(places: int) -> Fraction:
    return Fraction(1, 2 * 10**places)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
