"""What an auction reports, as it is answered and stored. Every number is a string."""

from pydantic import BaseModel, Field

from auction.pricing.prices import PricedSide, Prices
from auction.tables.fields import Counter, Date, Numeral

Booking = dict[str, str]  # a row of bookings.csv


class Exposure(BaseModel):
    shipper: str
    operator: str
    quantity: Numeral
    final_rate: Numeral
    capacity: Numeral
    premium: Numeral
    neutrality: Numeral
    total: Numeral
    currency: str
    indicative: bool


class RoundReport(BaseModel):
    round: Counter
    step: str = Field(description="opening, large, small or sealed.")
    premium: Numeral
    demand: Numeral
    bids: dict[str, Numeral]
    exposures: list[Exposure]


class AuctionBrief(BaseModel):
    id: str
    held: Date
    product: str
    start: Date
    status: str = Field(description="open, closed, timed_out or cancelled.")
    premium: Numeral = Field(description="While it is open, the next round's.")
    offered: Numeral
    unit: str
    price_unit: str
    sides: list[PricedSide]


class Summary(AuctionBrief, Prices):
    """Everything but the rounds."""

    hours: str | None
    firmness: str
    allocations: dict[str, Numeral]
    exposures: list[Exposure]
    bookings: list[Booking]


class Report(Summary):
    rounds: list[RoundReport]
