"""Invoices from the ledger. Each is stored with its documents, so an issued invoice never changes."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np
import sqlalchemy as sa
from sqlmodel import col

from auction.basics import progress
from auction.basics.errors import Findings, InputError
from auction.basics.gasdays import DAY, Month, span_of
from auction.basics.names import fold
from auction.basics.numbers import fixed, rounded
from auction.pricing.rulebook import Rulebook
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents.formats import documents
from settlement.documents.parties import VAT, Parties, Party
from settlement.ledger import explaining
from settlement.ledger.book import Book, manifest_of, record
from settlement.ledger.manifest import Json
from settlement.ledger.tables import Record
from settlement.statement import KEYS, Explanation

COLUMNS = (
    "number",
    "kind",
    "month",
    "operator",
    "shipper",
    "issued",
    "due",
    "net",
    "vat",
    "total",
    "currency",
    "corrects",
    "new",
)
_USUAL_DUE_DAYS = 30
_INTEREST_VAT = ("E", "0", "Default interest is no consideration for a supply")


@dataclass(frozen=True)
class Request:
    months: Sequence[Month]
    parties: Parties
    issued: date
    operator: str | None
    shipper: str | None
    separate_services: bool

    def wants(self, operator: str, shipper: str) -> bool:
        return fold(self.operator or operator) == fold(operator) and self.shipper in (None, shipper)


def issued(book: Book, request: Request) -> list[Json]:
    days = col(Record.last_day).between(str(request.months[0].last), str(request.months[-1].last))
    found = (json.loads(each.content) for each in book.records("invoice", days))
    return [each for each in found if request.wants(each["operator"], each["shipper"])]


def issue(book: Book, request: Request, asked_by: str, findings: Findings) -> list[str]:
    """One document for each operator, shipper and month with entries that no invoice covers. Returns their numbers."""
    earlier = issued(book, request)
    posted = book.entries(month=span_of(request.months), shipper=request.shipper)
    posted = posted[posted.operator.test(lambda operator: fold(request.operator or operator) == fold(operator))]
    if not posted:
        raise InputError(
            f"the ledger has no such entries for {span_of(request.months)}", "Post them with `gascap settle`"
        )
    fresh = posted[~np.isin(posted.id, [number for each in earlier for number in each["entries"]])]
    for operator, shipper, _ in fresh.split("operator", "shipper"):
        with findings.gathering():
            request.parties.seller(operator)
        with findings.gathering():
            request.parties.buyer(shipper, operator)
    findings.raise_any()

    def document_of(each: Explanation) -> tuple[str, ...]:
        apart = request.separate_services and each.line["charge"] == "service"
        return (*(each.line[key] for key in KEYS[:3]), each.line["detail"] if apart else "")

    counted, new = dict[str, int](), list[Json]()
    for (_, operator, shipper, service), alike in groupby(
        sorted(explaining.explain(book, fresh), key=document_of), document_of
    ):
        progress.report(f"Invoicing {shipper}")
        parts = list(alike)
        seller, buyer = request.parties.seller(operator), request.parties.buyer(shipper, operator)
        counted[operator] = counted.get(operator, 0) + 1 if operator in counted else _count(book, operator) + 1
        invoice = _invoice(parts, seller, buyer, f"{seller['prefix'] or operator.upper()}-{counted[operator]:06}")
        if book.latest("invoice", invoice["number"]) or any(each["number"] == invoice["number"] for each in new):
            raise InputError(
                f"number {invoice['number']} is another operator's",
                "Give each its own prefix",
                file=request.parties.file,
            )
        corrected = {int(part.line["corrects"] or 0) for part in parts}
        same = [each for each in earlier if all(each[key] == invoice[key] for key in KEYS[:3])]
        same = [each for each in same if corrected & set(each["entries"])] or [
            e for e in same if not (service or e["service"])
        ]
        invoice |= {"corrects": same[-1]["number"] if same else None, "service": service}
        invoice |= _dates(invoice, request.issued, _terms(book, parts[-1].line), findings)
        files = [book.files.describe(file) for file in documents(invoice)]
        new.append({key: value for key, value in invoice.items() if key != "items"} | {"files": files})
    if new:
        days = [str(Month.parse(each["month"]).last) for each in new]
        records = [
            record("invoice", e["number"], e, contract=e["operator"], last_day=d)
            for e, d in zip(new, days, strict=True)
        ]
        manifest = {"documents": [each["files"] for each in new]}
        book.append("invoice", "", asked_by, manifest, months=span_of(request.months), records=records)
    return [each["number"] for each in new]


def _count(book: Book, operator: str) -> int:
    """Numbers are counted inside the writer's transaction, so they have no gaps."""
    query = sa.select(sa.func.count()).where(col(Record.kind) == "invoice", col(Record.contract) == operator)
    return book.connection.scalar(query) or 0


