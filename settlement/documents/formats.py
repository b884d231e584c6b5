"""An invoice as printable HTML, as a workbook, and as EN 16931 UBL."""

import io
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
from settlement.ledger.files import Json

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
_SPREADSHEET_DIGITS = 15


def documents(invoice: Json) -> list[File]:
    sign = -1 if invoice["kind"] == "credit note" else 1  # UBL states a credit note's amounts as positive

    def signed(amount: str) -> str:
        return fixed(sign * Fraction(amount), 2)

    contents = {
        "html": _TEMPLATES.get_template("invoice.html").render(invoice, lines=invoice["items"]).encode(),
        "xlsx": _workbook(invoice),
        "xml": _TEMPLATES.get_template("invoice.xml").render(invoice, lines=invoice["items"], signed=signed).encode(),
    }
    return [File(f"{invoice['number']}.{suffix}", content) for suffix, content in contents.items()]


def _workbook(invoice: Json) -> bytes:
    def row(line: Json) -> list[Any]:
        return [Decimal(line[name]) if name in ("quantity", "amount") else line[name] for name in _LINES]

    heading = [[name, invoice[name]] for name in ("kind", "number", "corrects", "month", "issued", "due", "currency")]
    for role in ("seller", "buyer"):
        heading += [
            [f"{role} {name}", invoice[role][name]]
            for name in ("name", "street", "postcode", "city", "country", "vat_id")
        ]
    heading += [
        ["iban", invoice["seller"]["iban"]],
        *([name, Decimal(invoice[name])] for name in ("net", "vat", "total")),
    ]
    heading += [
        [f"VAT {tax['category']} {tax['rate']}% {tax['reason']}", Decimal(tax["tax"])] for tax in invoice["taxes"]
    ]
    annex = [
        [number, item["description"], *step.values()]
        for number, item in enumerate(invoice["items"], 1)
        for step in item["steps"]
    ]
    sheets: dict[str, list[list[Any]]] = {
        "Invoice": [["field", "value"], *(each for each in heading if each[1] not in ("", None))],
        "Lines": [list(_LINES), *(row(invoice | item) for item in invoice["items"])],
        "Annex": [["item", "description", "step", "value", "unit", "formula", "source", "reading"], *annex],
    }
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows)
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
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
