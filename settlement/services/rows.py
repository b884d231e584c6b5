"""Rows sent through the API. Each has an id, so that sending it again does nothing twice."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from auction.errors import Conflict, Fault, InputError, NotFound
from auction.market.gasdays import Month
from auction.market.products import last_day
from auction.pricing.rulebook import Layer
from settlement.ledger.manifests import InputManifest
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.inputs import Inputs
from settlement.services import ledger_rows, live_rules
from settlement.services.access import LedgerAccess
from settlement.services.ledger_rows import WITHDRAWN, Row, in_force, not_withdrawn
from settlement.services.reach import months_reached
from settlement.services.retries import same_or_conflict
from settlement.services.row_checks import validate
from settlement.services.trials import Trial


@dataclass(frozen=True)
class Receipt:
    id: str
    run: int  # that recorded it
    warnings: list[str]


def id_of(table: str, row: Row) -> str:
    return row[{"bookings": "booking", "sites": "site"}.get(table, "id")]


def send_rows(access: LedgerAccess, table: str, rows: Sequence[Row], given: Layer) -> list[Receipt]:
    """Record the rows that are new, all or none."""
    keys, new = [id_of(table, row) for row in rows], dict[str, tuple[int, Row]]()
    with access.writing() as store:
        recorded = store.records(table, keys=keys)
        stored = {each.key: each for each in not_withdrawn(store, table, recorded)}
        withdrawn = set() if table == "sites" else {each.key for each in recorded} - stored.keys()
        for position, (key, row) in enumerate(zip(keys, rows, strict=True)):
            if key in withdrawn:  # a late retry must not bring it back
                raise Conflict(f"{key!r} was withdrawn", "Send it under a new id", column=str(position), value=key)
            first = stored[key].row() if key in stored else new.setdefault(key, (position, row))[1]
            same_or_conflict(f"{key!r}", first, row, f"{position}.")
        runs = {key: record.run for key, record in stored.items()}
        if new:
            runs |= dict.fromkeys(new, _record_rows(access, store, table, list(new.values()), given))
        warnings = {run: store.run(run).read(InputManifest).warnings for run in set(runs.values())}
    live_rules.let_workers_catch_up(table)
    return [Receipt(key, runs[key], warnings[runs[key]]) for key in keys]


def correct_site(access: LedgerAccess, row: Row, given: Layer) -> Receipt:
    """Bookings and flows name a site, so it keeps its id."""
    with access.writing() as store:
        if not (found := not_withdrawn(store, "sites", store.records("sites", keys=[row["site"]]))):
            raise NotFound("no such site", "Send it first", column="id", value=row["site"])
        run = found[0].run if found[0].row() == row else _record_rows(access, store, "sites", [(0, row)], given)
        return Receipt(row["site"], run, store.run(run).read(InputManifest).warnings)


def _record_rows(
    access: LedgerAccess, store: Store, table: str, numbered: Sequence[tuple[int, Row]], given: Layer
) -> int:
    validate(store, table, numbered, given)
    records, positions = [_record(table, row) for _, row in numbered], {id_of(table, row): n for n, row in numbered}
    if table == "indices":
        with store.supposing(records):
            live_rules.rulebook_in(store, store.next_run() + 1, given, access.findings)

    def placed(fault: Fault, month: Month) -> Fault:
        """In the request, if it is the fault of a row that was sent."""
        rows = ledger_rows.for_days(store, month.first, month.last, store.next_run() + 1).others.get(table, [])
        ours = fault.file == f"{ledger_rows.NAME}: {table}.csv" and 0 <= (fault.row or 0) - 2 < len(rows)
        if ours and (key := id_of(table, rows[(fault.row or 0) - 2])) in positions:
            return replace(fault, file="", row=None, column=f"{positions[key]}.{fault.column}")
        return fault

    return _append(access, store, table, InputManifest(rows=len(records)), records, given, placed)


def _append(
    access: LedgerAccess,
    store: Store,
    table: str,
    manifest: InputManifest,
    records: Sequence[Record],
    given: Layer,
    placed: Callable[[Fault, Month], Fault] = lambda fault, month: fault,
) -> int:
    rows, doubts = records if manifest.rows else store.records(table, keys=[manifest.withdrawn]), list[Doubt]()
    with store.supposing(records):
        for month in months_reached(store, rows):
            trial = Trial(store, month, given)
            if faults := [placed(fault, month) for fault in trial.stopping()]:
                raise InputError.of(
                    replace(f, problem=f"it would stop the runs of {month}: {f.problem}") for f in faults
                )
            if manifest.rows and _shadowed(trial, table):
                problem = f"a file that was added to {month} gives this row too, and would take its place"
                raise Conflict(problem, "Add the correction as a file")
            trial.protect_if_closed()
            doubts += trial.doubts()
    access.weigh(doubts, manifest)
    return store.append("input", table, manifest, records=records).id


def _shadowed(trial: Trial, table: str) -> bool:
    def count(inputs: Inputs | None) -> int:
        return len(inputs.replaced.by_name().get(table, ())) if inputs else 0

    return bool(after := count(trial.after.inputs)) and after > count(trial.before.inputs)


def _record(table: str, row: Row) -> Record:
    if table == "bookings":
        start, end = date.fromisoformat(row["start"]), date.fromisoformat(row["end"]) if "end" in row else None
        return ledger_rows.booking_record(row, last_day(row["product"], start, end))
    day = row.get("gas_day", "")
    return Record(table, id_of(table, row), canonical(row), row.get("booking", ""), day, day)


def withdraw_row(access: LedgerAccess, table: str, key: str, given: Layer) -> Receipt:
    """The row stays on record, and later runs leave it out. Only a site's id may be used again."""
    with access.writing() as store:
        if not (found := store.latest(table, key)):
            raise NotFound(f"no such row among the {table}", "Check the id", column="id", value=key)
        if (done := store.latest(WITHDRAWN.format(table), key)) and done.run > found.run:
            return Receipt(key, done.run, store.run(done.run).read(InputManifest).warnings)
        if store.run(found.run).kind != "input":
            raise Conflict("a booking won at auction cannot be withdrawn", "Cancel its auction", column="id", value=key)
        if table == "bookings" and (cuts := in_force(store, "interruptions", contracts=[key])):
            problem = f"interruption {cuts[0]['id']!r} names this booking"
            raise Conflict(problem, "Withdraw that first", column="id", value=key)
        if table == "sites" and any(r.get("site") == key for t in ("bookings", "flows") for r in in_force(store, t)):
            remedy = "Withdraw those first, or correct the site with PUT"
            raise Conflict("a booking or a flow names this site", remedy, column="id", value=key)
        manifest = InputManifest(withdrawn=key)
        run = _append(access, store, table, manifest, [Record(WITHDRAWN.format(table), key)], given)
    live_rules.let_workers_catch_up(table)
    return Receipt(key, run, manifest.warnings)


def list_bookings(access: LedgerAccess, shipper: str | None, after: int, limit: int) -> list[dict[str, str]]:
    """Those won at auction or sent, oldest first. A `position` counts withdrawn ones too, so it never shifts."""
    with access.reading() as store:
        every, counting = (
            store.all_records("bookings"),
            set(not_withdrawn(store, "bookings", store.records("bookings"))),
        )
    rows = (
        record.row() | {"position": str(n)} for n, record in enumerate(every, 1) if n > after and record in counting
    )
    return [row for row in rows if shipper in (None, row["shipper"])][:limit]
