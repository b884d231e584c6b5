"""The check of sent rows on their own, before their months are tried."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from auction.errors import Fault, Findings, InputError, Unpriceable
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.excerpts import concerned_by
from settlement.inputs.load import checked, opened
from settlement.ledger.manifests import StoredSource
from settlement.ledger.store import Store
from settlement.model.sources import Source
from settlement.services import ledger_rows, month_inputs
from settlement.services.ledger_rows import DAYS, Row, in_force
from settlement.services.own_rules import OwnRules

_ANY_DAY = date.min, date.max


def validate(store: Store, table: str, numbered: Sequence[tuple[int, Row]], given: Layer) -> None:
    """The rows on their own, beside the recorded rows that they refer to. Faults are placed in the request."""
    rows, folders = [row for _, row in numbered], list[StoredSource]()
    beside = {"sites": in_force(store, "sites") if table != "sites" else []}
    days = (row.get(DAYS.get(table, "start")) for row in rows) if table != "interest_rates" else ()
    months = sorted({Month.of(date.fromisoformat(day)) for day in days if day})
    naming = table in ("interruptions", *ledger_rows.SPANS)
    if naming:
        named = [name for row in rows for name in ledger_rows.bookings_named(row)]
        beside["bookings"] = in_force(store, "bookings", keys=named)
    for month in (
        (months or month_inputs.settled_months(store)[-1:]) if naming or any("site" in r for r in rows) else ()
    ):
        folders += [source for source in month_inputs.sources_in_force(store, month) if source not in folders]
    rules = OwnRules(store, store.next_run())
    tariffs = [Layer(store.files.layer(layer).tariffs) for month in (None, *months) for layer in rules.layers(month)]
    sent, findings = ledger_rows.as_file(table, rows, "sent: "), Findings()
    sources = [
        ledger_rows.as_source(beside),
        *map(store.files.source, folders),
        Source("", (sent,), given=Layer(given.tariffs)),
    ]
    sources += [Source("", given=layer) for layer in tariffs]
    large = any(month_inputs.was_large(month_inputs.last_manifest(store, month)) for month in months)
    concerned = concerned_by([Source("", (sent,))]) if large else None
    with suppress(InputError):  # its faults are among the findings
        inputs = checked(opened(Layer.shipped(), sources, findings, _ANY_DAY).narrowed_to(concerned), findings)
        if table == "bookings":
            engine.lines_due(inputs, months, findings)
    faults = [
        in_request(fault, [position for position, _ in numbered])
        for error in findings.errors
        for fault in error.faults
        if fault.file == sent.name and not isinstance(error, Unpriceable)  # the trial of its month weighs those
    ]
    if faults:
        raise InputError.of(faults)


def in_request(fault: Fault, positions: Sequence[int]) -> Fault:
    """Of a file that was made from the rows at those positions of a request."""
    prefix = f"{positions[fault.row - 2]}." if fault.row and fault.row >= 2 else ""
    problem = re.sub(r"sent: \w+\.csv, row (\d+)", lambda found: f"item {positions[int(found[1]) - 2]}", fault.problem)
    return replace(fault, problem=problem, file="", row=None, column=prefix + fault.column)
