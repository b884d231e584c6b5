"""One issued document, and its files."""

from dataclasses import dataclass
from pathlib import Path

from auction.errors import NotFound
from auction.market.gasdays import Month, span_of
from auction.market.names import own_name
from auction.tables.files import File
from settlement.documents.formats import SUFFIXES
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.statement import Entry, each_entry
from settlement.services.access import LedgerAccess
from settlement.services.invoicing import folder
from settlement.services.invoicing.issued import IssuedInvoice, issued_for
from settlement.services.invoicing.issuing import Order
from settlement.services.invoicing.listing import Listed, as_listed
from settlement.services.record_kinds import INVOICE


@dataclass(frozen=True, kw_only=True)
class InvoiceInFull(Listed):
    seller: str
    buyer: str
    reason: str
    run: int
    corrected_by: list[str]
    files: list[str]
    entries: list[Entry]


def record_of(store: Store, number: str, shipper: str | None = None) -> Record:
    """With a `shipper`, another's is as good as none."""
    name = own_name(number)
    record = store.latest(INVOICE, name) or store.latest(INVOICE, name.upper())
    if not record or shipper not in (None, record.read(IssuedInvoice).shipper):
        raise NotFound("no such invoice", "`gascap invoices list` shows them", column="number", value=number)
    return record


def read_invoice(access: LedgerAccess, number: str, shipper: str | None = None) -> InvoiceInFull:
    with access.reading() as store:
        invoice = (record := record_of(store, number, shipper)).read(IssuedInvoice)
        issued, billed = issued_for(store, [Month.parse(invoice.month)]), set(invoice.entries)
        posted = each_entry(store.entries(month=invoice.month, shipper=invoice.shipper))
    return InvoiceInFull(
        **vars(next(each for each in as_listed(issued) if each.number == invoice.number)),
        seller=invoice.seller.name,
        buyer=invoice.buyer.name,
        reason=invoice.reason,
        run=record.run,
        corrected_by=[each.number for each in issued if each.corrects == invoice.number],
        files=[file.name for file in invoice.files],
        entries=[each for each in posted if int(each.entry) in billed],
    )


def invoice_file(access: LedgerAccess, number: str, suffix: str, shipper: str | None = None) -> File:
    with access.reading() as store:
        for file in record_of(store, number, shipper).read(IssuedInvoice).files:
            if file.name.endswith(f".{suffix}"):
                return store.files.file(file)
    raise NotFound("no such file", f"Use {' or '.join(SUFFIXES)}", column="form", value=suffix)


def invoice_files(access: LedgerAccess, order: Order, out: Path | None = None) -> list[File]:
    """Of all that were issued for the order's months."""
    with access.reading() as store:
        issued = (each for each in issued_for(store, order.months) if order.wants(each.operator, each.shipper))
        files = [store.files.file(file) for each in issued for file in each.files]
    if not files:
        raise NotFound(f"no such document is issued for {span_of(order.months)}", "`gascap invoices list` shows them")
    if out:
        folder.require_room(out, files)
        folder.write_out(out, files)
    return files
