"""The one reader of users' tables: from a sheet to typed columns, with every fault in its place."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from auction import limits
from auction.errors import Fault, Findings, InputError
from auction.exact.column import Array, Days, Exact, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import Labels, Names
from auction.exact.texts import as_arrow, as_list, as_mask, distinct_texts
from auction.market.names import fold, nearest, own_name
from auction.tables import dates, numerals
from auction.tables.bulk import in_parallel
from auction.tables.columns import FLAGS, Column, Day, Flag, Number, Prose, Text
from auction.tables.draft import Draft
from auction.tables.files import Style
from auction.tables.sheets import Grid, Sheet, grid_of
from auction.tables.writer import FORMULA_STARTS

_WORTH_THREADS = 10_000  # rows
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")

Kind = TypeVar("Kind", bound=InputRows)
Parsed = TypeVar("Parsed")
Mark = Callable[[Number], str | None]  # a column's decimal mark, if it is known


@dataclass(frozen=True)
class _Cells:
    """A column as its distinct texts, so that each is parsed once."""

    codes: Array
    texts: pa.Array

    @staticmethod
    def of(column: pa.ChunkedArray, kind: Column) -> "_Cells":
        if isinstance(kind, Number) and numerals.only_digits(column):  # quicker parsed than compared
            return _Cells(np.arange(len(column), dtype=np.int32), column.combine_chunks())
        encoded = column.dictionary_encode().combine_chunks()
        codes, trimmed = encoded.indices.to_numpy(), pc.utf8_trim_whitespace(encoded.dictionary)
        if not trimmed.equals(encoded.dictionary):
            again = trimmed.dictionary_encode()
            codes, trimmed = again.indices.to_numpy()[codes], again.dictionary
        return _Cells(codes.astype(np.int8) if len(trimmed) < 2**7 else codes, trimmed)

    def text(self, row: int) -> str:
        return str(self.texts[int(self.codes[row])].as_py())

    def blank(self) -> Mask:
        blanks = as_mask(pc.equal(self.texts, ""))
        return blanks.take(self.codes) if blanks.any() != blanks.all() else np.full(len(self.codes), blanks.any())


def read_table(
    sheet: Sheet,
    columns: Sequence[Column],
    findings: Findings,
    *,
    published: bool = False,
    every_fault: bool = False,
) -> Draft[InputRows]:
    """A `published` table is a platform's: it may have other columns, and writes N/A for a blank."""
    grid, given = cells_by_column(sheet, columns, published=published)
    wanted = sheet.excerpt[1] if sheet.excerpt else None
    cells = _distinct({column: each if wanted is None else each.filter(wanted) for column, each in given.items()})
    filled = np.flatnonzero(~np.logical_and.reduce([each.blank() for each in cells.values()]))
    absent = _Cells(np.broadcast_to(np.int8(0), len(filled)), pa.array([""]))
    for column in columns:
        found = cells.get(column.name, absent)
        texts = pc.if_else(pc.equal(found.texts, "N/A"), "", found.texts) if published else found.texts
        cells[column.name] = _Cells(found.codes if len(filled) == len(found.codes) else found.codes[filled], texts)

    rows, at = InputRows(len(filled)), filled if wanted is None else np.flatnonzero(wanted)[filled]
    rows.file, rows.row = Labels.constant(sheet.name, len(at)), at + grid.header_row + 1
    rows.sent_as = Labels(at, sheet.row_names) if sheet.row_names else Labels.constant("", len(at))
    table = Draft(
        rows, lambda name, row: cells[name].text(row) if name in cells else None, findings, every_fault=every_fault
    )
    shown = {name: each.texts for name, each in cells.items()} | ({} if wanted is None else _witnesses(given))
    mark, order = _conventions(sheet.style, grid.delimiter, columns, shown)
    for column in columns:
        if not column.optional:
            table.refuse(cells[column.name].blank(), column.name, "a value is missing", "Fill it in")
        setattr(rows, column.name, _parse(table, column, cells[column.name], mark, order))
    return table


