"""Many quotes from a table: one answer for each row, in order, whatever fails."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date

from auction.errors import Fault, Findings, InputError
from auction.market.products import FIRMNESS
from auction.pricing.quotes import PRICE_COLUMNS, REQUEST_COLUMNS, TOTAL_COLUMNS, Request, further_columns, quote
from auction.pricing.rulebook import Rulebook
from auction.tables.cells import Cells
from auction.tables.columns import Day, Flag, Number, Text
from auction.tables.reader import read_table
from auction.tables.sheets import Sheet

COLUMNS = (
    *map(Text, ("operator", "point", "direction", "product")),
    Day("start"),
    Number("hours", optional=True, whole=True, small=True),
    Day("as_of", optional=True),
    Text("firmness", optional=True, known=FIRMNESS),
    Flag("interruptible", optional=True),
    Number("capacity", optional=True),
    Text("unit", optional=True),
    Day("end", optional=True),
    Day("booked", optional=True),
    Flag("incremental", optional=True),
    Text("category", optional=True),
)


def quote_sheet(
    sheet: Sheet,
    rulebook: Rulebook,
    *,
    explain: bool = False,
    as_of: date | None = None,
    interruptible: bool = False,
    with_capacity: Callable[[Request], dict[str, object]] | None = None,
) -> tuple[list[dict[str, object]], tuple[str, ...]]:
    """The answers and their columns. `as_of` and `interruptible` hold for the rows that do not say.

    `with_capacity` adds to the answer of each row that has one.
    """
    findings = Findings()
    table = read_table(sheet, COLUMNS, findings, every_fault=True)
    rows, faults = table.rows, defaultdict[int | None, list[Fault]](list)
    for error in findings.errors:
        faults[error.faults[0].row] += error.faults
    answers: dict[Request, dict[str, object] | InputError] = {}
    records: list[dict[str, object]] = []
    for row in range(len(rows)):
        cells = Cells(rows, row)
        unsaid = not cells.text("firmness") and not table.typed("interruptible", row)
        request, number = _request(cells, as_of, unsaid and interruptible), cells.row
        if number not in faults and request not in answers:
            try:
                record = quote(request, rulebook, explain=explain).record()
                answers[request] = record | (
                    with_capacity(request) if with_capacity and request.capacity is not None else {}
                )
            except InputError as error:
                answers[request] = error
        answer = InputError.of(faults[number]) if number in faults else answers[request]
        typed = {name: table.typed(name, row) or None for name in REQUEST_COLUMNS}
        if isinstance(answer, InputError):
            placed = (replace(fault, file=sheet.name, row=number) for fault in answer.faults)
            records.append(typed | {"error": " ".join(map(str, placed))})
        else:
            records.append(answer)
    flagged = ("interruptible",) * any(record.get("interruptible") for record in records)
    totals = TOTAL_COLUMNS * any(table.typed("capacity", row) for row in range(len(rows)))
    return records, (*REQUEST_COLUMNS, *PRICE_COLUMNS, *flagged, *totals, "notes", *further_columns(records))


def _request(cells: Cells, as_of: date | None, interruptible: bool) -> Request:
    operator, point, direction, product = map(cells.text, ("operator", "point", "direction", "product"))
    hours = cells.number("hours")
    return Request(
        operator,
        point,
        direction,
        product,
        start=cells.day("start") or "",
        hours=None if hours is None else int(hours),
        as_of=cells.day("as_of") or as_of,
        interruptible=interruptible or cells.flag("interruptible") or cells.text("firmness") == "interruptible",
        capacity=cells.number("capacity"),
        unit=cells.text("unit"),
        end=cells.day("end"),
        booked=cells.day("booked"),
        incremental=cells.flag("incremental"),
        category=cells.text("category"),
    )
