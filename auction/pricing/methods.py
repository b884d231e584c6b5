"""How each method prices."""

from dataclasses import replace
from datetime import date

from auction.pricing import eustream, net4gas, plinovodi, tar
from auction.pricing.method import Holding, Method
from auction.tariffs.catalogue import Operator

_METHODS = {"eustream": eustream.METHOD, "net4gas": net4gas.METHOD, "plinovodi": plinovodi.METHOD, "tar": tar.METHOD}


def method_of(operator: Operator) -> Method:
    return _METHODS[operator.method]


def has_sites(operator: Operator, point: str) -> bool:
    return operator.is_domestic(point) and any(method_of(each).sites for each in operator.whole.regimes)


def governed(holding: Holding, day: date) -> Holding:
    """Under the regime that keeps its contract, and else under the one in force on the day."""
    whole = holding.operator.whole
    if len(whole.regimes) == 1:
        return holding
    under_each = (replace(holding, operator=regime) for regime in whole.regimes)
    kept = next((each for each in under_each if method_of(each.operator).keeps(each)), None)
    return kept or replace(holding, operator=whole.on(day, holding.tariff))


def joins(operator: Operator, product: str, tariff: str, booked: date | None, start: date) -> bool:
    """Whether a booking forms a term with its contract's others, by the regime that would govern it alone."""
    alone = Holding(operator, "", "", product, start, None, False, start, start, start, booked, tariff)
    regime = governed(alone, start).operator
    return method_of(regime).joins(regime, product, tariff, booked, start)
