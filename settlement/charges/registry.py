"""What each method charges."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from auction.exact.rows import Rows
from settlement.charges.billing import Case

CHARGE_NAMES = (
    *("capacity", "premium", "minimum_premium", "neutrality", "interruption", "simultaneous_discount", "emergency"),
    *("commodity", "fuel_gas", "own_use", "overrun", "renomination", "metering", "framework_fee", "imbalance"),
    *("service", "default_interest"),
)


@dataclass(frozen=True)
class Charges:
    priced: Callable[[Case], Rows]  # the month's bookings with their prices; see `Case.priced`
    lines: tuple[Callable[[Case], Iterable[Rows]], ...]
    reads: tuple[str, ...] = ()  # the tables that name an operator, other than bookings
    agreements: tuple[str, ...] = ()
