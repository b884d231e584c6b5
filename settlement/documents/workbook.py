"""An invoice as a workbook: its heading, its lines and their calculation."""

import io
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from auction.tables.writer import FORMULA_STARTS
from settlement.documents.invoices import Invoice
from settlement.documents.items import Item

_NAMES = ("month", "operator", "shipper", "charge", "booking", "point", "site", "direction", "detail")
_FIGURES = ("description", "quantity", "quantity_unit", "amount", "currency", "unit_price", "was", "now", "why")
_FACTS = ("kind", "number", "corrects", "reason", "month", "issued", "due", "currency")
_ADDRESS = ("name", "street", "postcode", "city", "country", "vat_id", "company_id")
_SPREADSHEET_DIGITS = 15


def workbook(invoice: Invoice, items: Sequence[Item], notice: str) -> bytes:
    annex = [[n, item.description, *vars(step).values()] for n, item in enumerate(items, 1) for step in item.steps]
    sheets: dict[str, list[list[object]]] = {
        "Invoice": [["field", "value"], *_heading(invoice, notice)],
        "Lines": [[*_NAMES, *_FIGURES], *map(_line, items)],
        "Annex": [["item", "description", "step", "value", "unit", "formula", "source", "reading"], *annex],
    }
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows)
    book.save(buffer)
    return buffer.getvalue()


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


def _fill(sheet: Any, rows: list[list[object]]) -> None:
    for number, row in enumerate(rows, 1):
        for position, value in enumerate(row, 1):
            too_long = isinstance(value, Decimal) and len(value.as_tuple().digits) > _SPREADSHEET_DIGITS
            cell = sheet.cell(number, position, str(value) if too_long else None if value == "" else value)
            if isinstance(cell.value, str):
                cell.data_type = "s"  # or openpyxl would store text that starts with = as a formula
                cell.quotePrefix = cell.value.startswith(FORMULA_STARTS)
            elif isinstance(value, Decimal):
                cell.number_format = "#,##0." + "0" * len(f"{value:f}".partition(".")[2])
    for position, cell in enumerate(sheet[1], 1):
        cell.font = Font(bold=True)
        widest = max(len(str(row[position - 1])) for row in rows)
        sheet.column_dimensions[get_column_letter(position)].width = min(widest, 60) + 5
    sheet.freeze_panes = "A2"
