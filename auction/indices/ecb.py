"""The European Central Bank's reference rates: its day and history files as CSV or XML, and its data portal's CSV."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from auction.errors import Findings, InputError
from auction.indices.series import CURRENCIES, Observation, observe
from auction.market.names import fold
from auction.tables.dates import parse_day, shown_order
from auction.tables.numerals import parse_number
from auction.tables.sheets import Sheet, records

_XML = "ecb.int/vocabulary"
_PORTAL = ("currency", "currencydenom", "timeperiod", "obsvalue")
_HEADER_WITHIN = 10  # rows

Rate = tuple[str, str, str, int | None]  # a day, a currency, its units for one euro, and its row


def _rows(sheet: Sheet) -> list[list[str]]:
    delimiter = next((each for each in "\t;|" if each in sheet.text[:300]), ",")
    return [
        [cell.strip() for cell in row] for row in (records(sheet, delimiter) if sheet.cells is None else sheet.cells)
    ]


def _is_header(cells: Sequence[str]) -> bool:
    names = list(map(fold, cells))
    return ("date" in names and any(name in ("usd", *CURRENCIES) for name in names)) or set(_PORTAL) <= set(names)


def recognises(sheet: Sheet) -> bool:
    head = replace(sheet, text=sheet.text[:2000], cells=sheet.cells and sheet.cells[:_HEADER_WITHIN])
    return _XML in head.text or any(map(_is_header, _rows(head)[:_HEADER_WITHIN]))


def read(sheets: Sequence[Sheet], findings: Findings) -> list[Observation]:
    found = []
    for sheet in filter(recognises, sheets):
        rates = list(_from_xml(sheet) if _XML in sheet.text[:2000] else _from_table(sheet))
        order = sheet.style.dates or shown_order(day for day, *_ in rates)
        for day, currency, value, row in rates:
            if currency.lower() in CURRENCIES and value.upper() not in ("", "N/A", "NAN", "-"):
                with findings.gathering(file=sheet.name, row=row, column=currency):
                    rate = parse_number(value, "," if "," in value else ".")
                    found.append(observe(f"ecb_{currency.lower()}", parse_day(day, order), rate, None, sheet.name, row))
    if not found and not findings.errors:
        problem = "a European Central Bank file with no daily rate for a currency that gascap uses"
        raise InputError(problem, "Download the euro's reference rates", file=sheets[0].name)
    return found


def _from_xml(sheet: Sheet) -> Iterator[Rate]:
    from defusedxml import ElementTree

    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", sheet.text), forbid_dtd=True)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"cannot be read as XML: {error}", "Download it again", file=sheet.name) from None
    for day in root.iterfind(".//{*}Cube[@time]"):
        yield from ((day.get("time"), each.get("currency", ""), each.get("rate", ""), None) for each in day)


def _from_table(sheet: Sheet) -> Iterator[Rate]:
    header: list[str] = []
    for number, row in enumerate(_rows(sheet), 1):
        if _is_header(row):
            header = list(map(fold, row))
        elif header and any(row):
            if any(row[len(header) :]):
                raise InputError("more cells than headings", "Download the file again", file=sheet.name, row=number)
            cells = dict(zip(header, row, strict=False))
            if "date" in header:
                yield from ((cells.get("date", ""), name.upper(), cell, number) for name, cell in cells.items())
            elif cells.get("currencydenom") == "EUR" and cells.get("freq", "D") in ("D", "B"):
                yield cells.get("timeperiod", ""), cells["currency"], cells.get("obsvalue", ""), number
