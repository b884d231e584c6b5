"""An invoice as printable HTML, as a workbook, and as EN 16931 UBL."""

import io
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import jinja2
import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from auction.exact.numbers import fixed
from auction.tables.files import File
from auction.tables.writer import FORMULA_STARTS
from settlement.documents.invoices import Invoice, Item

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("settlement.documents"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["grouped"] = lambda number: f"{Decimal(number):,f}"
_LINES = (
    *("month", "operator", "shipper", "charge", "booking", "point", "site", "direction", "detail"),
    *("description", "quantity", "quantity_unit", "amount", "currency"),
)
_ADDRESS = ("name", "street", "postcode", "city", "country", "vat_id")
_SPREADSHEET_DIGITS = 15


def documents(invoice: Invoice, items: Sequence[Item]) -> list[File]:
    sign = -1 if invoice.kind == "credit note" else 1  # UBL states a credit note's amounts as positive

    def signed(amount: str) -> str:
        return fixed(sign * Fraction(amount), 2)

    contents = {
        "html": _TEMPLATES.get_template("invoice.html").render(vars(invoice), items=items).encode(),
        "xlsx": _workbook(invoice, items),
        "xml": _TEMPLATES.get_template("invoice.xml").render(vars(invoice), items=items, signed=signed).encode(),
    }
    return [File(f"{invoice.number}.{suffix}", content) for suffix, content in contents.items()]


def _heading(invoice: Invoice) -> list[list[object]]:
    facts = {
        name: getattr(invoice, name) for name in ("kind", "number", "corrects", "month", "issued", "due", "currency")
    }
    for role, party in (("seller", invoice.seller), ("buyer", invoice.buyer)):
        facts |= {f"{role} {name}": getattr(party, name) for name in _ADDRESS}
    facts |= {"iban": invoice.seller.iban}
    facts |= {"net": Decimal(invoice.net), "vat": Decimal(invoice.vat), "total": Decimal(invoice.total)}
    facts |= {f"VAT {tax.category} {tax.rate}% {tax.reason}": Decimal(tax.tax) for tax in invoice.taxes}
    return [[name, value] for name, value in facts.items() if value not in ("", None)]


def _workbook(invoice: Invoice, items: Sequence[Item]) -> bytes:
    lines = [[(vars(item.line) | vars(item))[name] for name in _LINES] for item in items]
    annex = [[n, item.description, *vars(step).values()] for n, item in enumerate(items, 1) for step in item.steps]
    sheets: dict[str, list[list[object]]] = {
        "Invoice": [["field", "value"], *_heading(invoice)],
        "Lines": [list(_LINES), *lines],
        "Annex": [["item", "description", "step", "value", "unit", "formula", "source", "reading"], *annex],
    }
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows)
    book.save(buffer)
    return buffer.getvalue()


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
