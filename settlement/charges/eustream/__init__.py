"""The charges of eustream's method."""

from settlement.charges import capacity, premium
from settlement.charges.eustream import fuel_gas, imbalance, interruption, neutrality, overrun, rates, simultaneous
from settlement.charges.registry import Charges

__all__: list[str] = []

CHARGES = Charges(
    priced=rates.priced,
    lines=tuple(
        module.charge
        for module in (capacity, premium, neutrality, interruption, simultaneous, fuel_gas, overrun, imbalance)
    ),
    reads=("flows", "agreements", "imbalances", "balancing_trades"),
    agreements=("fuel_gas_money",),
)
