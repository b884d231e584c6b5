"""How each method prices."""

from auction.pricing import eustream, net4gas, plinovodi, tar
from auction.pricing.method import Method
from auction.tariffs.catalogue import Operator

_METHODS = {"eustream": eustream.METHOD, "net4gas": net4gas.METHOD, "plinovodi": plinovodi.METHOD, "tar": tar.METHOD}


def method_of(operator: Operator) -> Method:
    return _METHODS[operator.method]


def has_sites(operator: Operator, point: str) -> bool:
    return method_of(operator).sites and operator.is_domestic(point)
