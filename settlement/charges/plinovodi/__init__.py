"""The charges of Plinovodi's method."""

from settlement.charges import capacity, premium
from settlement.charges.plinovodi import (
    default_interest,
    emergency,
    factors,
    framework,
    interruption,
    metering,
    overrun,
    own_use,
    service,
)
from settlement.charges.registry import Charges

__all__: list[str] = []

_MODULES = (
    capacity,
    premium,
    interruption,
    emergency,
    framework,
    overrun,
    own_use,
    metering,
    service,
    default_interest,
)

CHARGES = Charges(
    priced=factors.priced,
    lines=tuple(module.charge for module in _MODULES),
    reads=("flows", "agreements", "meters", "emergencies", "services", "payments", "interest_rates"),
    agreements=("framework",),
)
