"""The charges of NET4GAS's method."""

from settlement.charges import capacity, premium
from settlement.charges.net4gas import commodity, interruption, renomination
from settlement.charges.registry import Charges

__all__: list[str] = []

CHARGES = Charges(
    priced=capacity.priced_by_kind,
    lines=tuple(module.charge for module in (capacity, premium, interruption, commodity, renomination)),
    reads=("flows", "limitations"),
)
