"""What a user starts from: the example's files, and a workbook with its columns explained and drop-downs."""

import csv
import io
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from auction.indices import files as index_files
from auction.market.gasdays import DAY
from auction.market.names import Vocabulary
from auction.tables.columns import Column, Day, Flag, Number, Text
from auction.tables.files import File, visible
from auction.tables.meanings import Meaning, Meanings
from auction.tables.workbooks.writing import Book, new_book
from auction.tables.writer import as_text
from auction.tariffs.catalogue import Catalogue
from settlement.documents import parties
from settlement.inputs.columns import COLUMNS
from settlement.inputs.columns import MEANINGS as MEANINGS
from settlement.inputs.sources import LISTS, TABLES

_SHEETS = {name: COLUMNS.get(name, index_files.COLUMNS) for name in TABLES.names} | {"parties": parties.COLUMNS}
_LAST_ROW = 2**20 - 1
_SERIES = ("ncg", "ote", "ceghix", "ceghix_weekend", "eur_czk", "ecb_czk", "hicp_eu", "cz_ips", "cz_cpi", "sk_holiday")
_OPEN_LISTS = ("operator", "point", "series")  # another spelling, or a later tariff's name, may be right too
_HOW_TO = (
    "Fill in the sheets that you need, and leave the others empty.",
    "A column with a dark heading is required. One with a light heading may stay blank.",
    "Days are gas days, and a last day is included. This sheet is not read.",
)


def example_files() -> list[File]:
    return [File.read(path, name=path.name) for path in visible(Path(__file__).parent.parent / "example")]


def example_profile() -> File:
    """A made-up demand for one gas year: high in winter, and lower at weekends."""
    rows = ["gas_day,quantity,unit"]
    for day in (date(2018, 10, 1) + DAY * n for n in range(365)):
        from_midsummer = min(abs(day - date(year, 7, 15)).days for year in (2018, 2019))
        rows.append(f"{day},{(5000 + 55 * from_midsummer) * (8 if day.weekday() > 4 else 10) // 10},MWh")
    return File("demand.csv", "".join(f"{row}\n" for row in rows).encode())


def template(tariffs: Catalogue, *, filled: bool = False) -> File:
    """A `filled` one holds the example's month."""
    meanings, examples = Meanings(MEANINGS), {file.name: file.content for file in example_files() if filled}
    lists = {
        "operator": list(tariffs.operators.names),
        "point": list(dict.fromkeys(point for decision in tariffs.decisions() for point in decision.points)),
        "series": list(_SERIES),
    }
    with new_book(buffer := io.BytesIO()) as book:
        _explain(book, meanings)
        for table, columns in _SHEETS.items():
            sheet = book.book.add_worksheet(table)
            for position, column in enumerate(columns):
                _lay_out(book, sheet, position, column, meanings.of(column.name, table), lists)
            rows = csv.DictReader(io.StringIO(examples.get(f"{table}.csv", b"").decode()))
            for number, row in enumerate(rows, 1):
                book.write_row(sheet, number, [column.name for column in columns], row)
            sheet.freeze_panes(1, 0)
        sheet = book.book.add_worksheet(LISTS)
        for position, names in enumerate(lists.values()):
            sheet.write_column(0, position, names)
        sheet.hide()
    return File("gascap-example.xlsx" if filled else "gascap-template.xlsx", buffer.getvalue())


def _explain(book: Book, meanings: Meanings) -> None:
    sheet, number = book.book.add_worksheet("notes"), len(_HOW_TO)
    for position, width in enumerate((22, 10, 100, 26)):
        sheet.set_column(position, position, width)
    sheet.write_column(0, 0, _HOW_TO)
    for table, columns in _SHEETS.items():
        sheet.write_row(number + 1, 0, (table, "", meanings.about(table), "example"), _heading(book, required=True))
        number += 2
        for column in columns:
            meaning, need = meanings.of(column.name, table), "" if column.optional else "required"
            for position, text in enumerate((column.name, need, meaning.text, as_text(meaning.example))):
                sheet.write_string(number, position, text)
            number += 1


def _heading(book: Book, *, required: bool) -> object:
    colours = ("#12293F", "#FFFFFF") if required else ("#DDE6EE", "#17212B")
    return book.format(bold=True, bg_color=colours[0], font_color=colours[1])


def _lay_out(
    book: Book, sheet: Any, position: int, column: Column, meaning: Meaning, lists: Mapping[str, Sequence[str]]
) -> None:
    free = isinstance(column, Number) or column.name == "period"
    shape = "yyyy-mm-dd" if isinstance(column, Day) else "General" if free else "@"
    width = max(len(column.name), len(as_text(meaning.example)), 10) + 4
    sheet.set_column(position, position, width, book.format(num_format=shape))
    sheet.write_string(0, position, column.name, _heading(book, required=not column.optional))
    hint = {"input_title": column.name, "input_message": f"{meaning.text} Example: {as_text(meaning.example)}"}
    sheet.data_validation(0, position, 0, position, {"validate": "any", **hint})
    sheet.data_validation(1, position, _LAST_ROW, position, _choices(column, lists) | hint)


def _choices(column: Column, lists: Mapping[str, Sequence[str]]) -> dict[str, object]:
    if column.name in _OPEN_LISTS:
        letter = "ABC"[list(lists).index(column.name)]
        source = f"='{LISTS}'!${letter}$1:${letter}${len(lists[column.name])}"
        return {"validate": "list", "source": source, "error_type": "information"}
    if isinstance(column, Text) and isinstance(column.known, Vocabulary):
        return {"validate": "list", "source": list(column.known.names)}
    return {"validate": "list", "source": ["yes", "no"]} if isinstance(column, Flag) else {"validate": "any"}
