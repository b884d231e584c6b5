"""Every table of the console: paged, filtered by any text, linked, and downloaded as a workbook."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from urllib.parse import quote, urlencode

import pyarrow as pa
import pyarrow.compute as pc

from auction.errors import NotFound
from auction.tables.bulk import as_texts
from auction.tables.files import File
from auction.tables.workbooks import writing
from auction.tables.writer import Record, as_text
from settlement.console.wording import CONSOLE
from settlement.model.lines import Amounts
from settlement.model.statement import texts

ROWS = 100  # on one page
CONTROLS = ("of", "after", "find", "download")  # in a page's query; `of` names the table that the next two are for
_LINKS = {
    "entry": "/entries/{entry}",
    "run": "/runs/{run}",
    "undone_by": "/runs/{undone_by}",
    "auction": "/auctions/{auction}",
    "booking": "/statements?booking={booking}",
}
_HEADINGS = {"quantity_unit": "Unit", "recorded_at": "Recorded, UTC", "vat": "VAT", "eic": "EIC", "count": "Note"}
_HEADINGS |= {"sha256": "Download by SHA-256", "vat_id": "VAT number", "vat_rate": "VAT rate", "iban": "IBAN"}
_KINDS = dict.fromkeys(("status", "kind", "level", "result"), "state")
_KINDS |= dict.fromkeys(("cause", "problem", "remedy", "text", "waiting", "reason", "finding", "error"), "prose")
_KINDS |= dict.fromkeys(("description", "derivation", "cells", "subject", "where"), "prose")
_KINDS |= dict.fromkeys(("booking", "sha256", "file", "id", "name", "value"), "name")
_FIGURES = writing.FIGURES - {"value", "published"}  # these two also name a fault's cell and a tariff's day
_WORDS = ("charge", "product", "status", "kind", "table")  # our own names, which read better with spaces
_NUMERAL = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?")

Query = Mapping[str, str]
Link = str | Callable[[Mapping[str, str]], str]  # an address with the row's cells in braces, or what makes one


@dataclass(frozen=True)
class Cell:
    text: str
    link: str
    kind: str  # number, refund, state, name, prose or blank


@dataclass(frozen=True)
class Shown:
    """One page of a table."""

    name: str
    headings: list[Cell]
    rows: list[tuple[bool, list[Cell]]]  # each with whether it is the one that the page is about
    span: str
    find: str
    findable: bool
    kept: dict[str, str]  # the page's own filters
    earlier: str
    later: str
    download: str


@dataclass(frozen=True)
class Listing:
    name: str
    cells: pa.Table  # all text
    links: Mapping[str, Link] = field(default_factory=dict)  # by column
    current: tuple[str, str] | None = None  # a column and a value, whose row is marked
    as_typed: bool = False  # a user's own file, which is shown cell for cell
    partial: bool = False  # whether only `rows_needed` were fetched

    @staticmethod
    def of(name: str, columns: Sequence[str], records: Iterable[Record], **links: Link) -> "Listing":
        rows = list(records)
        cells = {column: pa.array([as_text(row.get(column)) for row in rows], pa.string()) for column in columns}
        return Listing(name, pa.table(cells), links)

    @staticmethod
    def of_lines(name: str, columns: Sequence[str], lines: Amounts, **links: Link) -> "Listing":
        return Listing(name, as_texts(texts(lines, columns)), links)

    def _asked(self, query: Query, control: str) -> str:
        return query.get(control, "").strip() if query.get("of", self.name) == self.name else ""

    def _found(self, query: Query) -> pa.Table:
        cells = self.cells
        for word in self._asked(query, "find").split()[:10]:
            figure = word.replace(",", "") if _NUMERAL.fullmatch(word.replace(",", "")) else word
            matches = (
                pc.match_substring(column, each, ignore_case=True) for column in cells for each in {word, figure}
            )
            cells = cells.filter(reduce(pc.or_, matches))
        return cells

    def workbook(self, query: Query) -> File:
        """Of every row that the filters leave, and not of one page."""
        found = self._found(query)
        records = (record for part in found.to_batches(10_000) for record in part.to_pylist())
        return File(f"{self.name}.xlsx", writing.workbook([writing.Table(self.name, found.column_names, records)]))

    def shown(self, query: Query) -> Shown:
        found, after, find = self._found(query), _count(self._asked(query, "after")), self._asked(query, "find")
        if self.current and "after" not in query:
            after = max(0, pc.index(found[self.current[0]], self.current[1]).as_py()) // ROWS * ROWS
        records = found.slice(after, ROWS).to_pylist()
        columns = [name for name in found.column_names if self.as_typed or self._is_filled(name, records)]
        kept = {name: value for name, value in query.items() if name not in CONTROLS}
        more = len(found) > after + ROWS

        def address(**controls: object) -> str:
            return "?" + urlencode(kept | ({"find": find} if find else {}) | {"of": self.name} | controls)

        total = "more" if self.partial and more and not find else f"{len(found):,}"
        return Shown(
            name=self.name,
            headings=list(map(self._heading, columns)),
            rows=[(self._is_current(each), [self._cell(each, name) for name in columns]) for each in records],
            span=f"{after + 1:,} to {after + len(records):,} of {total}" if records and (after or more) else "",
            find=find,
            findable=bool(find) or len(self.cells) > 15,
            kept=kept,
            earlier=address(after=max(0, after - ROWS)) if after else "",
            later=address(after=after + ROWS) if more else "",
            download=address(download=self.name),
        )

    def _is_filled(self, column: str, records: Sequence[Mapping[str, str]]) -> bool:
        return any(self._cell(record, column).text for record in records)

    def _is_current(self, record: Mapping[str, str]) -> bool:
        return self.current is not None and record[self.current[0]] == self.current[1]

    def _heading(self, column: str) -> Cell:
        if self.as_typed:
            return Cell(column, "", "")
        text = _HEADINGS.get(column, column.replace("_", " ").capitalize())
        return Cell(text, "", "number" if column in _FIGURES else "")

    def _cell(self, record: Mapping[str, str], column: str) -> Cell:
        text, pattern = record[column], self.links.get(column, _LINKS.get(column, ""))
        link = pattern(record) if callable(pattern) else _filled(pattern, record)
        link = link if text else ""
        if self.as_typed:
            return Cell(text, link, "")
        if column in _FIGURES and _NUMERAL.fullmatch(text):
            figure = f"{Decimal(text):,f}"
            figure = figure.rstrip("0").rstrip(".") if column == "quantity" and "." in text else figure
            return Cell(figure, link, "number refund" if text.startswith("-") else "number")
        if column == "count":  # of a line's entries
            return Cell("" if text == "1" else "corrected", "", "state")
        text = CONSOLE(text) if column in ("waiting", "error", "cause", "finding") else text
        text = text[:19].replace("T", " ") if column == "recorded_at" else text
        return Cell(text.replace("_", " ") if column in _WORDS else text, link, _KINDS.get(column, ""))


def _filled(pattern: str, record: Mapping[str, str]) -> str:
    return re.sub(r"{(.+?)}", lambda name: quote(record[name[1]], safe=""), pattern)


def _count(text: str) -> int:
    if not re.fullmatch("[0-9]{0,12}", text):
        raise NotFound("there is no such page of this table")
    return int(text or 0)


def rows_needed(query: Query) -> int | None:
    """For a table that is dear to fetch whole. One row to spare shows whether another page follows."""
    return None if query.get("download") or query.get("find") else _count(query.get("after", "")) + ROWS + 1
