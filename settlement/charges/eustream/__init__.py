"""The charges of eustream's method."""

from settlement.charges import capacity, premium
from settlement.charges.billing import Charges
from settlement.charges.eustream import fuel_gas, imbalance, interruption, neutrality, overrun, rates, simultaneous

__all__: list[str] = []

CHARGES = Charges(
    priced=rates.priced_for_the_month,
    lines=(
        capacity.charge,
        premium.charge,
        premium.minimum_charge,
        neutrality.charge,
        interruption.charge,
        simultaneous.charge,
        fuel_gas.charge,
        overrun.charge,
        imbalance.charge,
    ),
)
