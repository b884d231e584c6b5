"""What the stateless routes take and answer. Every number is a string."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, JsonValue

from auction import limits
from auction.pricing.bundles import Side
from auction.pricing.prices import Prices
from auction.tables.fields import Date, Name, Numeral, Strict

Word = Annotated[str, Field(max_length=limits.TEXT_LENGTH)]


def example(**fields: JsonValue) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [fields]})


class ProductRequest(Strict):
    product: Word = Field(description="year, quarter, month, day, within_day or day_ahead.")
    start: Word = Field(description="The product's first gas day.")
    hours: Word | int | None = Field(None, description="Of a within-day product.")
    as_of: Word | None = Field(None, description="Count only what was published by this day.")
    interruptible: bool = False
    explain: bool = Field(False, description="Add the derivation.")


class QuoteRequest(ProductRequest):
    model_config = example(
        operator="net4gas", point="waidhaus-vip", direction="exit", product="month", start="2019-04-01"
    )

    operator: Word = Field(description="As /v1/tariffs lists them.")
    point: Word = Field(description="Its short name, its printed name or its EIC.")
    direction: Word = Field(description="entry or exit.")
    capacity: Word | None = Field(None, description="Also give the final rate and the total for this capacity.")
    unit: Word | None = Field(None, description="Of the capacity. By default the tariff's.")
    end: Word | None = Field(None, description="The booking's last gas day. By default one period.")
    booked: Word | None = Field(None, description="The day it is concluded. By default `as_of`.")
    incremental: bool = False
    category: Word | None = Field(None, description="Of the capacity, where the tariff has any: FZK, bFZK, DZK.")


class BundleRequest(ProductRequest):
    model_config = example(
        product="month",
        start="2019-04-01",
        unit="kWh/h",
        sides=[
            {"operator": "eustream", "point": "baumgarten", "direction": "exit"},
            {"operator": "other", "reserve_price": "0.12"},
        ],
    )

    unit: Name = "kWh/h"
    sides: list[Side] = Field(min_length=2, max_length=2)


class Step(BaseModel):
    label: str
    value: str
    unit: str
    formula: str
    source: str
    reading: str


class Quote(BaseModel):
    """In a batch, a request that fails is repeated with `error` filled and no prices."""

    operator: str
    point: str
    direction: str
    product: str
    start: str
    hours: str | None
    as_of: str | None
    reserve_price: Numeral | None
    large_step: Numeral | None
    small_step: Numeral | None
    unit: str | None
    platform_price: Numeral | None
    platform_unit: str | None
    tariff: str | None
    indicative: bool | None
    error: str | None
    interruptible: bool = False
    currency: str | None = None
    notes: str = ""
    final_rate: Numeral | None = None
    total: Numeral | None = None
    total_indicative: bool | None = None
    category: str | None = None
    basis: str = Field("published", description="published, second-hand or inferred: its least known figure.")
    derivation: list[Step] = []


class BundleQuote(Prices):
    derivation: list[Step]


class Tariff(BaseModel):
    tariff: str
    operator: str
    method: str
    number: str
    published: Date | None
    valid_from: Date
    valid_to: Date
    unit: str


class PricedPoint(BaseModel):
    operator: str
    point: str
    name: str
    eic: str | None
    directions: str
    valid_from: Date
    valid_to: Date
    tariff: str
    basis: str


class Slot(BaseModel):
    held: Date
    opens: str
    product: str
    start: Date
    end: Date
    hours: str | None
    reserve_price: Numeral | None = None
    large_step: Numeral | None = None
    small_step: Numeral | None = None
    unit: str | None = None
    platform_price: Numeral | None = None
    tariff: str | None = None
    indicative: bool | None = None
    basis: str | None = None
    error: str | None = None


class Health(BaseModel):
    status: str
    version: str
    database: str = Field(description="ok, unavailable, or none where the service has no ledger.")
