"""The charges of NET4GAS's method."""

from settlement.charges import capacity, premium
from settlement.charges.billing import Charges
from settlement.charges.net4gas import commodity, interruption, renomination

__all__: list[str] = []

CHARGES = Charges(
    priced=capacity.priced_by_kind,
    lines=(
        capacity.charge,
        premium.charge,
        premium.minimum_charge,
        interruption.charge,
        commodity.charge,
        renomination.charge,
    ),
)
