"""What a run stores besides its entries and records: the files that it read, and what it found."""

from pydantic import BaseModel

from auction.clearing.reports import RoundReport, Summary
from settlement.model.doubts import Doubt


class StoredFile(BaseModel):
    name: str
    sha256: str
    style: dict[str, str]  # the options that it was read with


class StoredLayer(BaseModel):
    tariffs: list[StoredFile]
    indices: list[StoredFile]
    revising: bool = False


class StoredSource(BaseModel):
    name: str
    tables: list[StoredFile]
    own: StoredLayer
    given: StoredLayer
    adds: bool = False


class Manifest(BaseModel):
    revision: int = 1  # of the rules that made the run; the first release recorded none
    warnings: list[str] = []
    doubts: list[Doubt] = []  # that it went ahead in spite of
    reason: str = ""
    moved: dict[str, str] = {}  # by currency


class SettleManifest(Manifest):
    sources: list[StoredSource]
    months: dict[str, list[int]]  # each month's sources, by their positions
    shipped: StoredLayer
    given: StoredLayer
    # Each month's tariffs and index files. Format 0001 has none: its runs took them from the sources and `given`.
    rules: dict[str, list[StoredLayer]] | None = None
    counts: dict[str, int] = {}
    tables: dict[str, list[str]] = {}  # that had rows in each month's sources
    overlaps: list[str] = []  # between sources, so that the next run doubts only new ones
    repeats: bool = False  # whether it found everything as the last run left it

    def sources_of(self, month: object) -> list[StoredSource]:
        return [self.sources[position] for position in self.months[str(month)]]

    def layers(self, month: object) -> list[StoredLayer]:
        """The files that a month's tariffs come from, the shipped ones first."""
        if self.rules is not None:
            return [self.shipped, *self.rules[str(month)]]
        return [
            self.shipped,
            *(layer for each in self.sources_of(month) for layer in (each.own, each.given)),
            self.given,
        ]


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
    # For the months that only its contracts' earlier wins reach. Format 0001 priced those under `posting_layers` too.
    month_layers: dict[str, list[StoredLayer]] = {}
    pending: list[Pending] = []

    def posted_under(self, month: object) -> list[StoredLayer]:
        return self.month_layers.get(str(month), self.posting_layers)


class CancelManifest(SettleManifest):
    """Its `months` are those that it settled whole. In the `others` it posts as a close does."""

    others: dict[str, list[StoredLayer]]  # with the files that price the remaining wins there
    bookings: list[dict[str, str]]  # that it cancels


class UndoManifest(Manifest):
    undoes: list[int]  # the run, and any that only repeated it


class FilesManifest(Manifest):
    added: list[StoredFile]


class InputManifest(Manifest):
    rows: int = 0
    withdrawn: str = ""


class InvoiceManifest(Manifest):
    documents: list[list[StoredFile]]
    parties: StoredFile | None = None  # where it changed those that stood
