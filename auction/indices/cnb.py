"""The Czech National Bank's exchange rates, in its year file and its day file, Czech or English."""

import re
from collections.abc import Sequence
from datetime import date

from auction.basics.errors import Findings, InputError
from auction.indices.series import Observation, observe
from auction.tables.dates import parse_day
from auction.tables.numerals import parse_number
from auction.tables.sheets import Sheet

_YEAR_HEADER = re.compile(r"\s*(Datum|Date)\s*\|\s*\d+\s[A-Z]{3}", re.I)
_DAY_HEADER = re.compile(r"\s*(\d[^|#]*?)\s+#\d+\s*$")
_EURO_COLUMN = re.compile(r"([1-9][0-9]{0,3})\sEUR", re.I)


def _lines(sheet: Sheet) -> list[str]:
    return ["|".join(row) for row in sheet.cells] if sheet.cells is not None else sheet.text.splitlines()


def recognises(sheet: Sheet) -> bool:
    return any(_YEAR_HEADER.match(line) or _DAY_HEADER.match(line) for line in _lines(sheet)[:5])


def read(sheets: Sequence[Sheet], findings: Findings) -> list[Observation]:
    found = [observation for sheet in sheets for observation in _read(sheet, findings)]
    if not found:
        raise InputError("a Czech National Bank file with no rate for EUR", "Download it again", file=sheets[0].name)
    return found


def _read(sheet: Sheet, findings: Findings) -> list[Observation]:
    found = []
    header: list[str] = []  # a year file repeats it whenever the list of currencies changes
    day: date | None = None
    for row, line in enumerate(_lines(sheet), 1):
        cells = [cell.strip() for cell in line.split("|")]
        with findings.gathering(file=sheet.name, row=row, value=line):
            if _YEAR_HEADER.match(line):
                header = cells
            elif match := _DAY_HEADER.match(line):
                header, day = [], parse_day(match[1], "dmy")
            elif header and any(cells):
                if len(cells) != len(header):
                    raise InputError(f"{len(cells)} cells under {len(header)} headings", "Download the file again")
                for heading, rate in zip(header, cells, strict=True):
                    if euro := _EURO_COLUMN.fullmatch(heading):
                        found.append(_rate(parse_day(cells[0], "dmy"), euro[1], rate, sheet, row))
            elif day and len(cells) == 5 and cells[3].upper() == "EUR":
                found.append(_rate(day, cells[2], cells[4], sheet, row))
    return found


def _rate(day: date, euros: str, crowns: str, sheet: Sheet, row: int) -> Observation:
    """A rate is quoted for 1, 100 or 1,000 units."""
    units = parse_number(euros, ".")
    if units <= 0:
        raise InputError("the amount of euros is not above 0", "Download the file again")
    return observe("eur_czk", day, parse_number(crowns, "," if "," in crowns else ".") / units, None, sheet.name, row)
