"""An OpenDocument spreadsheet."""

from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from auction.errors import InputError
from auction.tables.workbooks.cells import Sheets, check_size, holds_error, moment_text, number_text

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_SPACES = 1_000


def read(content: bytes) -> Sheets:
    tables = ElementTree.fromstring(content, forbid_dtd=True).iter(f"{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): _rows(table) for table in tables}


def _rows(table: Element) -> list[list[str]]:
    """A run of empty rows or cells is stored as a count, which at a sheet's edge runs to a million."""
    title, rows, empty = table.get(f"{_TABLE}name", ""), list[list[str]](), 0
    for element in table.iter(f"{_TABLE}table-row"):
        count = int(element.get(f"{_TABLE}number-rows-repeated", 1))
        if cells := _cells(element, title, len(rows) + empty + 1):
            check_size(title, len(cells), rows, empty + count)
            rows += [[]] * empty + [cells] * count
        empty = 0 if cells else empty + count
    return rows


def _cells(row: Element, title: str, number: int) -> list[str]:
    cells, empty = list[str](), 0
    for element in row:
        count = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _text(element, f"{len(cells) + empty + 1} of row {number}"):
            check_size(title, len(cells) + empty + count, ())
            cells += [""] * empty + [text] * count
        empty = 0 if text else empty + count
    return cells


def _text(cell: Element, place: str) -> str:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    shown = "\n".join("".join(_parts(each)) for each in paragraphs)
    if cell.get(_LIBREOFFICE_TYPE) == "error" or (cell.get(f"{_TABLE}formula") and shown.startswith(("#", "Err:"))):
        raise holds_error(place, shown)
    if cell.get(f"{_TABLE}formula") and not kind and not paragraphs:
        raise InputError(
            "a formula has no stored result", "Open the workbook and save it again", column=f"cell {place}"
        )
    if kind in ("float", "currency", "percentage"):
        return number_text(float(cell.get(f"{_OFFICE}value", "")), kind == "percentage")
    if kind == "date":
        return moment_text(datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")))
    return cell.get(f"{_OFFICE}boolean-value", "") if kind == "boolean" else cell.get(f"{_OFFICE}string-value") or shown


def _parts(element: Element) -> Iterator[str]:
    spaces = min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES) * (element.tag == f"{_TEXT}s")
    yield " " * spaces + (element.text or "")
    for child in element:
        yield from _parts(child)
        yield child.tail or ""
