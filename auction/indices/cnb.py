"""The Czech National Bank's exchange rates: its files for a year, a day and one currency, in Czech or English."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from auction.errors import Findings, InputError
from auction.indices.series import Observation, observe
from auction.tables.dates import parse_day
from auction.tables.numerals import parse_number
from auction.tables.sheets import Sheet, records

_DAY_HEADER = re.compile(r"\W*(\d[^|#]*?)\s+#\d+\W*$")
_CURRENCY_COLUMN = re.compile(r"([1-9][0-9]{0,3})\s([A-Z]{3})", re.I)
_ONE_CURRENCY = re.compile(r"\W*(?:M\wna|Currency): *([A-Z]{3})\W+(?:Mno\wstv\w|Amount): *(\d+)\W*", re.I)
_DATE_COLUMN = ("datum", "date")


def _rows(sheet: Sheet) -> list[list[str]]:
    """The bank separates with bars. A spreadsheet that saved the file again may not."""
    delimiter = next((each for each in "|;\t" if each in sheet.text[:2000]), ",")
    rows = records(sheet, delimiter) if sheet.cells is None else sheet.cells
    return [_trimmed([cell.strip() for cell in row]) for row in rows]


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((n for n, cell in enumerate(cells, 1) if cell), default=0)]


def _is_year_header(cells: list[str]) -> bool:
    return any(cell.lower() in _DATE_COLUMN for cell in cells) and any(map(_CURRENCY_COLUMN.fullmatch, cells))


def recognises(sheet: Sheet) -> bool:
    head = _rows(replace(sheet, text=sheet.text[:2000], cells=sheet.cells and sheet.cells[:5]))[:5]
    return any(row and (_is_year_header(row) or _DAY_HEADER.match(row[0]) or _one_currency(row)) for row in head)


def _one_currency(cells: list[str]) -> str:
    """As the year file would head its column."""
    return f"{found[2]} {found[1]}" if (found := _ONE_CURRENCY.fullmatch(" ".join(cells))) else ""


def read(sheets: Sequence[Sheet], findings: Findings) -> list[Observation]:
    found = [observation for sheet in sheets for observation in _read(sheet, findings)]
    if not found:
        raise InputError("a Czech National Bank file with no rate for EUR", "Download it again", file=sheets[0].name)
    return found


def _read(sheet: Sheet, findings: Findings) -> list[Observation]:
    found = []
    header: list[str] = []  # a year file repeats it whenever the list of currencies changes
    day: date | None = None
    for row, cells in enumerate(_rows(sheet), 1):
        with findings.gathering(file=sheet.name, row=row):
            if _is_year_header(cells):
                header = cells
            elif currency := _one_currency(cells):
                header = ["date", currency]
            elif cells and cells[0].lower() in _DATE_COLUMN:
                continue
            elif cells and (match := _DAY_HEADER.match(cells[0])):
                header, day = [], parse_day(match[1], "dmy")
            elif header and any(cells):
                if len(cells) != len(header):
                    raise InputError(f"{len(cells)} cells under {len(header)} headings", "Download the file again")
                named = dict(zip(header, cells, strict=True))
                dated = parse_day(next(named[name] for name in header if name.lower() in _DATE_COLUMN), "dmy")
                for euro in filter(None, map(_CURRENCY_COLUMN.fullmatch, header)):
                    if euro[2].upper() == "EUR":
                        found.append(_rate(dated, euro[1], named[euro[0]], sheet, row))
            elif day and len(cells) == 5 and cells[3].upper() == "EUR":
                found.append(_rate(day, cells[2], cells[4], sheet, row))
    return found


def _rate(day: date, euros: str, crowns: str, sheet: Sheet, row: int) -> Observation:
    """A rate is quoted for 1, 100 or 1,000 units."""
    units = parse_number(euros, ".")
    if units <= 0:
        raise InputError("the amount of euros is not above 0", "Download the file again")
    return observe("eur_czk", day, parse_number(crowns, "," if "," in crowns else ".") / units, None, sheet.name, row)
