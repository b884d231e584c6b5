"""The documents of one command: numbered, checked, and then stored and written out, or only drafted."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path

from auction.errors import InputError
from auction.exact.numbers import decimal
from auction.market.gasdays import Month, span_of
from auction.market.names import own_name
from auction.tables.files import File
from settlement.documents.formats import DRAFT, documents
from settlement.documents.invoices import Invoice
from settlement.documents.items import Item
from settlement.documents.parties import Party, read_parties
from settlement.documents.vat import total_of
from settlement.ledger.manifests import InvoiceManifest
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Changes
from settlement.services.access import LedgerAccess
from settlement.services.invoicing import folder, parties
from settlement.services.invoicing.issued import IssuedInvoice, Numbers
from settlement.services.seals import seal_of


@dataclass(frozen=True, kw_only=True)
class Issue:
    """How documents are to be issued."""

    issued: date
    today: date
    parties: File | None = None
    reason: str = ""
    out: Path | None = None
    preview: bool = False

    def __post_init__(self) -> None:
        own_name(self.reason)  # it goes into XML and a workbook, which hold no control characters

    def opening(self, access: LedgerAccess) -> AbstractContextManager[Store]:
        access.require_ledger()
        return access.reading() if self.preview else access.writing()


@dataclass(frozen=True)
class Invoiced:
    invoices: list[IssuedInvoice]  # the earlier ones that were asked for again, and then the new ones
    documents: list[File]
    new: list[str]
    doubts: list[Doubt] = field(default_factory=list)

    def seal(self) -> str:
        drawn_up = [
            each.model_dump(exclude={"files"}) | {"number": each.number.removeprefix(DRAFT)}
            for each in self.invoices
            if each.number in self.new
        ]
        return seal_of(Changes.empty(), self.doubts, drawn_up)

    def written_to(self, out: Path | None) -> "Invoiced":
        if out:
            folder.write_out(out, self.documents)
        return self


class Batch:
    def __init__(self, access: LedgerAccess, store: Store, issue: Issue) -> None:
        self._access, self._store, self._issue = access, store, issue
        self._given = read_parties(issue.parties, access.findings) if issue.parties else []
        self.parties, self._party_records = parties.parties_with(store, self._given, access.findings)
        self._numbers, self.new = Numbers(store), list[IssuedInvoice]()

    def number(self, operator: str, seller: Party) -> str:
        return DRAFT * self._issue.preview + self._numbers.next(operator, seller)

    def check_date(self, month: str, corrected: Invoice | None) -> None:
        issued, remedy = self._issue.issued, "Give a later day with --issued"
        if issued < Month.parse(month).first:
            raise InputError(f"a document for {month} cannot be dated before that month, on {issued}", remedy)
        if corrected and str(issued) < corrected.issued:
            problem = f"{corrected.number} was issued on {corrected.issued}, so it cannot be corrected on {issued}"
            raise InputError(problem, remedy)

    def add(self, invoice: Invoice, items: Sequence[Item]) -> None:
        files = documents(invoice, items, draft=self._issue.preview)
        self.new.append(IssuedInvoice(**vars(invoice), files=list(map(self._store.files.describe, files))))

    def finish(self, months: Sequence[Month], again: Sequence[IssuedInvoice], doubts: Sequence[Doubt]) -> Invoiced:
        """The documents `again` are written out once more, unless this is a preview."""
        store, issue = self._store, self._issue
        invoices = self.new if issue.preview else [*again, *self.new]
        files = [store.files.file(file) for each in invoices for file in each.files]
        if issue.out:
            folder.require_room(issue.out, files)
        for error in (error for row in self._given for error in row.rejections()):
            self._access.findings.warn(f"{error} No document can name this party until then.")
        doubts = [*doubts, *parties.doubts_about(self.new), *self._dated_ahead()]
        manifest = InvoiceManifest(documents=[each.files for each in self.new], reason=issue.reason)
        if issue.parties and self._party_records:
            manifest.parties = store.files.describe(issue.parties)
        done = Invoiced(invoices, files, [each.number for each in self.new], doubts)
        self._access.require_as_previewed(done.seal)
        self._access.weigh(doubts, manifest)
        records = [*(each.record() for each in self.new), *self._party_records]
        if records and not issue.preview:
            kind, span = ("invoice", span_of(months)) if self.new else ("parties", "")
            store.append(kind, "", manifest, months=span, records=records)
        return done

    def _dated_ahead(self) -> Iterator[Doubt]:
        if self.new and self._issue.issued > self._issue.today:
            text = f"The date of issue, {self._issue.issued}, is still to come. No correction can be dated before it"
            yield Doubt.of("dated_ahead", text, {}, {})


def totals_of(invoices: Sequence[Invoice]) -> dict[str, Decimal]:
    """With VAT, by currency."""
    currencies = sorted({each.currency for each in invoices})
    return {
        currency: decimal(total_of(each.total for each in invoices if each.currency == currency), 2)
        for currency in currencies
    }
