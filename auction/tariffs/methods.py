"""What a tariff file of each method may say. `pricing/methods.py` and `charges/methods.py` list the same names."""

from auction.market.names import Vocabulary
from auction.tariffs.schema import eustream, net4gas, plinovodi, tar
from auction.tariffs.schema.common import Decision

SCHEMAS: dict[str, type[Decision]] = {
    "eustream": eustream.Tariff,
    "net4gas": net4gas.Tariff,
    "plinovodi": plinovodi.Tariff,
    "tar": tar.Tariff,
}
METHODS = Vocabulary("method", dict.fromkeys(SCHEMAS, ()))
