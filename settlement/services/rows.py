"""Rows sent through the API. Each has an id, so that sending it again does nothing twice."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from sqlmodel import col

from auction.errors import Conflict, Findings, InputError, NotFound, Unpriceable
from auction.market.gasdays import Month
from auction.market.products import last_day
from auction.pricing.rulebook import Layer
from auction.tariffs.files import figures
from settlement.charges import engine
from settlement.inputs.load import load
from settlement.inputs.sources import Source
from settlement.ledger.files import Json
from settlement.ledger.store import Book, NewRecord, record
from settlement.ledger.tables import Record
from settlement.services import ledger_rows as recorded
from settlement.services import settling as posting
from settlement.services.ledger_rows import WITHDRAWN, Row

_ANY_DAY = date.min, date.max


def id_of(table: str, row: Row) -> str:
    return row[{"bookings": "booking", "sites": "site"}.get(table, "id")]


def same_or_conflict(what: str, old: Json, new: Json, at: str = "") -> None:
    was, now = dict(figures(old)), dict(figures(new))
    for field in sorted({*was, *now}):
        if was.get(field) != now.get(field):
            problem = f"{what} is recorded with another {field}"
            raise Conflict(problem, "Send it as it was, or use a new id", column=at + field)


def submit(book: Book, table: str, rows: Sequence[Row], given: Layer, asked_by: str) -> list[Json]:
    """Record the rows that are new, all or none. The answer names the run that first recorded each."""
    stored = {each.key: each for each in book.records(table, col(Record.key).in_([id_of(table, row) for row in rows]))}
    new: dict[str, tuple[int, Row]] = {}
    for position, row in enumerate(rows):
        key = id_of(table, row)
        first = json.loads(stored[key].content) if key in stored else new.setdefault(key, (position, row))[1]
        same_or_conflict(f"{key!r}", dict(first), dict(row), f"{position}.")
    run = None
    if new:
        _validate(book, table, list(new.values()), given)
        records = [_record(table, row) for _, row in new.values()]
        run = book.append("input", table, asked_by, {"rows": len(records)}, records=records).id
    return [
        {"id": key, "run": stored[key].run if key in stored else run} for key in (id_of(table, row) for row in rows)
    ]


def _record(table: str, row: Row) -> NewRecord:
    if table == "bookings":
        start, end = date.fromisoformat(row["start"]), date.fromisoformat(row["end"]) if "end" in row else None
        return recorded.booking_record(row, last_day(row["product"], start, end))
    day = row.get("gas_day", "")
    return record(table, id_of(table, row), row, contract=row.get("booking", ""), first_day=day, last_day=day)


def _validate(book: Book, table: str, numbered: Sequence[tuple[int, Row]], given: Layer) -> None:
    """As a settlement would, beside the recorded rows that these refer to. Faults are placed in the request."""
    rows, beside, folders = [row for _, row in numbered], {"sites": recorded.in_force(book, "sites")}, list[Json]()
    if table == "interruptions":
        beside["bookings"] = recorded.in_force(book, "bookings", col(Record.key).in_([row["booking"] for row in rows]))
        known = {row["booking"] for row in beside["bookings"]}
        months = {Month.of(date.fromisoformat(row["gas_day"])) for row in rows if row["booking"] not in known}
        for month in sorted(months):
            folders += [source for source in posting.standing_sources(book, month) if source not in folders]
    sent = recorded.as_file(table, [*recorded.in_force(book, table), *rows] if table == "indices" else rows, "")
    skipped = 2 + (len(recorded.in_force(book, table)) if table == "indices" else 0)
    sources = [recorded.as_source(beside), *map(book.files.source, folders), Source("", (sent,), given=given)]
    findings = Findings()
    with suppress(InputError):  # its faults are among the findings
        inputs = load(Layer.shipped(), sources, findings, _ANY_DAY)
        if table == "bookings":
            engine.settled(inputs, sorted({Month.of(date.fromisoformat(row["start"])) for row in rows}), findings)
    faults = [
        replace(
            fault,
            file="",
            row=None,
            column=f"{numbered[fault.row - skipped][0]}.{fault.column}"
            if fault.row and fault.row >= skipped
            else fault.column,
        )
        for error in findings.errors
        for fault in error.faults
        if fault.file == sent.name and not isinstance(error, Unpriceable)  # a later decision may yet cover it
    ]
    if faults:
        raise InputError.of(faults)


def withdraw(book: Book, table: str, key: str, asked_by: str) -> Json:
    """The row stays on record, and later runs leave it out. Its id is not used again."""
    if not (found := book.latest(table, key)):
        raise NotFound(f"no such row among the {table}", "Check the id", column="id", value=key)
    if done := book.latest(WITHDRAWN.format(table), key):
        return {"id": key, "run": done.run}
    if book.run(found.run).kind != "input":
        raise Conflict("a booking won at auction cannot be withdrawn", column="id", value=key)
    if table == "bookings" and (cuts := recorded.in_force(book, "interruptions", col(Record.contract) == key)):
        raise Conflict(
            f"interruption {cuts[0]['id']!r} names this booking", "Withdraw that first", column="id", value=key
        )
    if table == "sites" and any(
        row.get("site") == key for name in ("bookings", "flows") for row in recorded.in_force(book, name)
    ):
        raise Conflict("a booking or a flow names this site", "Withdraw those first", column="id", value=key)
    run = book.append("input", table, asked_by, {"withdrawn": key}, records=[record(WITHDRAWN.format(table), key, {})])
    return {"id": key, "run": run.id}