def _items(parts: Sequence[Explanation], buyer: Party) -> Iterator[Json]:
    """One for each line: its entries added up, with the derivation of the latest."""

    def line_of(part: Explanation) -> list[str]:
        return [part.line[key] for key in KEYS]

    category, reason = VAT[buyer["vat"]]
    for _, alike in groupby(sorted(parts, key=line_of), line_of):
        own = list(alike)
        line, (amount, quantity) = (
            own[-1].line,
            (sum(Fraction(part.line[name]) for part in own) for name in ("amount", "quantity")),
        )
        vat = (
            _INTEREST_VAT
            if line["charge"] == "default_interest"
            else (category, buyer["vat_rate"], reason and (buyer["vat_reason"] or reason))
        )
        steps = list(map(vars, own[-1].steps))
        if len(own) > 1:
            entries = " + ".join(f"{part.line['amount']} (entry {part.line['entry']})" for part in own)
            steps.append(
                dict.fromkeys(steps[0], "")
                | {"label": "On this document", "value": fixed(Fraction(amount), 2), "formula": entries}
            )
        if amount or quantity:
            yield {name: line[name] for name in (*KEYS[3:10], "product")} | {
                "description": _description(line),
                "quantity": fixed(Fraction(quantity), 3),
                "amount": fixed(Fraction(amount), 2),
                "vat": dict(zip(("category", "rate", "reason"), vat, strict=True)),
                "steps": steps,
            }


def _description(line: dict[str, Any]) -> str:
    """Article 43(2) wants capacity shown by direction and by type of product."""
    words = f"{line['direction']} {line['charge']}".strip().replace("_", " ").capitalize()
    product = line["product"] and f"{line['product'].replace('_', '-')} product"
    place = " ".join(filter(None, (line["point"], line["site"])))
    return ", ".join(
        filter(None, (words, product, place, line["booking"] and f"booking {line['booking']}", line["detail"]))
    )


def _invoice(parts: Sequence[Explanation], seller: Party, buyer: Party, number: str) -> Json:
    items, bases = list(_items(parts, buyer)), dict[tuple[str, str], Json]()
    for item in items:
        base = bases.setdefault((item["vat"]["category"], item["vat"]["rate"]), item["vat"] | {"base": Fraction(0)})
        base["base"] += Fraction(item["amount"])
    taxes = [base | {"tax": rounded(base["base"] * Fraction(base["rate"]) / 100, 2)} for base in bases.values()]
    net, vat = (sum((each[name] for each in taxes), Fraction(0)) for name in ("base", "tax"))
    return {name: parts[0].line[name] for name in (*KEYS[:3], "currency")} | {
        "number": number,
        "kind": "credit note" if net + vat < 0 else "invoice",
        "seller": seller,
        "buyer": buyer,
        "items": items,
        "taxes": [each | {name: fixed(each[name], 2) for name in ("base", "tax")} for each in taxes],
        "net": fixed(net, 2),
        "vat": fixed(vat, 2),
        "total": fixed(net + vat, 2),
        "entries": [int(part.line["entry"]) for part in parts],
    }


def _terms(book: Book, line: dict[str, Any]) -> InvoiceTerms | None:
    """From the tariff that the entry's run stored."""
    manifest = manifest_of(book.run(int(line["run"])))
    sources = [source[layer] for source in manifest.get("sources", ()) for layer in ("own", "given")]
    shipped, *layers = manifest.get("posting_layers") or [manifest["shipped"], *sources, manifest["given"]]
    tariffs = Rulebook.of(
        book.files.layer(shipped), *(book.files.layer(each | {"indices": []}) for each in layers)
    ).tariffs
    return tariffs.operator(line["operator"]).nearest(Month.parse(line["month"]).last).invoice


def _dates(invoice: Json, issued: date, terms: InvoiceTerms | None, findings: Findings) -> Json:
    """A claim arises at the month's end, or with a separate service. A correction's term runs from its issue."""
    month, days = Month.parse(invoice["month"]), DAY * (terms.due_days if terms else _USUAL_DUE_DAYS)
    claim = date.fromisoformat(invoice["service"][:10]) if invoice["service"] else month.last
    due = claim + days
    if invoice["corrects"]:
        due = max(issued, claim) + days
    elif not invoice["service"] and month.number == 1 and days.days <= _USUAL_DUE_DAYS:
        due = min(due, (month + 1).last)  # January's is due on the last day of February
    if terms and not invoice["corrects"] and issued > claim + DAY * terms.issue_within_days:
        findings.warn(f"Invoices for {month} are issued after the {terms.issue_within_days} days of {terms.paragraph}.")
    return {"issued": str(issued), "due": str(due), "first": str(month.first), "last": str(month.last)}
