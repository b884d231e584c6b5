"""Tables as a workbook, with real numbers and dates. Users' text stays text, whatever it looks like."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from auction.tables.writer import FORMULA_STARTS, Record, as_text

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_RESULT = "gascap result"
_SHEET_ROWS = 2**20 - 1
_SPREADSHEET_DIGITS = 15
_NUMERAL, _DAY = re.compile(r"-?[0-9]+(\.[0-9]+)?"), re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")

# The columns whose text is a figure or a day. In any other, such as a booking's id, 007 is a name.
_COUNTERS = {"run", "first_run", "last_run", "undone_by", "entry", "corrects", "count", "round", "row", "hours"}
_COUNTERS |= {"position", "entries", "invoices"}
FIGURES = {
    *("invoiced", "posted", "not_invoiced", "limit", "in_open_auctions", "won_not_invoiced", "left", "bid"),
    *("quantity", "amount", "capacity", "premium", "minimum_premium", "neutrality", "total", "value", "price", "rate"),
    *("reserve_price", "large_step", "small_step", "platform_price", "final_rate", "round_premium", "demand"),
    *("offered", "before", "after", "change", "net", "vat", "vat_rate", "available", "allocated", "nominated"),
    *("confirmed", "unused", "imbalance", "booked", "revenue", "total_booked", "total_nominated", "nominal_flow"),
    *("pressure_reductions", "renewable_share", "connection_limit", "published", "ours", "theirs", "difference"),
    *("cost", "saving", "per_mwh", "at_least", "unused_percent", "all_in"),
}
_DAYS = {
    "term_start",
    "term_end",
    "start",
    "end",
    "gas_day",
    "held",
    "booked",
    "issued",
    "due",
    "as_of",
    "date",
    "claim",
    "paid",
    "declared",
}
_DAYS |= {"published", "valid_from", "valid_to"}


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    records: Iterable[Record]


class Book:
    def __init__(self, book: Any) -> None:
        self.book, self._formats = book, dict[tuple[tuple[str, object], ...], object]()

    def format(self, **properties: object) -> object:
        if (key := tuple(properties.items())) not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def write_row(self, sheet: Any, number: int, columns: Sequence[str], record: Record) -> None:
        for position, column in enumerate(columns):
            value = typed(column, record.get(column))
            if isinstance(value, Decimal):
                places = len(f"{value:f}".partition(".")[2])
                shape = "0" if column in _COUNTERS else "#,##0" + "." * bool(places) + "0" * places
                sheet.write_number(number, position, value, self.format(num_format=shape))
            elif isinstance(value, date):
                sheet.write_datetime(number, position, value, self.format(num_format="yyyy-mm-dd"))
            elif value:
                quoted = self.format(quote_prefix=True) if value.startswith(FORMULA_STARTS) else None
                sheet.write_string(number, position, value, quoted)


@contextmanager
def new_book(buffer: io.BytesIO, *, streaming: bool = False) -> Iterator[Book]:
    import xlsxwriter

    with xlsxwriter.Workbook(buffer, {"constant_memory": streaming, "in_memory": not streaming}) as book:
        yield Book(book)


def typed(column: str, value: object) -> Decimal | date | str:
    """A number with more digits than a spreadsheet keeps stays text, so that none is lost."""
    text = as_text(value)
    figure = type(value) in (Decimal, Fraction, int) or column in FIGURES or column in _COUNTERS
    if figure and _NUMERAL.fullmatch(text) and len(re.sub("[-.]", "", text).strip("0")) <= _SPREADSHEET_DIGITS:
        return Decimal(text)
    if (isinstance(value, date) or column in _DAYS) and _DAY.fullmatch(text) and text >= "1900-03":
        with suppress(ValueError):
            return date.fromisoformat(text)
    return text


def workbook(tables: Sequence[Table]) -> bytes:
    """A table that passes a sheet's rows goes on in further sheets."""
    with new_book(buffer := io.BytesIO(), streaming=True) as book:
        book.book.set_properties({"category": _RESULT})
        for table in tables:
            records = iter(table.records)
            for part in count(1):
                if not (first := list(islice(records, 200))) and part > 1:
                    break
                title = table.title if part == 1 else f"{table.title} {part}"
                _fill(book, title, table.columns, first, islice(records, _SHEET_ROWS - len(first)))
    return buffer.getvalue()


def _fill(book: Book, title: str, columns: Sequence[str], first: list[Record], rest: Iterable[Record]) -> None:
    sheet, number = book.book.add_worksheet(title), 0
    for position, column in enumerate(columns):
        widest = max(len(as_text(record.get(column))) for record in [{column: column}, *first])
        sheet.set_column(position, position, min(widest, 60) + 5)
        sheet.write_string(0, position, column, book.format(bold=True))
    for number, record in enumerate(chain(first, rest), 1):
        book.write_row(sheet, number, columns, record)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(columns) - 1)


def is_result(path: Path) -> bool:
    """Whether `workbook` wrote it, so that it is nobody's input."""
    with suppress(OSError, KeyError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return _RESULT.encode() in archive.read("docProps/core.xml")
    return False
