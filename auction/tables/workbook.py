"""An .xlsx workbook as sheets of text."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import openpyxl

from auction import limits
from auction.errors import InputError
from auction.tables.files import File

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_SPREADSHEET_ROWS = 2**20


def read_cells(file: File) -> dict[str, list[list[str]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                problem = f"unpacks to more than {limits.UNPACKED_BYTES // 2**20} MiB"
                raise InputError(problem, "Save its sheets as CSV files")
            formulas = any(_FORMULA.search(archive.read(part)) for part in archive.namelist() if "sheets/" in part)
        with warnings.catch_warnings(action="ignore"):
            sheets = _load(file, results=True)
            if formulas:
                _check_calculated(sheets, _load(file, results=False))
    except InputError as error:
        raise error.at(file=file.name) from None
    except Exception as error:  # openpyxl lets the errors of every layer under it through
        remedy = "Save it again as .xlsx or CSV"
        raise InputError(f"not a readable workbook ({type(error).__name__})", remedy, file=file.name) from None
    return {title: [[cell or "" for cell in row] for row in rows] for title, rows in sheets.items()}


def _load(file: File, *, results: bool) -> dict[str, list[list[str | None]]]:
    sheets: dict[str, list[list[str | None]]] = {}
    book: Any = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=results)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        rows = sheets[sheet.title] = []
        for cells in sheet.iter_rows():
            row = [_text(cell) for cell in cells]
            while row and row[-1] is None:
                row.pop()
            if len(row) > limits.COLUMNS or len(rows) >= _SPREADSHEET_ROWS:
                problem = f"sheet {sheet.title!r} passes {limits.COLUMNS} columns or {_SPREADSHEET_ROWS} rows"
                raise InputError(problem, "Remove the stray cells")
            rows.append(row)
    return sheets


def _text(cell: Any) -> str | None:
    value = cell.value
    if value is None:
        return "" if cell.data_type == "str" else None  # a formula whose result is the empty text
    if cell.data_type == "e":
        raise InputError("the cell holds an error", "Mend its formula", column=f"cell {cell.coordinate}", value=value)
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # A spreadsheet keeps 15 significant digits, so these are the digits that were typed, with no binary residue.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    percent = "%" in re.sub(r'".*?"|\\.', "", cell.number_format or "")
    digits = f"{(number * 100).normalize() if percent else number:f}"
    # A trailing zero tells 1.250 from a thousands group, whatever the text cells around it do.
    return digits + "0" * bool(re.fullmatch(r"-?\d+\.\d{3}", digits)) + "%" * percent


def _check_calculated(results: dict[str, list[list[str | None]]], formulas: dict[str, list[list[str | None]]]) -> None:
    for title, rows in formulas.items():
        for number, (row, computed) in enumerate(zip(rows, results[title], strict=True), 1):
            for position, formula in enumerate(row):
                if formula and (position >= len(computed) or computed[position] is None):
                    problem = f"a formula on sheet {title!r} has no stored result"
                    raise InputError(problem, "Open the workbook and save it again", row=number, value=formula)
