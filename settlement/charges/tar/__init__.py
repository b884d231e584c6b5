"""The charges of any EU operator under Regulation (EU) 2017/460."""

from settlement.charges import capacity, premium
from settlement.charges.billing import Charges
from settlement.charges.tar import commodity, interruption

__all__: list[str] = []

CHARGES = Charges(
    priced=capacity.priced_by_kind,
    lines=(capacity.charge, premium.charge, premium.minimum_charge, interruption.charge, commodity.charge),
)
