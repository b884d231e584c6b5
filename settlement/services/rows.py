"""Rows sent through the API. Each has an id, so that sending it again does nothing twice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from auction.errors import Conflict, Fault, InputError, NotFound
from auction.market.products import last_day
from auction.pricing.rulebook import Layer
from settlement.inputs.excerpts import concerned_by
from settlement.inputs.sources import TABLES
from settlement.ledger.manifests import InputManifest
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.inputs import Inputs
from settlement.services import ledger_rows, live_rules
from settlement.services.access import LedgerAccess
from settlement.services.ledger_rows import DAYS, OWN_IDS, WITHDRAWN, Row, id_of, in_force, not_withdrawn, row_name
from settlement.services.reach import months_reached
from settlement.services.retries import same_or_conflict
from settlement.services.row_checks import validate
from settlement.services.trials import Trial

_KEEP_THEIR_IDS = ("sites", "meters")  # they name things, so a corrected row comes back under the same id


@dataclass(frozen=True)
class Receipt:
    id: str
    run: int  # that recorded it
    warnings: list[str]


def send_rows(access: LedgerAccess, table: str, rows: Sequence[Row], given: Layer) -> list[Receipt]:
    """Record the rows that are new, all or none."""
    keys, new = [id_of(table, row) for row in rows], dict[str, tuple[int, Row]]()
    with access.writing() as store:
        recorded = store.records(table, keys=keys)
        stored = {each.key: each for each in not_withdrawn(store, table, recorded)}
        withdrawn = set() if table in _KEEP_THEIR_IDS else {each.key for each in recorded} - stored.keys()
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
    records = [_record(table, row) for _, row in numbered]
    positions = {row_name(table, id_of(table, row)): position for position, row in numbered}
    if table == "indices":
        with store.supposing(records):
            live_rules.rulebook_in(store, store.next_run() + 1, given, access.findings)

    def placed(fault: Fault) -> Fault:
        """In the request, if it is the fault of a row that was sent."""
        sent = fault.file in positions
        return replace(fault, file="", column=f"{positions[fault.file]}.{fault.column}") if sent else fault

    return _append(access, store, table, InputManifest(rows=len(records)), records, given, placed)


def _append(
    access: LedgerAccess,
    store: Store,
    table: str,
    manifest: InputManifest,
    records: Sequence[Record],
    given: Layer,
    placed: Callable[[Fault], Fault] = lambda fault: fault,
) -> int:
    rows, doubts = records if manifest.rows else store.records(table, keys=[manifest.withdrawn]), list[Doubt]()
    concerned = concerned_by([ledger_rows.as_source({table: [record.row() for record in rows]})])
    with store.supposing(records):
        for month in months_reached(store, rows):
            trial = Trial(store, month, given, concerned)
            if faults := list(map(placed, trial.stopping())):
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
    day = row[DAYS[table]] if table in DAYS else ""
    first, last = (row["start"], row["end"]) if table in ledger_rows.SPANS else (day, day)
    return Record(table, id_of(table, row), canonical(row), row.get("booking", ""), first, last)


def withdraw_row(access: LedgerAccess, table: str, key: str, given: Layer) -> Receipt:
    """The row stays on record, and later runs leave it out. Only a site's or a meter's id may be used again."""
    table = TABLES(table)
    access.require_ledger()
    with access.writing() as store:
        if not (found := store.latest(table, key)):
            raise NotFound(f"no such row among the {table}", "Check the id", column="id", value=key)
        if (done := store.latest(WITHDRAWN.format(table), key)) and done.run > found.run:
            return Receipt(key, done.run, store.run(done.run).read(InputManifest).warnings)
        if store.run(found.run).kind != "input":
            raise Conflict("a booking won at auction cannot be withdrawn", "Cancel its auction", column="id", value=key)
        if other := next(_rows_naming(store, table, key), None):
            remedy = "Withdraw that first" + ", or correct the site with PUT" * (table == "sites")
            raise Conflict(f"{other} names this {OWN_IDS[table]}", remedy, column="id", value=key)
        manifest = InputManifest(withdrawn=key)
        run = _append(access, store, table, manifest, [Record(WITHDRAWN.format(table), key)], given)
    live_rules.let_workers_catch_up(table)
    return Receipt(key, run, manifest.warnings)


def _rows_naming(store: Store, table: str, key: str) -> Iterator[str]:
    naming = {"bookings": ("interruptions", *ledger_rows.SPANS), "sites": ("bookings", "flows", "meters")}
    for other in naming.get(table, ()):
        for row in in_force(store, other, contracts=[key] if other == "interruptions" else None):
            if key in (row.get(OWN_IDS[table]), row.get("alternative")):
                yield row_name(other, id_of(other, row))
