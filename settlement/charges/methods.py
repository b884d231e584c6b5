"""What each method charges."""

from auction.tariffs.catalogue import Operator
from settlement.charges import eustream, net4gas, plinovodi, tar
from settlement.charges.billing import Charges

_CHARGES = {
    "eustream": eustream.CHARGES,
    "net4gas": net4gas.CHARGES,
    "plinovodi": plinovodi.CHARGES,
    "tar": tar.CHARGES,
}


def charges_of(operator: Operator) -> Charges:
    return _CHARGES[operator.method]
