"""An .xls workbook, as Excel wrote them until 2007."""

import io
from typing import Any

import xlrd

from auction.tables.workbooks.cells import Sheets, check_size, holds_error, is_percent, moment_text, number_text


def read(content: bytes) -> Sheets:
    book, sheets = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO()), Sheets()
    for sheet in book.sheets():
        check_size(sheet.name, sheet.ncols, range(sheet.nrows))
        sheets[sheet.name] = [
            [_text(book, cell, row, column) for column, cell in enumerate(sheet.row(row))] for row in range(sheet.nrows)
        ]
    return sheets


def _text(book: Any, cell: Any, row: int, column: int) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        raise holds_error(xlrd.cellname(row, column), xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return moment_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return number_text(cell.value, is_percent(book.format_map[book.xf_list[cell.xf_index].format_key].format_str))
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
