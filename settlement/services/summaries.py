"""What a run notes of a large month, so that the next one need look only at the shippers that a change concerns.

A summary is only a shortcut. Wherever it is missing or in doubt, the month is worked out and compared whole.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from pydantic import BaseModel

from settlement.inputs.excerpts import Concerned, concerned_by
from settlement.ledger import integrity
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.runs import Record, StoredRun, canonical, engine_version, records_hash
from settlement.ledger.store import Store
from settlement.model.accounts import Account, accounts_of
from settlement.model.lines import Entries, added_up, in_order
from settlement.services import ledger_rows, month_inputs
from settlement.services import record_kinds as kinds

_LINES_A_SHIPPER = 10  # with fewer, a summary would be nearly as long as its month
_NAMES_IN_A_QUERY = 900
# These move no amount, or only through the tariffs and index files that a manifest names.
_NO_ROWS = (
    *(kinds.MONTH, kinds.SUMMARY, kinds.CLOSING, kinds.TARIFF, kinds.INDEX_FILE),
    *(kinds.AUCTION, kinds.CREDIT, kinds.INVOICE, kinds.PARTY, kinds.REQUEST),
)


class Summary(BaseModel):
    accounts: dict[str, Account]  # by shipper
    shippers: list[str]  # that the inputs name, with or without a line
    warnings: list[str]  # of reading and settling the inputs


@dataclass(frozen=True)
class Summarised:
    month: str
    run: StoredRun
    summary: Summary


@dataclass(frozen=True)
class Moving:
    """The shippers for whom what is due may not be what is posted."""

    shippers: Collection[str]
    entries: Entries  # theirs
    others: Mapping[str, Account]


def records_of(
    accounts: Mapping[str, dict[str, Account]], shippers: Collection[str], warnings: list[str]
) -> list[Record]:
    """For those of the months that are large."""
    records = []
    for month, own in accounts.items():
        lines = sum(each.lines for each in own.values())
        if month_inputs.is_large(lines) and lines >= _LINES_A_SHIPPER * len(shippers):
            summary = Summary(accounts=own, shippers=sorted(shippers), warnings=warnings)
            records.append(Record(kinds.SUMMARY, month, canonical(summary)))
    return records


def latest(store: Store, month: str) -> Summarised | None:
    if not (record := store.latest(kinds.SUMMARY, month)):
        return None
    run = store.run(record.run)
    intact = run.own_hash() == run.hash and records_hash(store.records_of(run.id)) == run.records_hash
    return Summarised(month, run, record.read(Summary)) if intact else None


def concerned_since(store: Store, last: Summarised, manifest: SettleManifest) -> Concerned | None:
    """Whose lines may differ from the summary's, where only rows were added or withdrawn since. Otherwise None."""
    then, month, settled = last.run.read(SettleManifest), last.month, store.latest(kinds.MONTH, last.month)
    if then.overlaps or not settled or settled.run != last.run.id or last.run.engine != engine_version():
        return None
    was, now = then.sources_of(month), manifest.sources_of(month)
    added = now[len(was) :]
    if then.layers(month) != manifest.layers(month) or now[: len(was)] != was or not all(each.adds for each in added):
        return None
    if (rows := _rows_changed(store, last.run.id)) is None:
        return None
    found = concerned_by([*map(store.files.source, added), ledger_rows.as_source(rows)])
    posted_to = store.entries(month=month, runs=range(last.run.id + 1, store.next_run())).shipper.used().values
    return found and found | Concerned(frozenset(posted_to))


def _rows_changed(store: Store, since: int) -> dict[str, list[ledger_rows.Row]] | None:
    """By table, those that later runs recorded or withdrew. None if they did anything else, such as undoing a run."""
    rows: dict[str, list[ledger_rows.Row]] = {}
    for record in store.records_after(since, other_than=_NO_ROWS):
        table = record.kind.removeprefix(ledger_rows.WITHDRAWN.format(""))
        if table not in ledger_rows.TABLES:
            return None
        versions = [record] if table == record.kind else store.all_records(table, record.key)
        rows.setdefault(table, []).extend(each.row() for each in versions)
    return rows


def what_may_move(store: Store, last: Summarised, due: Mapping[str, Account]) -> Moving | None:
    """Their entries are held to the summary, and to the hashes of later runs. None if they fail, or are too many."""
    month, stood = last.month, last.summary.accounts
    later = store.entries(month=month, runs=range(last.run.id + 1, store.next_run()))
    moved = {name for name in {*stood, *due} if stood.get(name) != due.get(name)} | set(later.shipper.used().values)
    known = moved & stood.keys()
    if len(moved) > _NAMES_IN_A_QUERY:
        return None
    posting = [run for run in store.runs_posting_to(month, month) if run.id > last.run.id]
    integrity.require_intact(store, {run.id: run for run in (*posting, *integrity.runs_behind(store, later))}.values())
    posted = store.entries(month=month, shipper=sorted(moved), runs=range(1, store.next_run()))
    found = accounts_of(in_order(added_up(posted[posted.run <= last.run.id])))
    if found != {name: stood[name] for name in known}:
        return None
    return Moving(moved, posted, {name: account for name, account in due.items() if name not in moved})
