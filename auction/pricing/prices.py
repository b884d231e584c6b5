"""A bundle's prices as they are answered and stored. Every number is a string."""

from pydantic import BaseModel

from auction.tables.fields import Numeral


class PricedSide(BaseModel):
    operator: str
    point: str | None
    direction: str | None
    reserve_price: Numeral
    large_step: Numeral | None
    small_step: Numeral | None
    currency: str
    exchange_rate: Numeral
    share: Numeral
    tariff: str | None


class Prices(BaseModel):
    reserve_price: Numeral
    large_step: Numeral | None
    small_step: Numeral | None
    currency: str
    price_unit: str
    indicative: bool
    notes: str
    sides: list[PricedSide]