def cells_by_column(
    sheet: Sheet, columns: Sequence[Column], *, published: bool = False
) -> tuple[Grid, dict[Column, pa.ChunkedArray]]:
    """The text of the columns that it has, unread."""
    names = {fold(name): column.name for column in columns for name in (column.name, *column.aliases)}
    grid = sheet.excerpt[0] if sheet.excerpt else grid_of(sheet, lambda cell: fold(cell[: limits.TEXT_LENGTH]) in names)
    positions = _positions(sheet, grid, columns, names, published)
    return grid, {column: grid.columns[positions[column.name]] for column in columns if column.name in positions}


def _distinct(given: dict[Column, pa.ChunkedArray]) -> dict[str, _Cells]:
    each = in_parallel if any(len(cells) > _WORTH_THREADS for cells in given.values()) else map
    found = each(lambda column: _Cells.of(given[column], column), list(given))
    return {column.name: cells for column, cells in zip(given, found, strict=True)}


def _witnesses(given: dict[Column, pa.ChunkedArray]) -> dict[str, pa.Array]:
    """The whole file's texts that show how it writes days and numbers, since an excerpt's own may not."""

    def telling(column: Column) -> pa.Array:
        cells = given[column]
        if isinstance(column, Number):
            cells = cells.filter(pc.and_not(pc.not_equal(cells, ""), pc.ascii_is_decimal(cells)))
        return pc.utf8_trim_whitespace(cells.unique())

    columns = [column for column in given if isinstance(column, Day | Number)]
    return dict(zip((column.name for column in columns), in_parallel(telling, columns), strict=True))


def read_tables(
    kind: type[Kind], sheets: Sequence[Sheet], columns: Sequence[Column], findings: Findings
) -> tuple[Draft[Kind], bool]:
    """Any number of sheets as one table, and whether every one of them could be read at all."""
    drafts, replacing = [], []
    for sheet in sheets:
        with findings.gathering():
            drafts.append(read_table(sheet, columns, findings))
            replacing += [len(drafts) - 1] if sheet.replacing else []
    whole = Draft.stacked(kind, drafts, findings)
    whole.replacing = replacing
    return whole, len(drafts) == len(sheets)


def _positions(
    sheet: Sheet, grid: Grid, columns: Sequence[Column], names: dict[str, str], published: bool
) -> dict[str, int]:
    positions: dict[str, int] = {}
    problems = []
    for at, heading in enumerate(grid.header):
        name = names.get(fold(heading))
        if name in positions:
            problems.append((heading, "the column appears twice", "Remove one"))
        elif name:
            positions[name] = at
        elif not heading:
            values = [value for value in grid.columns[at].to_pylist() if value.strip()]
            counter = at == 0 and all(value.isdigit() for value in values)
            if values and not counter and not published:
                problems.append((str(at + 1), "the column has values and no name", "Name it or remove it"))
        elif not (published or heading.startswith("#") or fold(heading) in _REMARKS):
            close = nearest(heading, names)
            remedy = f"The columns are: {', '.join(c.name for c in columns)}. Start a name with # to have it skipped"
            problems.append((heading, "unknown column", f"Did you mean {close}? {remedy}" if close else remedy))
    lacking = [column.name for column in columns if not column.optional and column.name not in positions]
    problems += [(name, "the column is missing", "Add it") for name in lacking]
    if problems:
        raise InputError.of(Fault(what, how, sheet.name, grid.header_row, name) for name, what, how in problems)
    return positions


def _conventions(
    style: Style, delimiter: str, columns: Sequence[Column], texts: dict[str, pa.Array]
) -> tuple[Mark, str | None]:
    """The decimal mark for a column, and the order of day and month: the user's word, else the file's own proof."""
    days = [text for c in columns if isinstance(c, Day) for text in texts[c.name].to_pylist()]
    shown = numerals.shown_marks(texts[c.name] for c in columns if isinstance(c, Number))
    if not delimiter:  # a workbook's number cells reach us with points, whatever its author types
        shown.discard(".")
    dotted = any(map(dates.is_dotted, days))

    def mark(column: Number) -> str | None:
        if style.decimal:
            return numerals.MARKS[style.decimal]
        marked = texts[column.name].filter(pc.invert(pc.ascii_is_decimal(texts[column.name])))
        commas, points = (bool(pc.any(pc.match_substring(marked, each)).as_py()) for each in ",.")
        if column.small and commas != points:
            return "," if commas else "."
        if shown:
            return next(iter(shown)) if len(shown) == 1 else None
        if commas:
            return "," if delimiter == ";" and dotted and not points else None
        return None if delimiter == ";" or (delimiter == "\t" and dotted) else "."  # there a point may group thousands

    return mark, style.dates or dates.shown_order(days)


