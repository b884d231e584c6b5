"""What a pricing method is asked, and what it answers."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Protocol

from auction.errors import InputError
from auction.exact.derivation import Trace
from auction.indices.series import Indices
from auction.market.products import JOINING
from auction.market.units import MWH_PER_DAY, VOLUME, daily, share_of_day
from auction.tariffs.catalogue import Operator
from auction.tariffs.marks import PUBLISHED, Mark
from auction.tariffs.schema.common import Decision

if TYPE_CHECKING:
    from auction.exact.column import Exact


@dataclass(frozen=True)
class Offer:
    """A product at a point."""

    operator: Operator
    point: str
    direction: str
    product: str
    start: date
    hours: int | None
    interruptible: bool
    category: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class Holding(Offer):
    """A product as one contract holds it."""

    end: date
    term_start: date
    term_end: date
    booked: date | None = None
    tariff: str = ""
    contracted: Fraction = Fraction(0)  # the contract's daily capacity at this point and direction
    incremental: bool = False


@dataclass(frozen=True)
class Reserve:
    decision: Decision
    price: Fraction
    large_step: Fraction | None = None
    small_step: Fraction | None = None
    platform_price: Fraction | None = None  # only where it is not the price in other units
    platform_places: int | None = None
    notes: tuple[str, ...] = ()
    basis: Mark = PUBLISHED


@dataclass(frozen=True)
class Rate:
    """A price in the tariff's unit, and the gas days that share it."""

    decision: Decision
    price: Fraction
    days: int
    basis: Mark = PUBLISHED

    @property
    def daily(self) -> Fraction:
        """What one gas day carries, in the currency, for one unit of the tariff's capacity."""
        return self.price * self.decision.coin / self.days


class Scale(Hashable, Protocol):
    """A rate that falls as its contract grows."""

    def bounds(self) -> Sequence[Fraction]:
        """The sizes at which it may jump."""

    def rates(self, sizes: "Exact") -> "Exact":
        """For contracts of so many MWh/d, or m3/d."""


def _any_standard_product(operator: Operator, point: str, product: str, interruptible: bool) -> None:
    if product == "day_ahead":
        raise InputError(f"{operator} has no day_ahead product", "Use day", column="product", value=product)


def _years_and_quarters(operator: Operator, product: str, tariff: str, booked: date | None, start: date) -> bool:
    return product in JOINING


@dataclass(frozen=True)
class Method:
    """Both functions take `on`, the day whose tariff applies. It is the product's start, or the gas day,
    except in an indicative price, where it is the last day that can be priced."""

    reserve: Callable[[Offer, date, Indices, Trace], Reserve]  # (offer, on, …)
    rate: Callable[[Holding, date, date, Indices, Trace], Rate]  # (holding, gas day, on, …)
    check: Callable[[Operator, str, str, bool], None] = _any_standard_product
    neutrality: Callable[[Decision, str, date, date], Fraction] = lambda *_: Fraction(0)  # (…, point, allocated, day)
    joins: Callable[[Operator, str, str, date | None, date], bool] = _years_and_quarters  # into a contract's term
    keeps: Callable[[Holding], bool] = lambda holding: False  # a contract, after another method has taken over
    scale: Callable[[Holding, date, Indices], Scale] | None = None  # (holding, on, …), where size bears on a rate
    auctions: Callable[[Decision, str], bool] = lambda decision, point: not decision.points[point].domestic
    instalments: bool = True
    hourly_prices: bool = True  # whether a within-day platform price grows with the hours
    sites: bool = False  # whether a domestic point stands for many sites


def priced_per_daily(decision: Decision, hours: int | None) -> Fraction:
    """The capacity that the tariff multiplies, for a booking of 1 MWh/d (or m3/d)."""
    return (share_of_day(hours) if decision.within_day_as_energy else 1) / MWH_PER_DAY[decision.capacity_unit]


def note_gaps(amendments: Sequence[str], trace: Trace) -> None:
    why = "we lack the text of each such amendment, and it may change this figure"
    trace.note("Not applied", "; ".join(amendments), why, only=bool(amendments))


def check_unit(decision: Decision, unit: str) -> None:
    if (unit == VOLUME) != (decision.capacity_unit == VOLUME):
        problem = f"{decision.id} prices capacity in {decision.capacity_unit}, and volume never converts to energy"
        raise InputError(problem, f"Give it in {decision.capacity_unit}", column="unit", value=unit)


def per_unit(decision: Decision, hours: int | None, unit: str) -> Fraction:
    """What turns a price in the tariff's unit into the currency for one `unit` of booked capacity."""
    check_unit(decision, unit)
    return decision.coin * priced_per_daily(decision, hours) * daily(unit, hours)


@lru_cache(maxsize=1024)
def platform_factor(decision: Decision, hours: int | None) -> Fraction:
    """The platforms quote hundredths of the currency for one kWh/h."""
    return 100 * per_unit(decision, hours, "kWh/h")


def in_currency(price: Fraction, decision: Decision, trace: Trace) -> Fraction:
    """Of a price in the decision's own unit, which may be cents."""
    found = price * decision.coin
    trace.note("In {}", found, "{} ÷ 100", decision.currency, price, only=found != price)
    return found
