"""What an audit says of each thing that it looks at."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from auction.basics.numbers import places_of

AGREES, DIFFERS, UNCHECKED = "agrees", "differs", "cannot be checked"

Finding = dict[str, Any]


def precision(prices: Iterable[Fraction | None]) -> int:
    """The decimals that a publisher keeps. One price alone may have lost its trailing zeros."""
    return max([2, *(places_of(price) or 0 for price in prices if price is not None)])


def half_unit(places: int) -> Fraction:
    return Fraction(1, 2 * 10**places)


def counts(findings: Iterable[Finding], *keys: str) -> list[dict[str, Any]]:
    tally = Counter(tuple(finding.get(key) or "" for key in keys) for finding in findings)
    return [dict(zip(keys, key, strict=True)) | {"count": tally[key]} for key in sorted(tally)]
