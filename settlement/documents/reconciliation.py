"""An operator's invoice lines against ours."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from auction.errors import Findings, InputError
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from auction.market.names import fold
from auction.market.products import DIRECTIONS
from auction.tables.columns import Number, Prose, Text
from auction.tables.dates import parse_day
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import only_sheet, open_sheets
from auction.tariffs.catalogue import Catalogue
from settlement.charges import engine
from settlement.inputs.sources import Source
from settlement.ledger import entries
from settlement.ledger.store import Book
from settlement.model.statement import KEYS, Explanation, explanations, records
from settlement.services import explaining

_KEYS = (*KEYS[:8], "currency")
COLUMNS = ("result", *_KEYS[:8], "invoiced", "ours", "difference", "currency")


def _month(text: str) -> str:
    """A spreadsheet turns 2019-04 into the first of that month."""
    with suppress(InputError):
        return str(Month.of(parse_day(text, None)))
    return str(Month.parse(text))


_LINES = (
    Text("charge", known=engine.CHARGES),
    Number("amount", signed=True),
    Text("month", optional=True, known=_month),
    Text("direction", optional=True, known=DIRECTIONS),
    *(Text(name, optional=True) for name in ("operator", "shipper", "booking", "point", "site", "currency")),
    *(
        Prose(name, optional=True)
        for name in ("quantity", "quantity_unit", "description", "detail", "run", "entry", "corrects")
    ),
)


@dataclass(frozen=True)
class Invoiced:
    lines: list[dict[str, Any]]

    def named(self, key: str) -> set[str]:
        return {line[key] for line in self.lines} - {""}

    def months(self) -> list[Month]:
        return sorted(map(Month.parse, self.named("month")))


def read_lines(
    file: File, month: str | None, operator: str | None, shipper: str | None, findings: Findings
) -> Invoiced:
    """The options stand in for columns that the file lacks."""
    sheet = next((each for each in open_sheets(file, findings) if fold(each.title) == "lines"), None) or only_sheet(
        file, findings
    )
    table = read_table(sheet, _LINES, findings)
    table.refuse(table.rows.month.among("") & (not month), "month", "a value is missing", "Fill it in, or give --month")
    findings.raise_any()
    given = {"month": month and _month(month), "operator": operator, "shipper": shipper}
    if not table.rows:
        raise InputError("holds no lines", "Add the invoice's", file=file.name)
    return Invoiced(
        [
            {key: table.rows.item(key, row) or given.get(key) or "" for key in _KEYS}
            | {"amount": table.rows.item("amount", row)}
            for row in range(len(table.rows))
        ]
    )


def _sole(names: set[str]) -> str | None:
    return next(iter(names)) if len(names) == 1 else None


def from_folder(source: Source, theirs: Invoiced, findings: Findings) -> list[Explanation]:
    return explanations(engine.due(source, theirs.months(), findings, (_sole(theirs.named("shipper")), None)))


def from_ledger(book: Book, theirs: Invoiced) -> list[Explanation]:
    """Each line as it stands, with the derivation of its latest entry."""
    wanted = entries.matching(month=sorted(theirs.named("month")), shipper=sorted(theirs.named("shipper")) or None)
    if not (posted := entries.read(book.connection, *wanted)):
        raise InputError(
            "the ledger has no entries for the invoice's months", "Post them, or name the inputs with --folder"
        )
    standing = entries.standing(posted)
    latest = explaining.explain(book, posted[posted.id.searchsorted(standing.id)])
    return [
        Explanation(each.line | line, each.steps)
        for each, line in zip(latest, records(standing, ["amount"]), strict=True)
    ]


def compare(theirs: Invoiced, ours: Sequence[Explanation], tariffs: Catalogue) -> tuple[int, list[dict[str, Any]]]:
    """How many lines agree, and those that do not. Both sides are added up over the columns that the invoice lacks,
    and a line that names its booking needs no point."""
    keys = [key for key in _KEYS if theirs.named(key)]
    operators = {fold(tariffs.operators.get(name) or name) for name in theirs.named("operator")}
    shippers, currencies = theirs.named("shipper"), theirs.named("currency")
    ours = [
        each
        for each in ours
        if (not shippers or each.line["shipper"] in shippers)
        and (not operators or fold(each.line["operator"]) in operators)
        and (not currencies or each.line["currency"] in currencies)
    ]
    for key in ("operator", "shipper"):
        if key not in keys and len({each.line[key] for each in ours}) > 1:
            raise InputError(f"our lines are of more than one {key}", f"Say whose invoice it is with --{key}")

    def key_of(line: dict[str, Any]) -> tuple[str, ...]:
        name = tariffs.operators.get(line["operator"] or (ours[0].line["operator"] if ours else ""))
        point = (name and tariffs.operator(name).points.get(line["point"])) or line["point"]
        plain = line | {"operator": fold(name or line["operator"]), "point": fold(point)}
        by_booking = "booking" in keys and line["booking"]
        return tuple("" if by_booking and key in ("point", "site", "direction") else plain[key] for key in keys)

    found: dict[tuple[str, ...], dict[str, Any]] = {}
    for side, line, steps in [
        *(("ours", e.line, e.steps) for e in ours),
        *(("invoiced", line, ()) for line in theirs.lines),
    ]:
        shown = {key: line[key] for key in (*keys, "operator", "shipper", "currency")}
        entry = found.setdefault(key_of(line), shown | {"steps": ()})
        entry[side], entry["steps"] = entry.get(side, 0) + Fraction(line["amount"]), entry["steps"] + steps
    differences = []
    for _, entry in sorted(found.items()):
        if difference := Fraction(entry.get("invoiced", 0) - entry.get("ours", 0)):
            result = "not invoiced" if "invoiced" not in entry else "not ours" if "ours" not in entry else "differs"
            amounts = {name: entry[name] for name in ("invoiced", "ours") if name in entry} | {"difference": difference}
            differences.append(
                entry
                | {n: decimal(a, 2 if (a * 100).denominator == 1 else None) for n, a in amounts.items()}
                | {"result": result}
            )
    return len(found) - len(differences), differences
