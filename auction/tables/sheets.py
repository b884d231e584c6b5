"""A file as a grid of text: its sheets, its delimiter and the row that is its header."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import pyarrow as pa
import pyarrow.csv

from auction import limits
from auction.errors import Fault, Findings, InputError
from auction.exact.column import Mask
from auction.market.names import fold
from auction.tables import kinds
from auction.tables.bulk import arrow_bytes
from auction.tables.encodings import decode
from auction.tables.files import File, Style

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 40  # rows
_HEAD = 100_000  # characters


class NoHeader(InputError):
    """No early row names any of the columns."""


@dataclass(frozen=True)
class Sheet:
    """Delimited `text`, or the `cells` of a worksheet or a request."""

    name: str
    style: Style
    text: str = ""
    cells: Sequence[Sequence[str]] | None = None
    title: str = ""
    replacing: bool = False  # whether its rows take the place of earlier sheets' rows with the same key
    row_names: Sequence[str] = ()
    excerpt: "tuple[Grid, Mask] | None" = None  # its cells, and which of their rows are to be read


@dataclass(frozen=True)
class Grid:
    header: list[str]
    header_row: int  # as a spreadsheet numbers it
    columns: list[pa.ChunkedArray]
    delimiter: str


def open_sheets(file: File, findings: Findings) -> list[Sheet]:
    """Every sheet that holds something."""
    kinds.refuse_binary(file)
    if not (file := _unpacked(file)).content.startswith((kinds.ZIP, kinds.OLD_OFFICE)):
        return [Sheet(file.name, file.style, text=decode(file, findings), row_names=file.row_names)]
    from auction.tables.workbooks import read_cells

    sheets = []
    for title, rows in (found := read_cells(file)).items():
        if any(map(any, rows)):
            sheets.append(Sheet(f"{file.name}[{title}]", file.style, cells=rows, title=title))
        else:
            findings.note(f"{file.name}[{title}] is empty.")
    if not found:
        findings.warn(f"{file.name} holds no sheet that gascap can read.")
    return sheets


def _unpacked(file: File) -> File:
    """A publisher may zip its one CSV file."""
    with suppress(zipfile.BadZipFile, OSError, RuntimeError, zlib.error, NotImplementedError, EOFError):
        if file.content.startswith(kinds.ZIP):
            parts = (archive := zipfile.ZipFile(io.BytesIO(file.content))).infolist()
            if (
                len(parts) == 1
                and parts[0].filename.lower().endswith(".csv")
                and parts[0].file_size <= limits.UNPACKED_BYTES
            ):
                return replace(file, content=archive.read(parts[0]))
    return file


def only_sheet(file: File, findings: Findings) -> Sheet:
    sheets = open_sheets(file, findings)
    if len(sheets) != 1:
        raise InputError(f"holds {len(sheets)} sheets where one table is expected", "Keep one", file=file.name)
    return sheets[0]


def sheet_called(title: str, file: File, findings: Findings) -> Sheet:
    """A workbook's sheet with that title, or else the file's only one."""
    sheets = open_sheets(file, findings)
    if len(found := [sheet for sheet in sheets if fold(sheet.title) == fold(title)] or sheets) != 1:
        problem = f"holds {len(sheets)} sheets, and none is called {title}"
        raise InputError(problem, "Rename the right one", file=file.name)
    return found[0]


def grid_of(sheet: Sheet, knows: Callable[[str], bool]) -> Grid:
    """The table under the early row with the most known column names. What stands above it is a title."""
    if sheet.text[:_HEAD].lstrip(" \r\n").startswith("<?xml"):
        kinds.refuse_markup(sheet.text, sheet.name)
    found = [
        (sum(map(knows, row)), -number, delimiter, row)
        for delimiter in (_DELIMITERS if sheet.cells is None else [""])
        for number, row in enumerate(_head(sheet, delimiter), 1)
    ]
    known, position, delimiter, header = max(found, key=lambda entry: entry[:2], default=(0, 0, "", []))
    if not known:
        kinds.refuse_markup(sheet.text, sheet.name)
        problem = "no header row names a column of this table, so it may be another kind of file"
        raise NoHeader(problem, "Check the file, or put the column names above the first row", file=sheet.name)
    if len(header) > limits.COLUMNS:
        raise InputError(f"more than {limits.COLUMNS} columns", "Remove the stray ones", file=sheet.name)
    number, width = -position, len(header)
    if sheet.cells is not None:
        columns = _columns(sheet, sheet.cells[number:], number, width)
    elif sheet.text.count("\n" if "\n" in sheet.text else "\r") > limits.ROWS + _HEADER_WITHIN:
        raise InputError(f"more than {limits.ROWS:,} rows", "Split it into several sources", file=sheet.name)
    else:
        columns = _regular(sheet.text, delimiter, number, width) or _columns(
            sheet, islice(records(sheet, delimiter), number, None), number, width
        )
    return Grid([cell.strip() for cell in header], number, columns, delimiter)


def _head(sheet: Sheet, delimiter: str) -> Iterable[Sequence[str]]:
    if sheet.cells is not None:
        return sheet.cells[:_HEADER_WITHIN]
    lines = islice(io.StringIO(sheet.text[:_HEAD], newline=None), _HEADER_WITHIN)
    return (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines)


def records(sheet: Sheet, delimiter: str) -> Iterable[list[str]]:
    reader = csv.reader(io.StringIO(sheet.text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"not readable as CSV: {error}", "Check its quotes", file=sheet.name) from None


def _regular(text: str, delimiter: str, skip: int, width: int) -> list[pa.ChunkedArray] | None:
    """The fast way, for a file whose rows all have the header's width."""
    quoted = '"' in text
    if quoted and f'{delimiter} "' in text:
        return None
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            arrow_bytes(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, skip_rows=skip),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=quoted, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return list(table.columns)


def _columns(sheet: Sheet, rows: Iterable[Sequence[str]], header_row: int, width: int) -> list[pa.ChunkedArray]:
    columns: list[list[str]] = [[] for _ in range(width)]
    faults = []
    for number, row in enumerate(rows, header_row + 1):
        if extra := "".join(row[width:]).strip():
            remedy = "Quote a value that holds the delimiter, or name the column"
            faults.append(Fault(f"more cells than the header's {width}", remedy, sheet.name, number, value=extra))
        for position, column in enumerate(columns):
            column.append(row[position] if position < len(row) else "")
    if faults:
        raise InputError.of(faults[: limits.FAULTS_OF_A_KIND])
    return [pa.chunked_array([column], pa.string()) for column in columns]
