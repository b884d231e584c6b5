"""A decision under NET4GAS's method: one yearly charge, a duration factor, price steps and a fixed price."""

from typing import Literal

from auction.tariffs.schema.common import (
    Count,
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


class Duration(ByProduct):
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


class Tariff(Decision):
    rates: Rates[Figure]
    duration: Duration
    multipliers: ByProduct
    rounding: Rounding
    steps: Steps | None = None
    fixed_price: FixedPrice | None = None
    interruption: Interruption | None = None
    commodity: Commodity | None = None
    renomination: Renomination | None = None

    @property
    def within_day_as_energy(self) -> bool:
        return self.duration.reading == "energy"
