"""Issuing invoices from the ledger. Each is stored with its documents, so an issued invoice never changes."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

import numpy as np
import sqlalchemy as sa
from sqlmodel import col

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.rows import Rows
from auction.market.gasdays import Month, span_of
from auction.market.names import fold
from auction.pricing.rulebook import Rulebook
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents import invoices
from settlement.documents.formats import documents
from settlement.documents.parties import Parties
from settlement.ledger.files import Json, layers_in
from settlement.ledger.store import Book, NewRecord, manifest_of, record
from settlement.ledger.tables import Record
from settlement.model.statement import Explanation
from settlement.services import explaining

_WHOSE = ("month", "operator", "shipper")
COLUMNS = ("number", "kind", *_WHOSE, "issued", "due", "net", "vat", "total", "currency", "corrects", "new")


@dataclass(frozen=True)
class Request:
    months: Sequence[Month]
    parties: Parties
    issued: date
    operator: str | None
    shipper: str | None
    separate_services: bool

    def wants_operator(self, operator: str) -> bool:
        return fold(self.operator or operator) == fold(operator)


def issued(book: Book, request: Request) -> list[Json]:
    days = col(Record.last_day).between(str(request.months[0].last), str(request.months[-1].last))
    found = (json.loads(each.content) for each in book.records("invoice", days))
    return [
        each
        for each in found
        if request.wants_operator(each["operator"]) and request.shipper in (None, each["shipper"])
    ]


def issue(book: Book, request: Request, asked_by: str, findings: Findings) -> list[str]:
    """Invoice the entries that no invoice covers yet, and return the new numbers."""
    earlier, counts = issued(book, request), _counts(book)
    new: dict[str, Json] = {}
    for service, entries in _by_document(book, _uninvoiced(book, request, earlier, findings), request):
        operator, shipper = entries[0].line["operator"], entries[0].line["shipper"]
        progress.report(f"Invoicing {shipper}")
        seller = request.parties.seller(operator)
        counts[operator] += 1
        number = f"{seller['prefix'] or operator.upper()}-{counts[operator]:06}"
        if number in new or book.latest("invoice", number):
            raise InputError(f"{number} is another operator's", "Give each its own prefix", file=request.parties.file)
        invoice = invoices.draw_up(entries, seller, request.parties.buyer(shipper, operator))
        invoice |= {"number": number, "service": service, "corrects": _corrected(entries, service, earlier)}
        invoice |= invoices.dates(invoice, request.issued, _terms(book, entries[-1]), findings)
        invoice["files"] = [book.files.describe(file) for file in documents(invoice)]
        new[number] = {name: value for name, value in invoice.items() if name != "items"}
    if new:
        manifest, records = {"documents": [each["files"] for each in new.values()]}, list(map(_record, new.values()))
        book.append("invoice", "", asked_by, manifest, months=span_of(request.months), records=records)
    return list(new)


def _uninvoiced(book: Book, request: Request, earlier: Sequence[Json], findings: Findings) -> Rows:
    months = span_of(request.months)
    posted = book.entries(month=months, shipper=request.shipper)
    if not (posted := posted[posted.operator.test(request.wants_operator)]):
        raise InputError(f"the ledger has no such entries for {months}", "Post them with `gascap settle`")
    fresh = posted[~np.isin(posted.id, [number for each in earlier for number in each["entries"]])]
    for operator, shipper, _ in fresh.split("operator", "shipper"):
        with findings.gathering():
            request.parties.seller(operator)
        with findings.gathering():
            request.parties.buyer(shipper, operator)
    findings.raise_any()
    return fresh


def _by_document(book: Book, entries: Rows, request: Request) -> Iterator[tuple[str, list[Explanation]]]:
    """Each document's entries, and the service that it is for if that is invoiced apart."""

    def document(entry: Explanation) -> tuple[str, ...]:
        apart = request.separate_services and entry.line["charge"] == "service"
        return (*(entry.line[name] for name in _WHOSE), entry.line["detail"] if apart else "")

    for key, own in groupby(sorted(explaining.explain(book, entries), key=document), document):
        yield key[-1], list(own)


def _counts(book: Book) -> Counter[str]:
    """Invoices so far, by operator. They are counted inside the writer's transaction, so numbers have no gaps."""
    query = sa.select(col(Record.contract), sa.func.count()).where(col(Record.kind) == "invoice")
    counted = book.connection.execute(query.group_by(col(Record.contract))).all()
    return Counter({row[0]: row[1] for row in counted})


def _corrected(entries: Sequence[Explanation], service: str, earlier: Sequence[Json]) -> str | None:
    """The latest document with an entry that these correct, else the month's latest."""
    same = [each for each in earlier if all(each[name] == entries[0].line[name] for name in _WHOSE)]
    corrects = {int(entry.line["corrects"] or 0) for entry in entries}
    found = [each for each in same if corrects & set(each["entries"])]
    found = found or [each for each in same if not service and not each["service"]]
    return found[-1]["number"] if found else None


def _terms(book: Book, entry: Explanation) -> InvoiceTerms | None:
    """From the tariffs that the entry's run stored."""
    layers = layers_in(manifest_of(book.run(int(entry.line["run"]))))
    tariffs = Rulebook.of(*(book.files.layer(layer | {"indices": []}) for layer in layers)).tariffs
    return tariffs.operator(entry.line["operator"]).nearest(Month.parse(entry.line["month"]).last).invoice


def _record(invoice: Json) -> NewRecord:
    last_day = str(Month.parse(invoice["month"]).last)
    return record("invoice", invoice["number"], invoice, contract=invoice["operator"], last_day=last_day)
