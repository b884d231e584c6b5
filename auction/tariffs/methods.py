"""The one place where a method is registered.

A method NAME is three modules, found by that name: `auction.tariffs.schema.NAME` (its `Tariff`),
`auction.pricing.NAME` (its `METHOD`) and `settlement.charges.NAME` (its `CHARGES`).
"""

from functools import cache
from importlib import import_module
from typing import Any

from auction.market.names import Vocabulary

METHODS = Vocabulary("method", dict.fromkeys(("eustream", "net4gas", "plinovodi", "tar"), ()))


@cache
def part_of(method: str, package: str, name: str) -> Any:
    return getattr(import_module(f"{package}.{METHODS(method)}"), name)
