"""What an invoice says: its items, its VAT and its dates."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import Any

from auction.errors import Findings
from auction.exact.derivation import Step
from auction.exact.numbers import fixed, rounded
from auction.market.gasdays import DAY, Month
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents.parties import VAT, Party
from settlement.ledger.files import Json
from settlement.model.statement import KEYS, Explanation

_USUAL_DUE_DAYS = 30
_INTEREST_VAT = {"category": "E", "rate": "0", "reason": "Default interest is no consideration for a supply"}


def draw_up(entries: Sequence[Explanation], seller: Party, buyer: Party) -> Json:
    """From one operator's entries for one shipper and month. It still needs its number and its dates."""

    def line_of(entry: Explanation) -> list[str]:
        return [entry.line[key] for key in KEYS]

    items = [_item(list(own), buyer) for _, own in groupby(sorted(entries, key=line_of), line_of)]
    items = [item for item in items if Fraction(item["amount"]) or Fraction(item["quantity"])]
    taxes = _taxes(items)
    net, vat = (_total(taxes, name) for name in ("base", "tax"))
    return {name: entries[0].line[name] for name in ("month", "operator", "shipper", "currency")} | {
        "kind": "credit note" if net + vat < 0 else "invoice",
        "seller": seller,
        "buyer": buyer,
        "items": items,
        "taxes": taxes,
        "net": fixed(net, 2),
        "vat": fixed(vat, 2),
        "total": fixed(net + vat, 2),
        "entries": [int(entry.line["entry"]) for entry in entries],
    }


def _total(rows: Sequence[Json], name: str) -> Fraction:
    return sum((Fraction(row[name]) for row in rows), Fraction(0))


def _item(entries: list[Explanation], buyer: Party) -> Json:
    """One line's entries added up, with the derivation of the latest."""
    lines, steps = [entry.line for entry in entries], entries[-1].steps
    line, amount = lines[-1], fixed(_total(lines, "amount"), 2)
    if len(lines) > 1:
        parts = " + ".join(f"{each['amount']} (entry {each['entry']})" for each in lines)
        steps += (Step("On this document", amount, line["currency"], parts),)
    category, reason = VAT[buyer["vat"]]
    vat = {"category": category, "rate": buyer["vat_rate"], "reason": reason and (buyer["vat_reason"] or reason)}
    return {name: line[name] for name in KEYS} | {
        "description": _description(line),
        "quantity": fixed(_total(lines, "quantity"), 3),
        "amount": amount,
        "vat": _INTEREST_VAT if line["charge"] == "default_interest" else vat,
        "steps": list(map(vars, steps)),
    }


def _description(line: dict[str, Any]) -> str:
    """Article 43(2) of the Slovenian act wants capacity shown by direction and by type of product."""
    parts = (
        f"{line['direction']} {line['charge']}".strip().replace("_", " ").capitalize(),
        line["product"] and f"{line['product'].replace('_', '-')} product",
        f"{line['point']} {line['site']}".strip(),
        line["booking"] and f"booking {line['booking']}",
        line["detail"],
    )
    return ", ".join(filter(None, parts))


def _taxes(items: Sequence[Json]) -> list[Json]:
    """VAT is worked out once for each category and rate, on the sum of its items."""
    alike: dict[tuple[str, str], list[Json]] = {}
    for item in items:
        alike.setdefault((item["vat"]["category"], item["vat"]["rate"]), []).append(item)
    taxes = []
    for (_, rate), own in alike.items():
        base = _total(own, "amount")
        taxes.append(own[0]["vat"] | {"base": fixed(base, 2), "tax": fixed(rounded(base * Fraction(rate) / 100, 2), 2)})
    return taxes


def dates(invoice: Json, issued: date, terms: InvoiceTerms | None, findings: Findings) -> Json:
    """A claim arises at the month's end, or with a separate service. A correction's term runs from its issue."""
    month, days = Month.parse(invoice["month"]), terms.due_days if terms else _USUAL_DUE_DAYS
    claim = date.fromisoformat(invoice["service"][:10]) if invoice["service"] else month.last
    due = claim + DAY * days
    if invoice["corrects"]:
        due = max(issued, claim) + DAY * days
    elif not invoice["service"] and month.number == 1 and days <= _USUAL_DUE_DAYS:
        due = min(due, (month + 1).last)  # January's is due on the last day of February
    if terms and not invoice["corrects"] and issued > claim + DAY * terms.issue_within_days:
        findings.warn(f"Invoices for {month} are issued after the {terms.issue_within_days} days of {terms.paragraph}.")
    return {"issued": str(issued), "due": str(due), "first": str(month.first), "last": str(month.last)}
