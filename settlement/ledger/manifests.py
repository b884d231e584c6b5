"""What a run stores besides its entries and records: the files that it read, and what it found."""

from pydantic import BaseModel

from auction.clearing.reports import RoundReport, Summary


class StoredFile(BaseModel):
    name: str
    sha256: str
    style: dict[str, str]  # the options that it was read with


class StoredLayer(BaseModel):
    tariffs: list[StoredFile]
    indices: list[StoredFile]


class StoredSource(BaseModel):
    name: str
    tables: list[StoredFile]
    own: StoredLayer
    given: StoredLayer


class Manifest(BaseModel):
    revision: int = 1  # of the rules that made the run; the first release recorded none
    warnings: list[str] = []


class SettleManifest(Manifest):
    sources: list[StoredSource]
    months: dict[str, list[int]]  # each month's sources, by their positions
    shipped: StoredLayer
    given: StoredLayer
    counts: dict[str, int] = {}

    def sources_of(self, month: object) -> list[StoredSource]:
        return [self.sources[position] for position in self.months[str(month)]]

    def layers(self) -> list[StoredLayer]:
        """The tariff and index files that it posted under, the shipped ones first."""
        return [self.shipped, *(layer for source in self.sources for layer in (source.own, source.given)), self.given]


class Pending(BaseModel):
    """A month of a contract that cannot be priced yet, and why."""

    month: str
    operator: str
    shipper: str
    reason: str


class AuctionManifest(Manifest):
    terms: dict[str, object]  # the auction's file, less its rounds
    layers: list[StoredLayer]  # that it is priced under
    round: RoundReport | None
    summary: Summary
    posting_layers: list[StoredLayer] = []  # that its close posted under
    pending: list[Pending] = []


class InputManifest(Manifest):
    rows: int = 0
    withdrawn: str = ""


class InvoiceManifest(Manifest):
    documents: list[list[StoredFile]]
