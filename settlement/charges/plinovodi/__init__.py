"""The charges of Plinovodi's method."""

from settlement.charges import capacity, premium
from settlement.charges.billing import Charges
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

__all__: list[str] = []

CHARGES = Charges(
    priced=factors.factored_bookings,
    lines=(
        capacity.charge,
        premium.charge,
        premium.minimum_charge,
        interruption.charge,
        emergency.charge,
        framework.charge,
        overrun.charge,
        own_use.charge,
        metering.charge,
        service.charge,
        default_interest.charge,
    ),
)
