"""A decision under Plinovodi's method: yearly tariffs with multipliers and seasonal factors."""

from datetime import date
from fractions import Fraction
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from auction.exact.numbers import fixed, rounded
from auction.tariffs.schema.common import (
    ByMonth,
    Count,
    Day,
    Decision,
    Figure,
    Model,
    Name,
    Places,
    Rates,
    Rounding,
    Section,
    Share,
)

ByYear = dict[int, Figure]
Products = list[Literal["year", "quarter", "month", "day", "day_ahead"]]


class Multipliers(Section):
    quarter: Figure
    month: Figure
    day: Figure
    within_day: Figure


class Seasonal(Section):
    quarter: ByMonth
    month: ByMonth
    day: ByMonth
    within_day: ByMonth


class MonthsFactors(Section):
    """The seasonal factors of one month, where the whole table is not known."""

    month_of: Day
    quarter: Figure | None = None
    month: Figure | None = None
    day: Figure | None = None
    within_day: Figure | None = None


class PlatformRounding(Rounding):
    platform_hour_places: Places | None = None
    reading: Literal["once", "each"] = "once"


class DayAhead(Section):
    factor: Figure
    framework_fee: Figure
    reading: Literal["unfactored", "factored"] = "unfactored"


class Renewable(Section):
    base: Figure
    per_fossil_percent: Figure
    products: Products


class Cng(Section):
    factor: Figure
    products: Products


class ConsumptionGroups(Section):
    bounds: list[Figure]  # lower-inclusive, in the capacity unit
    factors: dict[int, list[Figure]]
    products: Products


class Interruption(Section):
    multiple: Figure
    reading: Literal["booked", "curtailed"]


class Overrun(Section):
    factor: Figure
    reading: Literal["unfactored", "factored"] = "unfactored"


class Emergency(Section):
    reading: Literal["largest", "added"] = "largest"


class OwnUse(Section):
    share: Share
    tariff: ByYear  # cent/kWh


class Metering(Section):
    tariff: ByYear  # EUR
    flow_bounds: list[Figure]  # upper-inclusive, in Nm3/h
    size_factors: list[Figure]
    reduction_factors: list[Figure] = Field(min_length=1)  # for 0, 1, 2… reductions; the last for any more


class DefaultInterest(Section):
    after_days: Count


class PermittedChange(Section):
    limit: Share


class Amendment(Model):
    """A later act that changes this one from `valid_from`: its new table, or the charges whose new text we lack."""

    number: Name
    published: Day | None = None
    valid_from: Day
    seasonal: Seasonal | None = None
    lacking: (
        Literal["all"] | list[Literal["capacity", "interruption", "overrun", "emergency", "own_use", "metering"]]
    ) = []

    def applies(self, day: date, as_of: date | None) -> bool:
        return self.valid_from <= day and (as_of is None or (self.published or self.valid_from) <= as_of)


class Tariff(Decision):
    rates: Rates[ByYear]
    multipliers: Multipliers
    seasonal: Seasonal | None = None
    single_months: list[MonthsFactors] = []
    rounding: PlatformRounding
    capacity: Section
    minimum_premium: Section | None = None
    day_ahead: DayAhead | None = None
    renewable: Renewable | None = None
    cng: Cng | None = None
    consumption_groups: ConsumptionGroups | None = None
    interruption: Interruption | None = None
    overrun: Overrun | None = None
    emergency: Emergency | None = None
    own_use: OwnUse | None = None
    metering: Metering | None = None
    service: Section | None = None
    default_interest: DefaultInterest | None = None
    permitted_change: PermittedChange | None = None
    amendments: list[Amendment] = []

    @model_validator(mode="after")
    def _every_year_and_band(self) -> Self:
        years = {f"rates.{table}.{point}": set(rates) for table, point, rates in self.rates.each()}
        bands = {}
        if self.own_use:
            years["own_use.tariff"] = set(self.own_use.tariff)
        if self.metering:
            years["metering.tariff"] = set(self.metering.tariff)
            bands["metering.size_factors"] = self.metering.flow_bounds, self.metering.size_factors
        if groups := self.consumption_groups:
            years["consumption_groups.factors"] = set(groups.factors)
            bands |= {f"consumption_groups.factors.{y}": (groups.bounds, f) for y, f in groups.factors.items()}
        for name, given in years.items():
            if lacking := set(range(self.valid_from.year, self.valid_to.year + 1)) - given:
                raise ValueError(f"{name} has no figure for {min(lacking)}")
        for name, (bounds, factors) in bands.items():
            if len(factors) != len(bounds) + 1 or any(low >= high for low, high in pairwise(bounds)):
                raise ValueError(f"{name} needs rising bounds, and one factor more than there are bounds")
        return self

    def changes(self) -> set[date]:
        return super().changes() | {each.valid_from for each in self.amendments if each.seasonal}

    def gaps(self, day: date, charge: str, as_of: date | None) -> list[str]:
        applying = (each for each in self.amendments if each.applies(day, as_of))
        return [each.number for each in applying if each.lacking == "all" or charge in each.lacking]

    def warnings(self) -> list[str]:
        found = []
        for table, point, rates in self.rates.each():
            for year, rate in sorted(rates.items()):
                found.append(year - 1 in rates and self.abrupt(table, point, year, rates[year - 1], rate))
                if rounded(rate, self.rounding.places) != rate:
                    found.append(f"{table} {point} has too many decimals in {year} ({self.cite('rounding')})")
        return [warning for warning in found if warning]

    def abrupt(self, table: str, point: str, year: int, before: Fraction, after: Fraction) -> str | None:
        """A warning and not an error, because published tariffs touch the bound."""
        if not self.permitted_change or not before or abs(after / before - 1) <= self.permitted_change.limit:
            return None
        change, limit = fixed((after / before - 1) * 100, 4), fixed(self.permitted_change.limit * 100, 0)
        return f"{table} {point} changes by {change}% in {year}, outside ±{limit}% ({self.cite('permitted_change')})"
