"""Rows sent through the API. Each has an id, so that sending it again does nothing twice."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from auction.errors import Conflict, Findings, InputError, NotFound, Unpriceable
from auction.market.gasdays import Month
from auction.market.products import last_day
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import load
from settlement.ledger.manifests import InputManifest, StoredSource
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.sources import Source
from settlement.services import ledger_rows, month_inputs
from settlement.services.access import LedgerAccess
from settlement.services.ledger_rows import WITHDRAWN, Row, in_force
from settlement.services.retries import same_or_conflict

_ANY_DAY = date.min, date.max


@dataclass(frozen=True)
class Receipt:
    id: str
    run: int  # that first recorded it


def id_of(table: str, row: Row) -> str:
    return row[{"bookings": "booking", "sites": "site"}.get(table, "id")]


def send_rows(access: LedgerAccess, table: str, rows: Sequence[Row], given: Layer) -> list[Receipt]:
    """Record the rows that are new, all or none."""
    keys, new = [id_of(table, row) for row in rows], dict[str, tuple[int, Row]]()
    with access.writing() as store:
        stored, number = {each.key: each for each in store.records(table, keys=keys)}, store.next_run()
        for position, (key, row) in enumerate(zip(keys, rows, strict=True)):
            first = stored[key].row() if key in stored else new.setdefault(key, (position, row))[1]
            same_or_conflict(f"{key!r}", first, row, f"{position}.")
        if new:
            _validate(store, table, list(new.values()), given)
            store.append(
                "input", table, InputManifest(rows=len(new)), records=[_record(table, r) for _, r in new.values()]
            )
    return [Receipt(key, stored[key].run if key in stored else number) for key in keys]


def _record(table: str, row: Row) -> Record:
    if table == "bookings":
        start, end = date.fromisoformat(row["start"]), date.fromisoformat(row["end"]) if "end" in row else None
        return ledger_rows.booking_record(row, last_day(row["product"], start, end))
    day = row.get("gas_day", "")
    return Record(table, id_of(table, row), canonical(row), row.get("booking", ""), day, day)


def _validate(store: Store, table: str, numbered: Sequence[tuple[int, Row]], given: Layer) -> None:
    """As a settlement would, beside the recorded rows that these refer to. Faults are placed in the request."""
    rows, beside, folders = [row for _, row in numbered], {"sites": in_force(store, "sites")}, list[StoredSource]()
    if table == "interruptions":
        beside["bookings"] = in_force(store, "bookings", keys=[row["booking"] for row in rows])
        known = {row["booking"] for row in beside["bookings"]}
        for month in sorted({Month.of(date.fromisoformat(r["gas_day"])) for r in rows if r["booking"] not in known}):
            folders += [source for source in month_inputs.sources_in_force(store, month) if source not in folders]
    earlier = in_force(store, table) if table == "indices" else []
    sent, findings = ledger_rows.as_file(table, [*earlier, *rows], ""), Findings()
    sources = [ledger_rows.as_source(beside), *map(store.files.source, folders), Source("", (sent,), given=given)]
    with suppress(InputError):  # its faults are among the findings
        inputs = load(Layer.shipped(), sources, findings, _ANY_DAY)
        if table == "bookings":
            engine.lines_due(inputs, sorted({Month.of(date.fromisoformat(row["start"])) for row in rows}), findings)
    prefixes = {number: f"{position}." for number, (position, _) in enumerate(numbered, 2 + len(earlier))}
    faults = [
        replace(fault, file="", row=None, column=prefixes.get(fault.row or 0, "") + fault.column)
        for error in findings.errors
        for fault in error.faults
        if fault.file == sent.name and not isinstance(error, Unpriceable)  # a later decision may yet cover it
    ]
    if faults:
        raise InputError.of(faults)


def withdraw_row(access: LedgerAccess, table: str, key: str) -> Receipt:
    """The row stays on record, and later runs leave it out. Its id is not used again."""
    with access.writing() as store:
        if not (found := store.latest(table, key)):
            raise NotFound(f"no such row among the {table}", "Check the id", column="id", value=key)
        if done := store.latest(WITHDRAWN.format(table), key):
            return Receipt(key, done.run)
        if store.run(found.run).kind != "input":
            raise Conflict("a booking won at auction cannot be withdrawn", column="id", value=key)
        if table == "bookings" and (cuts := in_force(store, "interruptions", contracts=[key])):
            problem = f"interruption {cuts[0]['id']!r} names this booking"
            raise Conflict(problem, "Withdraw that first", column="id", value=key)
        if table == "sites" and any(r.get("site") == key for t in ("bookings", "flows") for r in in_force(store, t)):
            raise Conflict("a booking or a flow names this site", "Withdraw those first", column="id", value=key)
        withdrawal = Record(WITHDRAWN.format(table), key)
        return Receipt(key, store.append("input", table, InputManifest(withdrawn=key), records=[withdrawal]).id)


def list_bookings(access: LedgerAccess, shipper: str | None, after: int, limit: int) -> list[dict[str, str]]:
    """Those won at auction or sent, oldest first, each with its `position`."""
    with access.reading() as store:
        rows = [row for row in in_force(store, "bookings") if shipper in (None, row["shipper"])]
    return [row | {"position": str(n)} for n, row in enumerate(rows[after : after + limit], after + 1)]
