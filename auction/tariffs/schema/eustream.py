"""A decision under eustream's method: tariff groups, capacity and duration factors, and indexation."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from auction.tariffs.schema.common import (
    ByMonth,
    Count,
    Day,
    Decision,
    Figure,
    Model,
    Places,
    Rates,
    Rounding,
    Section,
    Share,
)


class Scope(Section):
    contracts: Literal["starting", "concluded"]


class Groups(Section):
    bounds: list[Figure] = []
    inclusive: Literal["lower", "upper"] = "lower"
    alpha: list[Figure] = Field(min_length=1)


class Linear(Model):
    """base + per_period × the term's years, months or days."""

    base: Figure
    per_period: Figure


class Yearly(Model):
    """base − per_year × the term's years, and `long_term` from `long_term_years` on."""

    base: Figure
    per_year: Figure
    long_term_years: Count
    long_term: Figure


class Duration(Section):
    year: Yearly
    quarter: Linear | None = None  # over months; by default as `month`
    month: Linear
    day: Linear
    within_day: Linear | None = None
    months: Literal["apart", "joined"] = "apart"
    quarters: Literal["joined", "apart", "prescribed"] = "joined"  # prescribed: the decision itself joins them


class Indexation(Section):
    weight: Figure
    places: Places | None = None
    reading: Literal["eustream-indexed-rounding"] | None = None
    late_figure: Literal["as_first_published", "as_on_the_next_first_of_a_month"] = "as_first_published"
    later_years: Literal["index_final_rate", "recompute"]


class PlatformRounding(Rounding):
    platform_places: Places | None = None


class StartingBid(Section):
    auctioned: list[str] = []


class Incremental(Section):
    coefficient: Share
    above: Figure
    entry_points: list[str]


class Interruption(Section):
    floor: Share


class Neutrality(Section):
    rate: Figure
    start: Day
    reading: Literal["held", "allocated_since"] = "held"


class Simultaneous(Section):
    discount: Share


class FuelGas(Section):
    entry: dict[str, Figure]
    exit: dict[str, Figure]
    ceghix_surcharge: Figure | None = None  # without one, the gas is always owed in kind


class Overrun(Section):
    multiple: Figure | None = None  # without one, the excess is reported and not priced
    by_month: ByMonth | None = None


class Imbalance(Section):
    start: Day
    ceghix_surcharge: Figure
    small_adjustment: Share
    trades: Literal["single", "auction_mean"]


class Ceghix(Section):
    working_days: Count
    spread_days: int = Field(ge=1, le=1000)
    reading: Literal["eustream-ceghix"] | None = None


class Tariff(Decision):
    capacity_unit: Literal["MWh/d", "m3/d"]
    priced_in: Literal["currency"] = "currency"
    scope: Scope
    rates: Rates[list[Figure]]
    groups: Groups
    duration: Duration
    indexation: Indexation | None = None
    rounding: PlatformRounding
    capacity: Section
    starting_bid: StartingBid
    incremental: Incremental | None = None
    interruption: Interruption | None = None
    neutrality: Neutrality | None = None
    simultaneous_discount: Simultaneous | None = None
    fuel_gas: FuelGas | None = None
    overrun: Overrun | None = None
    imbalance: Imbalance | None = None
    ceghix: Ceghix | None = None

    @model_validator(mode="after")
    def _one_rate_for_each_group(self) -> Self:
        count = len(self.groups.alpha)
        if len(self.groups.bounds) != count - 1 or any(low >= high for low, high in pairwise(self.groups.bounds)):
            raise ValueError(f"groups.bounds needs {count - 1} rising bounds for the {count} groups of groups.alpha")
        if any(alpha * bound >= 10**6 for alpha, bound in zip(self.groups.alpha, self.groups.bounds, strict=False)):
            raise ValueError("groups.alpha would bring a rate to 0 or below within its group")
        for table, point, rates in self.rates.each():
            if len(rates) != count:
                raise ValueError(f"rates.{table}.{point} has {len(rates)} rates for {count} groups")
            if self.fuel_gas and point not in getattr(self.fuel_gas, table.removeprefix("interruptible_")):
                raise ValueError(f"fuel_gas has no percentage for {point} ({table})")
        listed = [*self.starting_bid.auctioned, *(self.incremental.entry_points if self.incremental else [])]
        if unknown := [point for point in listed if point not in self.points]:
            raise ValueError(f"{unknown[0]} is not under [points]")
        if self.overrun and (self.overrun.multiple is None) != (self.overrun.by_month is None):
            raise ValueError("overrun needs both `multiple` and `by_month`, or neither")
        return self

    def offers(self, product: str) -> bool:
        return product != "day_ahead" and (product != "within_day" or self.duration.within_day is not None)
