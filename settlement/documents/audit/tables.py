"""An invoice's lines as a table in the statement's columns, against ours."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from auction.errors import Findings, InputError
from auction.market.gasdays import Month
from auction.market.names import fold
from auction.market.products import DIRECTIONS
from auction.tables.cells import Cells
from auction.tables.columns import Number, Prose, Text
from auction.tables.dates import parse_day
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import sheet_called
from auction.tariffs.catalogue import Catalogue
from settlement.documents.audit.comparison import NAMES, NOT_MATCHED, Compared, Comparison, Names, names_of
from settlement.model.lines import CHARGES
from settlement.model.statement import ExplainedLine

_UNREAD = ("quantity", "quantity_unit", "unit_price", "detail", "was", "now", "why", "run", "entry", "corrects")


def _month(text: str) -> str:
    """A spreadsheet turns 2019-04 into the first of that month."""
    with suppress(InputError):
        return str(Month.of(parse_day(text, None)))
    return str(Month.parse(text))


_COLUMNS = (
    Text("charge", known=lambda text: CHARGES.get(text) or text),
    Number("amount", signed=True),
    Text("month", optional=True, known=_month),
    Text("direction", optional=True, known=DIRECTIONS),
    *(Text(name, optional=True) for name in ("operator", "shipper", "booking", "point", "site", "currency")),
    *(Prose(name, optional=True) for name in ("description", *_UNREAD)),
)


@dataclass(frozen=True)
class TheirLines:
    lines: list[tuple[Names, Fraction]]

    def named(self, key: str) -> set[str]:
        return {names[key] for names, _ in self.lines} - {""}

    def months(self) -> list[Month]:
        return sorted(map(Month.parse, self.named("month")))


def read_lines(files: Sequence[File], given: Names, findings: Findings) -> TheirLines:
    """The `given` month, operator and shipper stand in for columns that a file lacks."""
    given, lines = given | {"month": given["month"] and _month(given["month"])}, []
    for file in files:
        table = read_table(sheet_called("lines", file, findings), _COLUMNS, findings)
        rows = [Cells(table.rows, row) for row in range(len(table.rows))]
        undated = np.array([not given["month"] and not row.text("month") for row in rows], bool)
        table.refuse(undated, "month", "a value is missing", "Fill it in, or give --month")
        findings.raise_any()
        if not rows:
            raise InputError("holds no lines", "Add the invoice's", file=file.name)
        for row in rows:
            names = {key: row.text(key) or given.get(key, "") for key in NAMES}
            lines.append((names, row.number("amount") or Fraction(0)))
    return TheirLines(lines)


def compare(theirs: TheirLines, ours: Sequence[ExplainedLine], tariffs: Catalogue) -> Comparison:
    """Both sides are added up over the columns that the invoice lacks. A line that names its booking needs no point."""
    keys, ours = [key for key in NAMES if theirs.named(key)], _of_the_same_parties(theirs, ours, tariffs)
    found: dict[tuple[str, ...], Compared] = {}

    def compared(names: Names) -> Compared:
        operator = tariffs.operators.get(names["operator"] or (ours[0].line.operator if ours else ""))
        point = (operator and tariffs.operator(operator).points.get(names["point"])) or names["point"]
        plain = names | {"operator": fold(operator or names["operator"]), "point": fold(point)}
        if "booking" in keys and names["booking"]:
            plain |= {"point": "", "site": "", "direction": ""}
        shown = {key: names[key] for key in (*keys, "operator", "shipper", "currency")}
        result = "" if names["charge"] in CHARGES.names else NOT_MATCHED
        return found.setdefault(tuple(plain[key] for key in keys), Compared(shown, result=result))

    for each in ours:
        compared(names_of(each)).take(each)
    for names, amount in theirs.lines:
        line = compared(names)
        line.invoiced = amount + (line.invoiced or 0)
    return Comparison.of([found[key] for key in sorted(found)])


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
