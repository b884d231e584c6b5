"""An .xlsx workbook."""

import io
import re
import warnings
import zipfile
from datetime import datetime
from typing import Any

from auction.errors import InputError
from auction.revisions import corrected
from auction.tables.workbooks.cells import Sheets, check_size, holds_error, is_percent, moment_text, number_text

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(re.escape(_STRICT) + rb"(\w+)/")


@corrected
def as_transitional(archive: zipfile.ZipFile, content: bytes) -> bytes:
    """Strict Open XML has the same cells under other namespaces, in which openpyxl finds no sheet."""
    if not any(
        _STRICT in archive.read(name) for name in archive.namelist() if name.endswith(("workbook.xml", ".rels"))
    ):
        return content
    with zipfile.ZipFile(converted := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(
                name, _STRICT_NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
            )
    return converted.getvalue()


def read(content: bytes) -> Sheets:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        formulas = any(_FORMULA.search(archive.read(part)) for part in archive.namelist() if "sheets/" in part)
    with warnings.catch_warnings(action="ignore"):
        sheets = _load(content, results=True)
        if formulas:
            _check_calculated(sheets, _load(content, results=False))
    return {title: [[cell or "" for cell in row] for row in rows] for title, rows in sheets.items()}


def _load(content: bytes, *, results: bool) -> dict[str, list[list[str | None]]]:
    import openpyxl

    sheets: dict[str, list[list[str | None]]] = {}
    book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        rows = sheets[sheet.title] = []
        for cells in sheet.iter_rows():
            row = [_text(cell) for cell in cells]
            while row and row[-1] is None:
                row.pop()
            check_size(sheet.title, len(row), rows)
            rows.append(row)
    return sheets | {chart.title: [] for chart in book.chartsheets}


def _text(cell: Any) -> str | None:
    value = cell.value
    if value is None:
        return "" if cell.data_type == "str" else None  # a formula whose result is the empty text
    if cell.data_type == "e":
        raise holds_error(cell.coordinate, value)
    if isinstance(value, datetime):
        return moment_text(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return number_text(value, is_percent(cell.number_format or ""))


def _check_calculated(results: dict[str, list[list[str | None]]], formulas: dict[str, list[list[str | None]]]) -> None:
    for title, rows in formulas.items():
        for number, (row, computed) in enumerate(zip(rows, results[title], strict=True), 1):
            for position, formula in enumerate(row):
                if formula and (position >= len(computed) or computed[position] is None):
                    problem = f"a formula on sheet {title!r} has no stored result"
                    raise InputError(problem, "Open the workbook and save it again", row=number, value=formula)