def _parse(
    table: Draft[InputRows], column: Column, cells: _Cells, mark: Mark, order: str | None
) -> Exact | Days | Mask | Names:
    if isinstance(column, Number):
        return _numbers(table, column, cells, mark)
    if isinstance(column, Text) and not column.known and not len(_odd_names(cells.texts)):
        return Labels(cells.codes, distinct_texts(cells.texts))
    texts = as_list(cells.texts)

    def parsed(parse: Callable[[str], Parsed], blank: Parsed, only: Iterable[int]) -> dict[int, Parsed]:
        found, errors = {}, {}
        for position in only:
            try:
                found[position] = parse(texts[position]) if texts[position] else blank
            except InputError as error:
                found[position], errors[position] = blank, error
        _report(table, column, cells, errors)
        return found

    every = range(len(texts))
    if isinstance(column, Day):
        days: dict[int, date | None] = parsed(lambda text: dates.parse_day(text, order), None, every)
        return Labels(cells.codes, list(days.values())).days()
    if isinstance(column, Flag):
        return Labels(cells.codes, list(parsed(FLAGS, "", every).values())).among("true")
    if isinstance(column, Text) and column.known:
        return Labels(cells.codes, list(parsed(column.known, "", every).values())).merged()
    if isinstance(column, Prose):
        return Labels(cells.codes, texts).merged()
    for position, name in parsed(_name, "", _odd_names(cells.texts).tolist()).items():
        texts[position] = name
    return Labels(cells.codes, texts).merged()


def as_names(cells: pa.ChunkedArray) -> pa.Array:
    """Each cell as the name that it would be read as, or as it is if it would be refused."""

    def name(text: str) -> str:
        with suppress(InputError):
            return _name(text)
        return text

    texts = pc.utf8_trim_whitespace(cells).combine_chunks()
    if not len(odd := _odd_names(texts)):
        return texts
    distinct, mask = texts.take(odd).dictionary_encode(), np.zeros(len(texts), bool)
    mask[odd] = True
    names = as_arrow(list(map(name, as_list(distinct.dictionary))))
    return pc.replace_with_mask(texts, mask, names.take(distinct.indices))


def _odd_names(texts: pa.Array) -> Array:
    """The positions of those that `_name` may change or refuse."""
    plain = pc.and_not(pc.ascii_is_printable(texts), pc.starts_with(texts, "'"))
    return np.flatnonzero(~as_mask(plain) | (pc.binary_length(texts).to_numpy() > limits.TEXT_LENGTH))


def _name(text: str) -> str:
    """Our own CSV shields a name that starts like a formula with an apostrophe, which is no part of it."""
    return own_name(text[1:] if text[0] == "'" and text[1:].startswith(FORMULA_STARTS) else text)


def _numbers(table: Draft[InputRows], column: Number, cells: _Cells, mark: Mark) -> Exact:
    texts = pc.replace_substring_regex(cells.texts, r"(.)\s*%$", r"\1") if column.percent else cells.texts
    distinct, errors = numerals.parse_numbers(texts, mark(column))
    _report(table, column, cells, errors)
    setattr(table.rows, f"has_{column.name}", ~cells.blank())
    if not column.signed:
        table.refuse((distinct < 0)[cells.codes], column.name, "a negative number", "Give 0 or more")
    if column.whole:
        whole = distinct.rounded(0)
        table.refuse((distinct - whole).nonzero()[cells.codes], column.name, "not a whole number", "Round it")
        distinct = whole
    return distinct[cells.codes]


def _report(table: Draft[InputRows], column: Column, cells: _Cells, errors: dict[int, InputError]) -> None:
    if errors:
        table.report(np.isin(cells.codes, list(errors)), column.name, lambda row: errors[cells.codes[row]])
