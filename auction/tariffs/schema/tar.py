"""Any EU operator's tariff under Regulation (EU) 2017/460, Articles 14 to 16."""

from datetime import date
from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from auction.market.gasdays import DAY
from auction.tariffs.schema.common import (
    ByMonth,
    Day,
    Decision,
    Figure,
    Model,
    Product,
    Rates,
    Rounding,
    Section,
    Share,
)

ShortTerm = Literal["quarter", "month", "day", "within_day"]


class Price(Model):
    """A point's yearly price over some of the decision's days, with any factors of its own."""

    yearly: Figure
    valid_from: Day | None = None
    valid_to: Day | None = None
    multipliers: dict[ShortTerm, Figure] = {}
    seasonal: dict[ShortTerm, ByMonth] = {}
    discount: dict[Product, Share] = {}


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
    rates: Rates[list[Price]]
    multipliers: Multipliers
    seasonal: Seasonal | None = None
    rounding: Rounding | None = None
    steps: Steps | None = None
    interruption: Interruption | None = None

    @model_validator(mode="after")
    def _one_price_a_day(self) -> Self:
        for table, point, prices in self.rates.each():
            spans = sorted(map(self.span, prices))
            if not spans or any(a > b for a, b in spans) or any(a[1] >= b[0] for a, b in pairwise(spans)):
                raise ValueError(f"rates.{table}.{point} needs prices whose days are in order and do not overlap")
        return self

    def span(self, price: Price) -> tuple[date, date]:
        return price.valid_from or self.valid_from, price.valid_to or self.valid_to

    def changes(self) -> set[date]:
        spans = [self.span(price) for _, _, prices in self.rates.each() for price in prices]
        return super().changes() | {day for first, last in spans for day in (first, last + DAY)}
