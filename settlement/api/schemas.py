"""What the ledger's routes take and answer. Every number is a string."""

from typing import Annotated, Generic, TypeVar

from pydantic import BaseModel, Field

from auction.api.schemas import Step, example
from auction.clearing.terms import Bids, Currency, Curves, Quantities
from auction.market.products import DIRECTIONS, FIRMNESS, PRODUCTS
from auction.market.units import CAPACITY_UNITS, GAS_UNITS
from auction.tables.fields import Amount, Counter, Day, Name, Numeral, Signed, Strict, one_of
from settlement.model.doubts import Doubt

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: Counter | None = Field(description="Send it as `after` for the next page.")


class Placed(Strict):
    shipper: Name
    operator: Name
    point: Name
    direction: Annotated[str, *one_of(DIRECTIONS)]
    site: Name | None = None


class Booking(Placed):
    model_config = example(
        booking="spring",
        shipper="beta",
        operator="eustream",
        point="lanzhot",
        direction="entry",
        product="quarter",
        start="2019-04-01",
        capacity="500000",
        unit="kWh/h",
        firmness="interruptible",
    )

    booking: Name
    product: Annotated[str, *one_of(PRODUCTS)]
    start: Day
    capacity: Amount
    unit: Annotated[str, *one_of(CAPACITY_UNITS)]
    end: Day | None = None
    hours: int | None = Field(None, ge=1, le=25)
    firmness: Annotated[str, *one_of(FIRMNESS)] = "firm"
    category: Name | None = None
    premium: Amount | None = None
    minimum_premium: Amount | None = None
    premium_unit: Name | None = None
    contract: Name | None = None
    booked: Day | None = None
    incremental: bool = False
    tariff: Name | None = None


class Interruption(Strict):
    model_config = example(id="cut-1", booking="spring", gas_day="2019-04-10", available="125000", allocated="2950")

    id: Name
    booking: Name
    gas_day: Day
    available: Amount | None = None
    allocated: Amount | None = None
    nominated: Amount | None = None
    confirmed: Amount | None = None
    restored: bool = False


class Flow(Placed):
    model_config = example(
        id="flow-1",
        shipper="beta",
        operator="eustream",
        point="lanzhot",
        direction="entry",
        gas_day="2019-04-09",
        quantity="11500",
        unit="MWh",
    )

    id: Name
    gas_day: Day
    quantity: Amount
    unit: Annotated[str, *one_of(GAS_UNITS)]


class IndexValue(Strict):
    model_config = example(id="czk-2019-03-18", series="eur_czk", period="2019-03-18", value="25.615")

    id: Name
    series: Name
    period: Name
    value: Signed
    published: Day | None = None


class Site(Strict):
    model_config = example(site="plant", kind="final", renewable_share="25")

    site: Name
    kind: Name
    group: Name | None = None
    renewable_share: Amount | None = None
    cng: bool = False
    connection_limit: Amount | None = None


class Receipt(BaseModel):
    id: str
    run: Counter = Field(description="The run that recorded it.")
    warnings: list[str] = Field(description="That run's, with its doubts.")


class RoundRequest(Strict):
    model_config = example(round=1, bids={"alpha": "80000", "beta": "60000"})

    round: int = Field(ge=1, description="Counted from 1. It is this write's id.")
    bids: Quantities = Field(description="By shipper. One left out follows its curve, or bids the lowest allowed.")
    curves: Curves = Field({}, description="Standing demand curves to leave from this round on.")
    credit_limits: dict[Name, dict[Currency, Amount]] = Field({}, description="New limits from this round on.")


class SealedBids(Strict):
    model_config = example(bids=[{"shipper": "alpha", "quantity": "700", "minimum": "0", "premium": "2.5"}])

    bids: Bids


class RunRequest(Strict):
    model_config = example(id="april-first-pass", month="2019-04")

    id: Name
    month: Name = Field(description="2019-04, or the range 2019-01..2019-12.")
    strict: bool = Field(False, description="Refuse the run, with 422, if anything about it is in doubt.")


class Run(BaseModel):
    run: Counter
    kind: str = Field(description="Such as settle, open, round, close, input, invoice, undo or cancel.")
    subject: str
    months: str
    entries: Counter
    recorded_at: str
    asked_by: str = Field(examples=["key:platform"])
    engine: str
    hash: str
    revision: Counter = Field(description="The revision of gascap's rules that made the run.")
    warnings: list[str] = []
    doubts: list[Doubt] = Field(description="What looked like a slip. Each is among the warnings too.")
    moved: dict[str, Numeral] = Field(description="What its entries come to, by currency.")
    reason: str
    undone_by: Counter | None


class Entry(BaseModel):
    month: str = Field(examples=["2019-04"])
    operator: str
    shipper: str
    charge: str = Field(examples=["capacity"])
    booking: str
    point: str
    site: str
    direction: str
    quantity: Numeral
    quantity_unit: str
    amount: Numeral
    currency: str
    run: Counter
    entry: Counter
    corrects: str = Field(description="The entry that this one corrects, or blank.")
    detail: str


class ExplainedEntry(Entry):
    basis: str = Field(description="published, second-hand or inferred: its least known figure.")
    product: str
    steps: list[Step]
    history: list[Entry] = Field(description="Every entry of the same line.")


class Verdict(BaseModel):
    verdict: str = Field(description="identical, altered or engine_changed.", examples=["identical"])
    runs: Counter
    entries: Counter
    head: str
    run: Counter | None
    finding: str | None
