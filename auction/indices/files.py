"""Index values from files: the shipped series, a user's table, or a publisher's own file."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, cast

from auction.errors import Findings, InputError
from auction.exact.numbers import exact, plain
from auction.indices.holidays import Holiday
from auction.indices.series import YEARLY, Indices, Observation, Period, observe, series_name
from auction.market.gasdays import within_limits
from auction.tables.columns import Day, Number, Text
from auction.tables.files import File

if TYPE_CHECKING:
    from auction.tables.sheets import Sheet

COLUMNS = (
    Text("series", known=series_name),
    Text("period"),
    Number("value", signed=True, small=True, percent=True),
    Day("published", optional=True),
)


def shipped_files() -> list[File]:
    return [File.read(path, name=path.name) for path in sorted(Path(__file__).parent.glob("*.toml"))]


def read_shipped(files: Iterable[File]) -> Indices:
    observations, holidays = [], []
    for file in files:
        content = tomllib.loads(file.content.decode(), parse_float=Decimal)
        for series, rules in content.pop("holidays", {}).items():
            holidays += [Holiday(series, **rule) for rule in rules]
        for series, values in content.items():
            observations += [
                observe(series, int(year), exact(value), None, file.name) for year, value in values.items()
            ]
    return Indices({(each.series, each.period): (replace(each, shipped=True),) for each in observations}, holidays)


def read_sheets(sheets: Sequence["Sheet"], findings: Findings) -> list[Observation]:
    """The values in one file's sheets, whoever made it."""
    from auction.indices import cnb, ecb, eurostat

    if any(map(cnb.recognises, sheets)):
        return cnb.read(sheets, findings)
    if any(map(ecb.recognises, sheets)):
        return ecb.read(sheets, findings)
    if any(map(eurostat.recognises, sheets)):
        _warn_of_revisions(found := eurostat.read(sheets, findings), findings)
        return found
    return [observation for sheet in sheets for observation in _read_table(sheet, findings)]


def _warn_of_revisions(found: list[Observation], findings: Findings) -> None:
    """A download has today's values, and the decisions want each as it first stood."""
    shipped = {period: each[-1].value for (_, period), each in read_shipped(shipped_files()).vintages.items()}
    revised = [
        f"{each.period} from {plain(shipped[each.period])} to {plain(each.value)}"
        for each in found
        if shipped.get(each.period, each.value) != each.value
    ]
    if revised:
        findings.warn(f"{found[0].file} changes the shipped hicp_eu: {', '.join(revised)}. Rates change with it.")


def _read_table(sheet: "Sheet", findings: Findings) -> list[Observation]:
    from auction.tables.cells import Cells
    from auction.tables.dates import parse_day, shown_order
    from auction.tables.reader import read_table
    from auction.tables.sheets import NoHeader

    try:
        table = read_table(sheet, COLUMNS, findings)
    except NoHeader:
        known = "Give a table of series, period and value, or a file of the ECB, the Czech National Bank or Eurostat"
        raise InputError("is not a kind of index file that gascap reads", known, file=sheet.name) from None
    every = [Cells(table.rows, row) for row in range(len(table.rows))]
    order = sheet.style.dates or shown_order(cells.text("period") for cells in every)

    def period(series: str, text: str) -> Period:
        if series not in YEARLY:
            return parse_day(text, order)
        if not re.fullmatch("[1-9][0-9]{3}", text):
            raise InputError(f"{series} is a yearly series", "Give the year, like 2019")
        return within_limits(date(int(text), 1, 1)).year

    periods, found = table.derive("period", period, "series", "period", default=cast(Period, 0)), []
    for cells, flawed in zip(every, table.flawed(), strict=True):
        if not flawed and (value := cells.number("value")) is not None:
            with findings.gathering():
                when, published = periods.item(cells.position), cells.day("published")
                found.append(observe(cells.text("series"), when, value, published, sheet.name, cells.row))
    return found
