"""Eurostat's HICP files: TSV, SDMX-CSV and workbooks.

The decisions mean the annual average rate of change of all items, for the EU in its changing composition.
An aggregate of fixed composition is that same series only in the years in which the EU had those members.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from auction.errors import Findings, InputError
from auction.indices.series import Observation, observe
from auction.market.names import fold
from auction.tables.numerals import parse_number
from auction.tables.sheets import Sheet, records

_YEARS_OF = {"EU": range(1996, 2101), "EU28": range(2013, 2020), "EU27_2020": range(2020, 2101)}
_LABELS = {"europeanunioneu6": "EU", "europeanunion28": "EU28", "europeanunion27countriesfrom2020": "EU27_2020"}
_RATES = ("rchaavg", "annualaveragerateofchange")
_ALL_ITEMS = ("cp00", "total", "allitemshicp")
_DIMENSIONS = {
    "unitofmeasure": "unit",
    "geopoliticalentityreporting": "geo",
    "time": "timeperiod",
    "observationvalue": "obsvalue",
}
_SDMX = re.compile(r'\W*(DATAFLOW|STRUCTURE)"?([,;\t])', re.I)
_TSV = re.compile(r"geo\\time", re.I)


class _Cell(NamedTuple):
    unit: str
    items: str
    geo: str
    year: str
    value: str
    file: str
    row: int


def recognises(sheet: Sheet) -> bool:
    if sheet.cells is None:
        return bool(_SDMX.match(sheet.text) or _TSV.search(sheet.text[:2000]))
    return any(row and row[0].strip() == "TIME" for row in sheet.cells[:20])


def read(sheets: Sequence[Sheet], findings: Findings) -> list[Observation]:
    name = sheets[0].name.partition("[")[0]
    cells = [cell for sheet in sheets if recognises(sheet) for cell in _cells(sheet)]
    rates = [cell for cell in cells if _is(cell.unit, _RATES) and _is(cell.items, _ALL_ITEMS)]
    if not rates:
        problem = "holds index levels or other figures, not the annual rates of change of all items that hicp_eu is"
        raise InputError(problem, "Download prc_hicp_ainr with the unit RCH_A_AVG", file=name)
    found: dict[int, Observation] = {}
    unused = set()
    for geo, years in _YEARS_OF.items():
        for cell in rates:
            number = re.sub(r"\s*[a-z]*$", "", cell.value.strip())  # Eurostat's flags follow the value
            if _aggregate(cell.geo) != geo or number in ("", ":") or not re.fullmatch("[0-9]{4}", cell.year):
                continue
            if int(cell.year) not in years:
                unused.add(int(cell.year))
                continue
            with findings.gathering(file=cell.file, row=cell.row, column=cell.year):
                value = parse_number(number, "," if "," in number else ".")
                found.setdefault(int(cell.year), observe("hicp_eu", int(cell.year), value, None, cell.file, cell.row))
    if not found:
        problem = "has no rate for the European Union in its changing composition"
        raise InputError(problem, "Download prc_hicp_ainr with the geo EU", file=name)
    if skipped := sorted(unused - set(found)):
        span = f"{skipped[0]} to {skipped[-1]}"
        findings.warn(f"{name}: {span} not read, because its EU aggregate is a different series in those years.")
    return list(found.values())


def _is(text: str, spellings: Sequence[str]) -> bool:
    return any(fold(part) in spellings for part in _code_and_label(text))


def _code_and_label(text: str) -> list[str]:
    """A dimension comes as a code, a label, `code:label`, or a label with its code in brackets."""
    return [part.strip() for part in re.split(r"[:\[\]]", text) if part.strip()]


def _aggregate(geo: str) -> str:
    parts = _code_and_label(geo)
    coded = (part.upper() for part in parts if part.upper() in _YEARS_OF)
    labelled = (each for label, each in _LABELS.items() for part in parts if fold(part).startswith(label))
    return next(coded, "") or next(labelled, "")


def _name(heading: str) -> str:
    """Of a dimension: its code where the heading has one."""
    coded = re.search(r"\[(\w+)\]", heading)
    name = fold(coded[1] if coded else heading.partition(":")[0])
    return _DIMENSIONS.get(name, name)


def _cells(sheet: Sheet) -> Iterator[_Cell]:
    if sheet.cells is not None:
        return _workbook(sheet.name, sheet.cells)
    if sdmx := _SDMX.match(sheet.text):
        return _sdmx(sheet, sdmx[2])
    return _tsv(sheet)


def _cell(dimensions: dict[str, str], year: str, value: str, file: str, row: int) -> _Cell:
    items = ":".join(each for name, each in dimensions.items() if "coicop" in name) or "CP00"
    year = next(iter(_code_and_label(year)), "")
    return _Cell(dimensions.get("unit", ""), items, dimensions.get("geo", ""), year, value, file, row)


def _sdmx(sheet: Sheet, delimiter: str) -> Iterator[_Cell]:
    header, *rows = records(sheet, delimiter)
    names = list(map(_name, header))
    for number, row in enumerate(rows, 2):
        cells = dict(reversed(list(zip(names, row, strict=False))))  # a column of codes comes before its labels'
        yield _cell(cells, cells.get("timeperiod", ""), cells.get("obsvalue", ""), sheet.name, number)


def _tsv(sheet: Sheet) -> Iterator[_Cell]:
    """The cells that are under no year name the series, in one cell or, after a spreadsheet, in several."""
    delimiter = next((each for each in "\t;" if each in sheet.text), ",")
    header: list[str] = []
    for number, row in enumerate(records(sheet, delimiter), 1):
        header = header or (row if any(map(_TSV.search, row)) else [])
        cells = [(heading.strip(), cell) for heading, cell in zip(header, row, strict=False)]
        named = [(heading.partition("\\")[0], cell) for heading, cell in cells if not heading.isdigit()]
        names, values = (",".join(pair[part] for pair in named).split(",") for part in (0, 1))
        dimensions = dict(zip(map(fold, names), values, strict=False))
        yield from (_cell(dimensions, year, value, sheet.name, number) for year, value in cells if year.isdigit())


def _workbook(name: str, rows: Sequence[Sequence[str]]) -> Iterator[_Cell]:
    dimensions: dict[str, str] = {}
    years: Sequence[str] = ()
    for number, row in enumerate(rows, 1):
        if row and row[0].strip() == "TIME":
            years = row
        elif row and not years:
            dimensions[_name(row[0])] = next(filter(None, row[1:]), "")
        elif row:
            for year, value in zip(years[1:], row[1:], strict=False):
                yield _cell(dimensions | {"geo": row[0]}, year, value, name, number)
