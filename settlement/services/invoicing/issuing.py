"""Issuing invoices from the ledger. Each is stored with its documents, so an issued invoice never changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

import numpy as np

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.labels import Groups
from auction.market.gasdays import Month, span_of
from auction.market.names import fold
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.files import File
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents.formats import documents
from settlement.documents.invoices import Heading, Invoice, draw_up, due_day
from settlement.documents.parties import Parties
from settlement.ledger import integrity
from settlement.ledger.manifests import InvoiceManifest, StoredFile
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.lines import Entries
from settlement.model.statement import Entry, ExplainedEntry
from settlement.services.access import LedgerAccess
from settlement.services.explaining import derivations
from settlement.services.listings import entries_matching
from settlement.services.recomputing import layers_behind


@dataclass(frozen=True)
class Order:
    """What is to be invoiced, and how."""

    months: Sequence[Month]
    parties: Parties
    issued: date
    operator: str | None
    shipper: str | None
    separate_services: bool

    def wants_operator(self, operator: str) -> bool:
        return fold(self.operator or operator) == fold(operator)


class IssuedInvoice(Invoice):
    files: list[StoredFile]


@dataclass(frozen=True)
class Invoiced:
    """All the invoices of the months, with their documents, and the numbers of those that are new."""

    invoices: list[IssuedInvoice]
    documents: list[File]
    new: list[str]


def invoice(access: LedgerAccess, order: Order) -> Invoiced:
    """Invoice the entries that no invoice covers yet."""
    access.require_ledger()
    with access.writing() as store:
        every = issued_for(store, order.months)
        earlier = [
            each for each in every if order.wants_operator(each.operator) and order.shipper in (None, each.shipper)
        ]
        if new := _drawn_up(store, order, earlier, access.findings):
            manifest = InvoiceManifest(documents=[each.files for each in new])
            records = [Record("invoice", each.number, canonical(each), each.operator, "", each.last) for each in new]
            store.append("invoice", "", manifest, months=span_of(order.months), records=records)
        files = [store.files.file(file) for each in earlier + new for file in each.files]
    return Invoiced(earlier + new, files, [each.number for each in new])


def issued_for(store: Store, months: Sequence[Month]) -> list[IssuedInvoice]:
    return [record.read(IssuedInvoice) for record in store.records("invoice", ending=(months[0].last, months[-1].last))]


def _drawn_up(store: Store, order: Order, earlier: Sequence[Invoice], findings: Findings) -> list[IssuedInvoice]:
    counts = Counter(store.count_by_contract("invoice"))  # inside the writer's transaction, so numbers have no gaps
    new: dict[str, IssuedInvoice] = {}
    for service, entries in _by_document(store, _uninvoiced(store, order, earlier, findings), order):
        line = entries[-1].line
        progress.report(f"Invoicing {line.shipper}")
        seller, buyer = order.parties.seller(line.operator), order.parties.buyer(line.shipper, line.operator)
        counts[line.operator] += 1
        number = f"{seller.prefix or line.operator.upper()}-{counts[line.operator]:06}"
        if number in new or store.latest("invoice", number):
            raise InputError(f"{number} is another operator's", "Give each its own prefix", file=order.parties.file)
        corrects = _corrected([each.line for each in entries], service, earlier)
        due = due_day(Month.parse(line.month), service, order.issued, bool(corrects), _terms(store, line), findings)
        heading = Heading(number=number, service=service, corrects=corrects, issued=str(order.issued), due=str(due))
        drawn, items = draw_up(entries, heading, seller, buyer)
        new[number] = IssuedInvoice(**vars(drawn), files=list(map(store.files.describe, documents(drawn, items))))
    return list(new.values())


def _uninvoiced(store: Store, order: Order, earlier: Sequence[Invoice], findings: Findings) -> Entries:
    posted = entries_matching(store, months := span_of(order.months), None, shipper=order.shipper)
    integrity.require_months_intact(store, order.months, posted)
    if not (posted := posted[posted.operator.test(order.wants_operator)]):
        raise InputError(f"the ledger has no such entries for {months}", "Post them with `gascap settle`")
    fresh = posted[~np.isin(posted.entry, [number for each in earlier for number in each.entries])]
    for row in Groups(fresh.operator, fresh.shipper).first.tolist():
        with findings.gathering():
            order.parties.seller(fresh.operator.item(row))
        with findings.gathering():
            order.parties.buyer(fresh.shipper.item(row), fresh.operator.item(row))
    findings.raise_any()
    return fresh


def _by_document(store: Store, entries: Entries, order: Order) -> Iterator[tuple[str, list[ExplainedEntry]]]:
    """Each document's entries, and the service that it is for if that is invoiced apart."""

    def document(entry: ExplainedEntry) -> tuple[str, ...]:
        line = entry.line
        apart = order.separate_services and line.charge == "service"
        return line.month, line.operator, line.shipper, line.detail if apart else ""

    for key, own in groupby(sorted(derivations(store, entries), key=document), document):
        yield key[-1], list(own)


def _corrected(entries: Sequence[Entry], service: str, earlier: Sequence[Invoice]) -> str | None:
    """The latest document with an entry that these correct, else the month's latest."""
    whose = entries[0].month, entries[0].operator, entries[0].shipper
    same = [each for each in earlier if (each.month, each.operator, each.shipper) == whose]
    corrects = {int(entry.corrects or 0) for entry in entries}
    found = [each for each in same if corrects & set(each.entries)]
    found = found or [each for each in same if not service and not each.service]
    return found[-1].number if found else None


def _terms(store: Store, entry: Entry) -> InvoiceTerms | None:
    """From the tariffs that the entry's run stored."""
    layers = layers_behind(store, store.run(int(entry.run)), entry.month)
    tariffs = Rulebook.of(*(Layer(store.files.layer(layer).tariffs) for layer in layers)).tariffs
    return tariffs.operator(entry.operator).nearest(Month.parse(entry.month).last).invoice
