"""An invoice as a workbook: its heading, its lines and their calculation."""

from collections.abc import Sequence
from decimal import Decimal

from settlement.documents.invoices import Invoice
from settlement.documents.items import Item
from settlement.documents.spreadsheet import spreadsheet

_NAMES = ("month", "operator", "shipper", "charge", "booking", "point", "site", "direction", "detail")
_FIGURES = ("description", "quantity", "quantity_unit", "amount", "currency", "unit_price", "was", "now", "why")
_FACTS = ("kind", "number", "corrects", "reason", "month", "issued", "due", "currency")
_ADDRESS = ("name", "street", "postcode", "city", "country", "vat_id", "company_id")


def workbook(invoice: Invoice, items: Sequence[Item], notice: str) -> bytes:
    annex = [[n, item.description, *vars(step).values()] for n, item in enumerate(items, 1) for step in item.steps]
    sheets: dict[str, list[list[object]]] = {
        "Invoice": [["field", "value"], *_heading(invoice, notice)],
        "Lines": [[*_NAMES, *_FIGURES], *map(_line, items)],
        "Annex": [["item", "description", "step", "value", "unit", "formula", "source", "reading"], *annex],
    }
    return spreadsheet(sheets)


def _heading(invoice: Invoice, notice: str) -> list[list[object]]:
    facts: dict[str, object] = {"notice": notice} | {name: getattr(invoice, name) for name in _FACTS}
    for role, party in (("seller", invoice.seller), ("buyer", invoice.buyer)):
        facts |= {f"{role} {name}": getattr(party, name) for name in _ADDRESS}
    facts |= {"buyer reference": invoice.buyer.buyer_reference, "iban": invoice.seller.iban}
    facts |= {"net": Decimal(invoice.net), "vat": Decimal(invoice.vat), "total": Decimal(invoice.total)}
    facts |= {f"VAT {tax.category} {tax.rate}% {tax.reason}": Decimal(tax.tax) for tax in invoice.taxes}
    if home := invoice.home_vat:
        facts[f"VAT in {home.currency}, at {home.quoted}"] = Decimal(home.vat)
    return [[name, value] for name, value in facts.items() if value not in ("", None)]


def _line(item: Item) -> list[object]:
    figures = item.description, item.quantity, item.unit, item.amount, item.line.currency, item.unit_price
    history = (item.was.amount, item.now.amount, item.why) if item.why else ("", "", "")
    return [*(getattr(item.line, name) for name in _NAMES), *figures, *history]
