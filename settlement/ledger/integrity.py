"""Whether the ledger still holds what its hashes say. Nothing here prices anything."""

from collections.abc import Iterable, Sequence

import numpy as np
import sqlalchemy as sa
from sqlmodel import col

from settlement.errors import Altered
from settlement.ledger import entries
from settlement.ledger.runs import GENESIS, StoredRun, records_hash
from settlement.ledger.store import Store
from settlement.ledger.tables import Content, Entry, Record
from settlement.model.lines import Entries


def broken_link(runs: Sequence[StoredRun]) -> tuple[int, str] | None:
    previous = GENESIS
    for number, run in enumerate(runs, 1):
        if run.id != number:
            return number, "the run is missing"
        if run.own_hash() != run.hash:
            return number, "the run's own record is not what its hash says"
        if run.previous != previous:
            return number - 1 or 1, f"run {number} does not follow from the run before it"
        previous = run.hash
    return None


def altered_input(store: Store, run: StoredRun, sound: set[str]) -> str | None:
    """`sound` gathers the hashes of the files already checked."""
    for file in run.files():
        try:
            if file.sha256 not in sound:
                store.files.file(file)
        except Altered:
            return f"the stored file {file.name} is missing or is not what its hash says"
        sound.add(file.sha256)
    if records_hash(store.records_of(run.id)) != run.records_hash:
        return "a booking, row or invoice that the run recorded is not what its hash says"
    return None


def entries_intact(store: Store, run: StoredRun) -> bool:
    return bool(entries.stored_digest(store.connection, run.first_entry, run.entries) == run.entries_hash)


def require_intact(store: Store, runs: Iterable[StoredRun]) -> None:
    """Before anything is posted or invoiced on top of their entries."""
    for run in runs:
        if run.own_hash() != run.hash or not entries_intact(store, run):
            remedy = "Nothing was written. `gascap replay` names the entry; restore the ledger from a backup"
            raise Altered(f"the entries of run {run.id} are not what their hash says", remedy)


def require_months_intact(store: Store, months: Sequence[object], posted: Entries) -> None:
    """`posted` are the months' entries, so that one which was moved there from another month is caught too."""
    runs = {run.id: run for run in store.runs_posting_to(str(months[0]), str(months[-1]))}
    require_intact(store, [*runs.values(), *runs_behind(store, posted[~np.isin(posted.run, list(runs))])])


def runs_behind(store: Store, posted: Entries) -> list[StoredRun]:
    return [store.run(number) for number in np.unique(posted.run).tolist()]


def stray(store: Store, runs: Sequence[StoredRun], used: set[str] | None) -> str | None:
    """Rows that no run accounts for: added by hand, or left by runs that were cut off."""
    last_entry = runs[-1].first_entry + runs[-1].entries - 1 if runs else 0
    outside = sa.select(col(Entry.id)).where(sa.or_(col(Entry.id) < 1, col(Entry.id) > last_entry))
    if (entry := store.connection.scalar(outside.limit(1))) is not None:
        return f"entry {entry} belongs to no run"
    if store.records_where(sa.or_(col(Record.run) < 1, col(Record.run) > len(runs))):
        return "a record belongs to no run"
    if used is not None and (unused := set(store.connection.scalars(sa.select(col(Content.hash)))) - used):
        return f"the stored file {str(min(map(str, unused)))[:12]} belongs to no run"
    return None
