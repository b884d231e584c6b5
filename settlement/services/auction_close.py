"""What an auction's close posts: its bookings' own charges, and the repricing of the contracts that they join.

It reads only those contracts' entries, so its time does not grow with the ledger. Charges that hang on other
input, such as interruptions and overruns, follow at the month's next settlement.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from auction.errors import Findings, Unpriceable
from auction.exact.rows import Rows
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import Inputs, load
from settlement.inputs.sources import Source
from settlement.ledger import entries
from settlement.ledger.store import Book
from settlement.model.statement import in_order, no_lines
from settlement.services import ledger_rows as recorded

_OWN_CHARGES = ["capacity", "premium", "minimum_premium", "neutrality"]


@dataclass(frozen=True)
class Closing:
    due: Rows
    pending: list[dict[str, Any]]  # a month of a contract that cannot be priced yet, and why


def due(
    won: Sequence[recorded.Row],
    earlier: Sequence[recorded.Row],
    layers: Sequence[Layer],
    watch: engine.Watch = None,
) -> Closing:
    contracts = {row["contract"] for row in won}
    rows = [*(row for row in earlier if row["contract"] in contracts), *won]
    if not rows:
        return Closing(no_lines(), [])
    findings = Findings()
    sources = [recorded.as_source({"bookings": rows}), *(Source("", given=layer) for layer in layers[1:])]
    inputs = load(layers[0], sources, findings)
    findings.raise_any()
    inputs = inputs.watching(*watch) if watch else inputs
    spans = {(Month.of(date.fromisoformat(row["start"])), Month.of(date.fromisoformat(row["end"]))) for row in rows}
    parts, pending = list[Rows](), []
    for operator, tables in engine.by_operator(inputs).items():
        for month in sorted({month for first, last in spans for month in first.through(last)}):
            try:
                parts += _lines(inputs, operator, tables["bookings"], month)
            except Unpriceable:  # one shipper's contract must not hold up another's
                for shipper, own in tables["bookings"].split("shipper"):
                    try:
                        parts += _lines(inputs, operator, own, month)
                    except Unpriceable as error:
                        place = {"month": str(month), "operator": operator, "shipper": shipper}
                        pending.append(place | {"reason": error.faults[0].problem})
    return Closing(in_order(parts, "product"), sorted(pending, key=lambda each: list(each.values())))


def _lines(inputs: Inputs, operator: str, bookings: Rows, month: Month) -> list[Rows]:
    findings = Findings()
    parts = list(engine.month_lines(inputs, operator, {"bookings": bookings}, month, findings))
    findings.raise_any()
    return parts


def changes(book: Book, lines: Rows, before: int) -> Rows:
    scope = {name: list(getattr(lines, name).used().values) for name in ("month", "shipper", "booking")}
    posted = entries.read(book.connection, *entries.matching(**scope, charge=_OWN_CHARGES), book.posted_before(before))
    found = entries.difference(lines, posted)
    # A neutrality line that stands may reflect interruptions, and a line that is not due here is only pending.
    return found[~found.reverses & ~(found.charge.among("neutrality") & (found.corrects > 0))]
