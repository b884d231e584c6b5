"""An auction as its file states it: the terms, and the bidding so far."""

from collections.abc import Mapping, Sized
from datetime import date
from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, JsonValue, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from auction import limits
from auction.clearing.uniform import Bid
from auction.errors import Findings, InputError
from auction.market.gasdays import DAY
from auction.market.products import FIRMNESS, MONTHS_IN, PRODUCTS
from auction.market.units import CAPACITY_UNITS
from auction.pricing.bundles import Side
from auction.pricing.quotes import Request, argument
from auction.tables.dates import parse_day, shown_order
from auction.tables.encodings import decode
from auction.tables.fields import Amount, Day, Name, Strict, one_of, parse_json
from auction.tables.files import File, PathLike
from auction.tables.validation import validated

BIDDING = {"rounds", "bids", "curves", "credit_limits", "timed_out"}  # the fields that may change as it runs
_BIDDERS = 1_000


def _distinct(value: Sized, validate: ValidatorFunctionWrapHandler) -> object:
    by_shipper = validate(value)
    if len(by_shipper) < len(value):
        raise ValueError("a shipper is named twice")
    return by_shipper


class CurvePoint(Strict):
    up_to: Amount = Field(description="The highest premium at which this quantity is wanted.")
    quantity: Amount


def _falling(curve: list[CurvePoint]) -> list[CurvePoint]:
    points = sorted(curve, key=lambda point: point.up_to)
    if any(low.up_to == high.up_to or low.quantity < high.quantity for low, high in pairwise(points)):
        raise ValueError("a demand curve has one quantity for each premium, and it never rises with the premium")
    return points


Quantities = Annotated[dict[Name, Amount], Field(max_length=_BIDDERS), WrapValidator(_distinct)]
Curves = Annotated[
    dict[Name, Annotated[list[CurvePoint], Field(max_length=100), AfterValidator(_falling)]],
    Field(max_length=_BIDDERS),
    WrapValidator(_distinct),
]
Bids = Annotated[list[Bid], Field(max_length=10 * _BIDDERS)]
Currency = Annotated[str, Field(pattern="^[A-Z]{3}$")]


_EXAMPLE: dict[str, JsonValue] = {
    "id": "waidhaus-2019-04",
    "held": "2019-03-18",
    "product": "month",
    "start": "2019-04-01",
    "sides": [{"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit"}],
    "offered": "100000",
    "unit": "MWh/d",
}


class Auction(Strict, json_schema_extra={"examples": [_EXAMPLE]}):
    id: Name
    held: Day
    product: Annotated[str, *one_of(PRODUCTS)]
    start: Day
    hours: int | None = Field(None, ge=1, le=25)
    firmness: Annotated[str, *one_of(FIRMNESS)] = "firm"
    incremental: bool = False
    sides: list[Side] = Field(min_length=1, max_length=2)
    offered: Amount
    unit: Annotated[str, *one_of(CAPACITY_UNITS)]
    large_step: Amount | None = None
    small_step: Amount | None = None
    credit_limits: dict[Name, dict[Currency, Amount]] = Field({}, description="By shipper and currency.")
    curves: Curves = Field({}, description="Standing demand curves, by shipper.")
    rounds: list[Quantities] | None = Field(None, max_length=limits.ROUNDS)
    bids: Bids | None = None
    timed_out: bool = False

    @model_validator(mode="after")
    def _fits_its_algorithm(self) -> Self:
        if self.product in MONTHS_IN and self.bids is not None:
            raise ValueError(f"a {self.product} is sold by ascending clock: give `rounds`, not `bids`")
        clock_only = ("rounds", "curves", "large_step", "small_step", "timed_out")
        if self.product not in MONTHS_IN and (given := [name for name in clock_only if getattr(self, name)]):
            raise ValueError(f"a {self.product} is sold at a uniform price: give `bids`, and no `{given[0]}`")
        if self.held > self.start + DAY * (self.product == "within_day"):
            raise ValueError(f"it is held on {self.held}, after its product starts")
        return self

    def request(self) -> Request:
        interruptible = self.firmness == "interruptible"
        return Request("", "", "", self.product, self.start, self.hours, self.held, interruptible)

    def document(self) -> dict[str, object]:
        return self.model_dump(mode="json", exclude_defaults=True)


def _with_plain_days(terms: object, order: str | None) -> object:
    """Its days may be spelt as in a table."""
    if not isinstance(terms, Mapping):
        return terms
    texts = {name: str(terms[name]) for name in ("held", "start") if isinstance(terms.get(name), str | int)}
    order = order or shown_order(texts.values())
    days = {name: argument(name, lambda text: _day(text, order), text) for name, text in texts.items()}
    return {**terms, **days}


def _day(text: str, order: str | None) -> date:
    try:
        return parse_day(text, order)
    except InputError as error:
        raise error.at(value=text) from None


def auction_of(source: File | PathLike | Mapping[str, object], dates: str | None = None) -> Auction:
    """From a file, or from what it would hold. `dates` is the order of a date like 03/04/2019."""
    name = ""
    try:
        if isinstance(source, Mapping):
            return validated(Auction, _with_plain_days(source, dates))
        file = source if isinstance(source, File) else File.read(source, most=limits.SMALL_FILE_BYTES)
        name = file.name
        return validated(Auction, _with_plain_days(parse_json(decode(file, Findings())), dates))
    except InputError as error:
        raise error.at(file=name) from None
