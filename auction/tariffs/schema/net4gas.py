"""A decision under NET4GAS's method: one yearly charge, a duration factor, price steps and a fixed price."""

from datetime import date
from fractions import Fraction
from typing import Literal

from auction.tariffs.schema.common import (
    Count,
    Day,
    Decision,
    Figure,
    Places,
    Positive,
    Rates,
    Rounding,
    Section,
    Share,
)


class ByProduct(Section):
    """Each product's factor is its share of a year × its multiplier."""

    year: Figure
    quarter: Figure
    month: Figure
    day: Figure
    within_day: Figure


class Duration(Section):
    """Each product's share of a year. One that is not stated is its days ÷ those of the calendar year."""

    year: Figure = Fraction(1)
    quarter: Figure | None = None
    month: Figure | None = None
    day: Figure | None = None
    within_day: Figure | None = None
    reading: Literal["energy", "whole_day"] = "energy"


class Steps(Section):
    large: Share
    small: Share
    places: Places


class FixedPrice(Section):
    years: Count
    ips_weight: Figure
    cpi_weight: Figure
    cpi_addition: Figure


class Interruption(Section):
    full_refund_at: Positive
    nomination_places: Places
    reading: Literal["per_day", "whole_product"]


class Commodity(Section):
    exit: Figure
    fallback_days: Count
    reading: Literal["limited", "unlimited"] = "limited"


class Renomination(Section):
    threshold: Share
    revenue_share: Share


class LaterRates(Rates[Figure]):
    """A later decision's charges for some of the points. Its `paragraph` is its whole citation."""

    published: Day | None = None
    valid_from: Day


class Tariff(Decision):
    rates: Rates[Figure]
    later_rates: list[LaterRates] = []
    duration: Duration
    multipliers: ByProduct
    rounding: Rounding
    steps: Steps | None = None
    fixed_price: FixedPrice | None = None
    interruption: Interruption | None = None
    commodity: Commodity | None = None
    renomination: Renomination | None = None

    def changes(self) -> set[date]:
        return super().changes() | {each.valid_from for each in self.later_rates}

    @property
    def within_day_as_energy(self) -> bool:
        return self.duration.reading == "energy"
