"""Any EU operator's tariff under Regulation (EU) 2017/460, Articles 14 to 16."""

from collections.abc import Collection, Iterator
from datetime import date
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from auction.market.gasdays import DAY
from auction.market.products import MONTHS_IN
from auction.tariffs.marks import Mark
from auction.tariffs.schema.common import (
    ByMonth,
    Day,
    Decision,
    Figure,
    Model,
    Name,
    Places,
    Product,
    Rates,
    Rounding,
    Section,
    Share,
    Slug,
)

ShortTerm = Literal["quarter", "month", "day", "within_day"]


Direction = Literal["entry", "exit"]


class Dated(Model):
    """By default for all of the decision's days."""

    valid_from: Day | None = None
    valid_to: Day | None = None

    def covers(self, day: date) -> bool:
        return (self.valid_from or day) <= day <= (self.valid_to or day)


class Price(Dated):
    """A point's yearly price over some of the decision's days, with any factors of its own."""

    yearly: Figure
    source: Name | None = None
    mark: Mark | None = None  # by default its section's
    multipliers: dict[ShortTerm, Figure] = {}
    seasonal: dict[ShortTerm, ByMonth] = {}
    discount: dict[Product, Share] = {}


class YearlyPrices(Rates[list[Price]]):
    every_point: list[Price] = []  # in both directions, where the point has no price of its own


class PublishedPrice(Model):
    """A product's price as its operator publishes it: for one `per`, which is by default one of its periods."""

    price: Figure
    valid_from: Day
    valid_to: Day
    per: Literal["year", "quarter", "month", "day", "hour"] | None = None


Published = Rates[dict[Product, list[PublishedPrice]]]


class CommodityPrice(Dated):
    price: Figure  # of one kWh


class Factor(Section, Dated):
    """It multiplies the price wherever all its conditions hold. Of several with one name, the last such counts.
    One with no `factor` says that we do not have it."""

    name: Name
    factor: Figure | None = None
    points: list[Slug] = []
    direction: Direction | None = None
    storage: bool | None = None
    interruptible: bool | None = None
    categories: list[Name] = []
    products: list[Product] = []
    months: list[Annotated[int, Field(ge=1, le=12)]] = []


class OwnRounding(Rounding):
    """`places` round the product's price. `first` rounds the price of one hour or one day before that."""

    first: dict[ShortTerm, Literal["hour", "day"]] = {}
    first_places: Places | None = None
    before_first: list[Name] = []  # the factors that go into that price


class Multipliers(Section):
    quarter: Figure | None = None
    month: Figure | None = None
    day: Figure | None = None
    within_day: Figure | None = None


class Seasonal(Section):
    quarter: ByMonth | None = None
    month: ByMonth | None = None
    day: ByMonth | None = None
    within_day: ByMonth | None = None


class Interruption(Section):
    """A `discount` on the price, or a `multiple` of the daily price back for each interrupted day."""

    discount: Share | None = None
    multiple: Figure | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.discount is not None and self.multiple is not None:
            raise ValueError("give `discount` or `multiple`, not both")
        return self


class Steps(Section):
    """As shares: the large step of the reserve price, and the small step of the large one."""

    large: Share
    small: Share


class Tariff(Decision):
    rates: YearlyPrices
    prices: Published | None = None
    commodity: Rates[list[CommodityPrice]] | None = None
    factors: list[Factor] = []
    multipliers: Multipliers
    seasonal: Seasonal | None = None
    rounding: OwnRounding | None = None
    steps: Steps | None = None
    interruption: Interruption | None = None

    @model_validator(mode="after")
    def _one_price_a_day(self) -> Self:
        everywhere = [("every_point", "", self.rates.every_point)] if self.rates.every_point else []
        for table, point, prices in (*self.rates.each(), *everywhere):
            spans = sorted(map(self.span, prices))
            if not spans or any(a > b for a, b in spans) or any(a[1] >= b[0] for a, b in pairwise(spans)):
                raise ValueError(f"rates.{table}.{point} needs prices whose days are in order and do not overlap")
        return self

    @model_validator(mode="after")
    def _known_names(self) -> Self:
        named = {point for section in (self.prices, self.commodity) if section for _, point, _ in section.each()}
        if unknown := named.union(*(each.points for each in self.factors)) - set(self.points):
            raise ValueError(f"{min(unknown)} is not under [points]")
        if unknown := {name for each in self.factors for name in each.categories} - set(self.categories):
            raise ValueError(f"a factor names the category {min(unknown)}, which is not among the `categories`")
        return self

    @model_validator(mode="after")
    def _fitting_times(self) -> Self:
        for table, point, by_product in self.prices.each() if self.prices else ():
            for product in by_product.keys() - MONTHS_IN.keys():
                if any(price.per in ("quarter", "month") for price in by_product[product]):
                    raise ValueError(
                        f"prices.{table}.{point}.{product} is too short for a price by the month or quarter"
                    )
        return self

    def span(self, price: Dated | PublishedPrice) -> tuple[date, date]:
        return price.valid_from or self.valid_from, price.valid_to or self.valid_to

    def points_at(self, direction: str) -> Collection[str]:
        if self.rates.every_point:
            return self.points
        published = (*self.prices.firm(direction), *self.prices.interruptible(direction)) if self.prices else ()
        return {*self.rates.firm(direction), *published} if published else self.rates.firm(direction)

    def priced_days(self, point: str) -> list[tuple[date, date, Mark]]:
        prices = (price for way in ("entry", "exit") for price in self.yearly_prices(point, way, False))
        joined: list[tuple[date, date, Mark]] = []
        for first, last, mark in sorted({(*self.span(price), price.mark or self.rates.mark) for price in prices}):
            if joined and joined[-1][2] == mark and first <= joined[-1][1] + DAY:
                first, last = joined[-1][0], max(last, joined.pop()[1])
            joined.append((first, last, mark))
        return joined or super().priced_days(point)

    def yearly_prices(self, point: str, direction: str, interruptible: bool) -> list[Price]:
        listed = point in self.rates.firm(direction)
        return self.rates.at(point, direction, interruptible) if listed else self.rates.every_point

    def published_prices(self, point: str, direction: str, interruptible: bool) -> dict[Product, list[PublishedPrice]]:
        if not self.prices:
            return {}
        return (self.prices.interruptible if interruptible else self.prices.firm)(direction).get(point, {})

    def changes(self) -> set[date]:
        dated: list[Dated | PublishedPrice] = [*self.factors, *self.rates.every_point]
        dated += [price for _, _, prices in self.rates.each() for price in prices]
        for _, _, by_product in self.prices.each() if self.prices else ():
            dated += [price for prices in by_product.values() for price in prices]
        return super().changes() | {day for first, last in map(self.span, dated) for day in (first, last + DAY)}

    def stated_multipliers(self) -> Iterator[tuple[str, Fraction]]:
        yield from super().stated_multipliers()
        yield from (
            each for _, _, prices in self.rates.each() for price in prices for each in price.multipliers.items()
        )
