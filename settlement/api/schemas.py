"""What the ledger's routes take and answer. Every number is a string."""

from typing import Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from auction.api.schemas import Step, Word, example
from auction.clearing.terms import Bids, Currency, Curves, Quantities
from auction.tables.fields import Amount, Counter, Day, Name, Numeral, Strict
from settlement.model.doubts import Doubt
from settlement.services.auction_states import AuctionState

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: Counter | None = Field(description="Send it as `after` for the next page.")


class Recorded(BaseModel):
    run: Counter | None
    warnings: list[str]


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
    previewed: Name | None = None


class PreviewRequest(Strict):
    model_config = example(month="2019-04")

    month: Name = Field(description="2019-04, or the range 2019-01..2019-12.")


class Reasoned(Strict):
    model_config = example(reason="The month is complete")

    reason: Word = ""


class ReversalRequest(Reasoned):
    model_config = example(reason="The booking was typed twice", preview=True)

    preview: bool = False
    previewed: Name | None = None


class CreditLimit(Reasoned):
    model_config = example(shipper="beta", currency="CZK", limit="25000000")

    shipper: Name
    currency: Name
    limit: Amount | None


class TariffFile(Reasoned):
    model_config = ConfigDict(json_schema_extra={})

    toml: str


class InvoiceCancellation(ReversalRequest):
    model_config = example(reason="Billed to the wrong party", preview=True)

    issued: Day | None = None


class InvoiceRequest(InvoiceCancellation):
    model_config = example(month="2019-04", issued="2019-05-06")

    month: Name
    operator: Name | None = None
    shipper: Name | None = None
    separate_services: bool = False


class Run(BaseModel):
    run: Counter
    kind: str = Field(description="Such as settle, open, round, close, input, invoice, undo or cancel.")
    subject: str
    months: str
    entries: Counter
    recorded_at: str
    asked_by: str
    engine: str
    hash: str
    revision: Counter = Field(description="The revision of gascap's rules that made the run.")
    warnings: list[str] = []
    doubts: list[Doubt] = Field(description="What looked like a slip. Each is among the warnings too.")
    moved: dict[str, Numeral] = Field(description="What its entries come to, by currency.")
    reason: str
    undone_by: Counter | None


class RunFile(BaseModel):
    name: str
    role: str
    source: str
    sha256: str


class Titled(BaseModel):
    month: str
    operator: str
    shipper: str
    charge: str
    booking: str
    point: str
    site: str
    direction: str
    detail: str
    currency: str


class Line(Titled):
    quantity: Numeral
    quantity_unit: str
    amount: Numeral


class StatementLine(Line):
    entry: Counter
    count: Counter


class Total(BaseModel):
    shipper: str
    operator: str
    currency: str
    amount: Numeral


class Statement(Page[StatementLine]):
    totals: list[Total]
    by_currency: dict[str, Numeral]


class Change(Line):
    corrects: str


class PreviewedChange(Change):
    before: Numeral
    after: Numeral
    cause: str


class Weighed(BaseModel):
    seal: str
    doubts: list[Doubt]
    warnings: list[str]


class Preview(Page[PreviewedChange], Weighed):
    count: Counter
    moved: dict[str, Numeral]
    due: dict[str, Numeral]


class Reversal(Weighed):
    run: Counter | None
    items: list[Change]
    count: Counter
    moved: dict[str, Numeral]


class Difference(Titled):
    before: Numeral
    after: Numeral
    change: Numeral
    cause: str


class WouldMove(Line):
    run: Counter
    correction: str


class Entry(Line):
    run: Counter
    entry: Counter
    corrects: str = Field(description="The entry that this one corrects, or blank.")


class InputRow(BaseModel):
    table: str
    cells: dict[str, str]
    run: Counter
    file: str
    sha256: str
    sheet: str
    row: Counter | None
    id: str


class WinningRound(BaseModel):
    auction: str
    round: Counter
    premium: Numeral
    run: Counter


class ExplainedEntry(Entry):
    basis: str = Field(description="published, second-hand or inferred: its least known figure.")
    product: str
    steps: list[Step]
    history: list[Entry] = Field(description="Every entry of the same line.")
    inputs: list[InputRow]
    more_inputs: Counter
    won_in: WinningRound | None
    invoices: list[str]


class Verdict(BaseModel):
    verdict: str = Field(description="identical, altered or engine_changed.")
    runs: Counter
    entries: Counter
    head: str
    run: Counter | None
    finding: str | None


class Found(BaseModel):
    kind: str
    id: str
    text: str


class ReadingCost(BaseModel):
    reading: str
    alternative: str
    operator: str
    difference: Numeral | None
    currency: str
    setting: str


class ChargeTotal(BaseModel):
    charge: str
    currency: str
    amount: Numeral


class MonthState(BaseModel):
    month: str
    status: str
    posted: dict[str, Numeral]
    invoices: Counter
    last_run: Counter | None
    sources: list[str]
    tariffs: list[str]
    by_charge: list[ChargeTotal]
    not_invoiced: dict[str, Numeral]
    next: str
    waiting: str


class Credit(BaseModel):
    shipper: str
    currency: str
    limit: Numeral
    in_open_auctions: Numeral
    won_not_invoiced: Numeral
    left: Numeral


class Invoice(BaseModel):
    number: str
    kind: str
    month: str
    operator: str
    shipper: str
    issued: str
    due: str
    net: Numeral
    vat: Numeral | None
    total: Numeral | None
    currency: str
    corrects: str | None
    status: str


class InvoiceInFull(Invoice):
    seller: str
    buyer: str
    reason: str
    run: Counter
    corrected_by: list[str]
    files: list[str]
    entries: list[Entry]


class Invoiced(Weighed):
    items: list[Invoice]
    new: list[str]


class Received(BaseModel):
    auctions: list[AuctionState] = Field(description="Each auction that the messages name, as it now stands.")
    new_runs: Counter = Field(description="The number of runs that were recorded, or would be.", examples=["7"])
    warnings: list[str]


class InvoiceAudit(BaseModel):
    agreeing: Counter
    differences: list[dict[str, str]]
    warnings: list[str]
