"""The check of sent rows on their own, before their months are tried."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from auction.errors import Findings, InputError, Unpriceable
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import load
from settlement.ledger.manifests import StoredSource
from settlement.ledger.store import Store
from settlement.model.sources import Source
from settlement.services import ledger_rows, month_inputs
from settlement.services.ledger_rows import Row, in_force
from settlement.services.own_rules import OwnRules

_ANY_DAY = date.min, date.max


def validate(store: Store, table: str, numbered: Sequence[tuple[int, Row]], given: Layer) -> None:
    """The rows on their own, beside the recorded rows that they refer to. Faults are placed in the request."""
    rows, folders = [row for _, row in numbered], list[StoredSource]()
    beside = {"sites": in_force(store, "sites") if table != "sites" else []}
    months = sorted(
        {Month.of(date.fromisoformat(day)) for row in rows if (day := row.get("gas_day", row.get("start")))}
    )
    if table == "interruptions":
        beside["bookings"] = in_force(store, "bookings", keys=[row["booking"] for row in rows])
    for month in months if table == "interruptions" or any("site" in row for row in rows) else ():
        folders += [source for source in month_inputs.sources_in_force(store, month) if source not in folders]
    rules = OwnRules(store, store.next_run())
    tariffs = [Layer(store.files.layer(layer).tariffs) for month in (None, *months) for layer in rules.layers(month)]
    sent, findings = ledger_rows.as_file(table, rows, "sent: "), Findings()
    sources = [
        ledger_rows.as_source(beside),
        *map(store.files.source, folders),
        Source("", (sent,), given=Layer(given.tariffs)),
    ]
    with suppress(InputError):  # its faults are among the findings
        inputs = load(Layer.shipped(), [*sources, *(Source("", given=layer) for layer in tariffs)], findings, _ANY_DAY)
        if table == "bookings":
            engine.lines_due(inputs, months, findings)
    prefixes = {number: f"{position}." for number, (position, _) in enumerate(numbered, 2)}
    faults = [
        replace(fault, file="", row=None, column=prefixes.get(fault.row or 0, "") + fault.column)
        for error in findings.errors
        for fault in error.faults
        if fault.file == sent.name and not isinstance(error, Unpriceable)  # the trial of its month weighs those
    ]
    if faults:
        raise InputError.of(faults)
