"""An operator's invoice lines against ours."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from auction.errors import Findings, InputError
from auction.exact.derivation import Step
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from auction.market.names import fold
from auction.market.products import DIRECTIONS
from auction.tables.cells import Cells
from auction.tables.columns import Number, Prose, Text
from auction.tables.dates import parse_day
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import only_sheet, open_sheets
from auction.tariffs.catalogue import Catalogue
from settlement.model.lines import CHARGES, KEYS
from settlement.model.statement import ExplainedLine

_KEYS = (*KEYS[:8], "currency")
COLUMNS = ("result", *_KEYS[:8], "invoiced", "ours", "difference", "currency")


def _month(text: str) -> str:
    """A spreadsheet turns 2019-04 into the first of that month."""
    with suppress(InputError):
        return str(Month.of(parse_day(text, None)))
    return str(Month.parse(text))


_LINES = (
    Text("charge", known=CHARGES),
    Number("amount", signed=True),
    Text("month", optional=True, known=_month),
    Text("direction", optional=True, known=DIRECTIONS),
    *(Text(name, optional=True) for name in ("operator", "shipper", "booking", "point", "site", "currency")),
    *(
        Prose(name, optional=True)
        for name in ("quantity", "quantity_unit", "description", "detail", "run", "entry", "corrects")
    ),
)


Names = dict[str, str]  # a line's keys, by column


@dataclass(frozen=True)
class TheirLines:
    lines: list[tuple[Names, Fraction]]

    def named(self, key: str) -> set[str]:
        return {names[key] for names, _ in self.lines} - {""}

    def months(self) -> list[Month]:
        return sorted(map(Month.parse, self.named("month")))


@dataclass
class Compared:
    names: Names
    invoiced: Fraction | None = None
    ours: Fraction | None = None
    steps: tuple[Step, ...] = ()

    @property
    def difference(self) -> Fraction:
        return (self.invoiced or Fraction(0)) - (self.ours or 0)

    def record(self) -> dict[str, object]:
        result = "not invoiced" if self.invoiced is None else "not ours" if self.ours is None else "differs"
        amounts = {"invoiced": self.invoiced, "ours": self.ours, "difference": self.difference}
        return {"result": result, **self.names, **{name: _written(amount) for name, amount in amounts.items()}}


@dataclass(frozen=True)
class Comparison:
    agreeing: int
    differing: list[Compared]


def _written(amount: Fraction | None) -> Decimal | None:
    return None if amount is None else decimal(amount, 2 if (amount * 100).denominator == 1 else None)


def read_lines(
    file: File, month: str | None, operator: str | None, shipper: str | None, findings: Findings
) -> TheirLines:
    """The options stand in for columns that the file lacks."""
    sheets = [sheet for sheet in open_sheets(file, findings) if fold(sheet.title) == "lines"]
    table = read_table(sheets[0] if sheets else only_sheet(file, findings), _LINES, findings)
    rows = [Cells(table.rows, row) for row in range(len(table.rows))]
    undated = np.array([not month and not row.text("month") for row in rows], bool)
    table.refuse(undated, "month", "a value is missing", "Fill it in, or give --month")
    findings.raise_any()
    if not rows:
        raise InputError("holds no lines", "Add the invoice's", file=file.name)
    given = {"month": month and _month(month), "operator": operator, "shipper": shipper}
    names = [{key: row.text(key) or given.get(key) or "" for key in _KEYS} for row in rows]
    return TheirLines([(each, row.number("amount") or Fraction(0)) for each, row in zip(names, rows, strict=True)])


def compare(theirs: TheirLines, ours: Sequence[ExplainedLine], tariffs: Catalogue) -> Comparison:
    """Both sides are added up over the columns that the invoice lacks. A line that names its booking needs no point."""
    keys, ours = [key for key in _KEYS if theirs.named(key)], _of_the_same_parties(theirs, ours, tariffs)
    found: dict[tuple[str, ...], Compared] = {}

    def compared(names: Names) -> Compared:
        operator = tariffs.operators.get(names["operator"] or (ours[0].line.operator if ours else ""))
        point = (operator and tariffs.operator(operator).points.get(names["point"])) or names["point"]
        plain = names | {"operator": fold(operator or names["operator"]), "point": fold(point)}
        if "booking" in keys and names["booking"]:
            plain |= {"point": "", "site": "", "direction": ""}
        shown = {key: names[key] for key in (*keys, "operator", "shipper", "currency")}
        return found.setdefault(tuple(plain[key] for key in keys), Compared(shown))

    for each in ours:
        line = compared({key: getattr(each.line, key) for key in _KEYS})
        line.ours, line.steps = Fraction(each.line.amount) + (line.ours or 0), line.steps + each.steps
    for names, amount in theirs.lines:
        line = compared(names)
        line.invoiced = amount + (line.invoiced or 0)
    differing = [found[key] for key in sorted(found) if found[key].difference]
    return Comparison(len(found) - len(differing), differing)


def _of_the_same_parties(theirs: TheirLines, ours: Sequence[ExplainedLine], tariffs: Catalogue) -> list[ExplainedLine]:
    operators = {fold(tariffs.operators.get(name) or name) for name in theirs.named("operator")}
    shippers, currencies = theirs.named("shipper"), theirs.named("currency")
    ours = [
        each
        for each in ours
        if (not shippers or each.line.shipper in shippers)
        and (not operators or fold(each.line.operator) in operators)
        and (not currencies or each.line.currency in currencies)
    ]
    for key in ("operator", "shipper"):
        if not theirs.named(key) and len({getattr(each.line, key) for each in ours}) > 1:
            raise InputError(f"our lines are of more than one {key}", f"Say whose invoice it is with --{key}")
    return ours
