"""Audit replay: every figure again, from what the ledger stored and nothing else."""

import json
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import zip_longest

from auction import progress
from auction.errors import InputError
from auction.exact.numbers import counted
from settlement.ledger import entries, integrity
from settlement.ledger.runs import GENESIS, StoredRun, engine_version
from settlement.ledger.store import Store
from settlement.model.lines import TITLE, Entries, Lines, numbered
from settlement.services.access import LedgerAccess
from settlement.services.recomputing import changes_of, recompute

COLUMNS = ("verdict", "runs", "entries", "run", "finding", "head")
_SHORTEST_HASH = 8


@dataclass(frozen=True)
class Verdict:
    """`verdict` is `identical`, `altered` (the record is not what was written) or `engine_changed` (the record is
    intact, and this version works it out differently). `run` and `finding` name the first difference."""

    verdict: str
    runs: int
    entries: int
    head: str
    run: int | None = None
    finding: str | None = None

    @property
    def identical(self) -> bool:
        return self.verdict == "identical"

    def __str__(self) -> str:
        if self.identical:
            holds = "; ".join(filter(None, ("the hash chain holds", self.finding)))
            runs, posted = counted(self.runs, "run"), counted(self.entries, "entry", "entries")
            return f"Identical: {runs} and {posted} recomputed, and {holds}."
        kind = "Altered record" if self.verdict == "altered" else "Changed engine"
        return f"{kind}{f' in run {self.run}' if self.run else ''}: {self.finding}."


def replay(access: LedgerAccess, only: int | None = None, expect: str | None = None) -> Verdict:
    """The chain is always checked whole. With `only`, just that run is recomputed."""
    access.require_ledger()
    with access.reading() as store:
        return _replay(store, only, access.database.claimed_head if expect is None else expect)


def _replay(store: Store, only: int | None, expect: str | None) -> Verdict:
    runs, sound = store.runs(), set[str]()
    head = str(runs[-1].hash) if runs else GENESIS
    broken = integrity.broken_link(runs)
    chosen = runs[: broken[0] - 1] if broken else runs
    if only is not None:
        chosen = [] if broken else [store.run(only)]
    checked = posted = 0

    def verdict(name: str, run: int | None = None, finding: str | None = None) -> Verdict:
        return Verdict(name, checked, posted, head, run, finding)

    for run in chosen:
        progress.report(f"Replaying run {run.id} of {len(runs)}")
        store.files.contents.clear()  # hold one run's files at a time
        if finding := integrity.altered_input(store, run, sound):
            return verdict("altered", run.id, finding)
        with ThreadPoolExecutor(1) as beside:
            intact, finding = beside.submit(integrity.entries_intact, store, run), _difference(store, run)
        if not intact.result():
            return verdict("altered", run.id, _altered_entry(store, run))
        if finding:
            return verdict(*_cause(store, run, finding, sound))
        checked, posted = checked + 1, posted + run.entries
    if broken:
        return verdict("altered", *broken)
    if finding := integrity.stray(store, runs, sound if only is None else None):
        return verdict("altered", None, finding)
    if expect is not None and (noted := _with_hash(runs, expect)) != len(runs):
        if noted is None:
            return verdict("altered", None, "no run has the expected hash: the ledger was cut short or rewritten")
        return verdict("identical", None, f"the expected hash vouches for runs 1 to {noted}, and later ones were added")
    return verdict("identical")


def _with_hash(runs: Sequence[StoredRun], expect: str) -> int | None:
    """The run that was the head when the hash was noted down. The ledger may have grown since."""
    if len(expect := expect.strip().lower()) < _SHORTEST_HASH:
        remedy = f"Give at least its first {_SHORTEST_HASH} digits"
        raise InputError("too short for a hash", remedy, column="expect", value=expect)
    return next((run.id for run in runs if run.hash.startswith(expect)), None)


def _expected(store: Store, run: StoredRun, due: Lines) -> Entries:
    return numbered(changes_of(store, run, due), run.id, run.first_entry)


def _difference(store: Store, run: StoredRun) -> str | None:
    try:
        found = recompute(store, run)
        expected = _expected(store, run, found.lines)
    except InputError as error:
        return f"it cannot be recomputed: {error.faults[0]}"
    if found.auction and (unlike := _first_unlike(json.loads(run.manifest), found.auction.model_dump(mode="json"), "")):
        return unlike
    if entries.digest(entries.canonical_text(expected)) != run.entries_hash:
        return _first_line(store, run, expected)
    return None


def _first_unlike(stored: object, found: object, path: str) -> str | None:
    """Over what was stored, so that a later version may report more. The wording of a note is no figure."""
    if isinstance(stored, dict) and isinstance(found, dict):
        names = {*stored, *found} if path.endswith(("allocations", "bids")) else set(stored) - {"notes", "reason"}
        pairs = [(stored.get(name), found.get(name), f"{path} {name}") for name in sorted(names)]
    elif isinstance(stored, list) and isinstance(found, list):
        pairs = [(old, new, f"{path} {number}") for number, (old, new) in enumerate(zip_longest(stored, found), 1)]
    else:
        return None if stored == found else f"{path.strip()}: stored {stored}, recomputed {found}"
    return next(filter(None, (_first_unlike(*pair) for pair in pairs)), None)


def _altered_entry(store: Store, run: StoredRun) -> str:
    try:
        expected = _expected(store, run, recompute(store, run).lines)
        return f"its entries are not what their hash says; {_first_line(store, run, expected)}"
    except InputError:
        return "its entries are not what their hash says"


def _first_line(store: Store, run: StoredRun, expected: Entries) -> str:
    def split(text: Iterable[bytes]) -> Iterator[list[str]]:
        return (line.split(entries.SEPARATOR) for part in text for line in part.decode().split("\n")[:-1])

    stored = entries.stored_text(
        store.connection, entries.with_ids(range(run.first_entry, run.first_entry + run.entries))
    )
    for old, new in zip_longest(split(list(stored)), split(entries.canonical_text(expected))):
        if old != new:
            was, now = (dict(zip(entries.STORED, cells or (), strict=False)) for cells in (old, new))
            line = now or was
            name = f"entry {line.get('id')} ({' '.join(filter(None, (line.get(key) for key in TITLE)))})"
            if was.get("id") != now.get("id"):
                return f"{name} is {'missing' if now else 'stored, but does not arise'}"
            column = next((column for column in entries.STORED if was.get(column) != now.get(column)), "amount")
            return f"{name}: {column} stored {was.get(column)}, recomputed {now.get(column)}"
    return "their hash was changed"


def _cause(store: Store, run: StoredRun, finding: str, sound: set[str]) -> tuple[str, int, str]:
    """The run is intact and does not recompute: an earlier run that it builds on was altered, or the engine differs."""
    for earlier in store.runs(limit=run.id - 1):
        if altered := integrity.altered_input(store, earlier, sound):
            return "altered", earlier.id, altered
        if not integrity.entries_intact(store, earlier):
            return "altered", earlier.id, _altered_entry(store, earlier)
    if run.engine == engine_version():
        return (
            "altered",
            run.id,
            f"{finding}. The engine is the same, so the run was rewritten together with its hashes",
        )
    return (
        "engine_changed",
        run.id,
        f"{finding}. The record is intact: it was made by engine {run.engine}, and this is {engine_version()}",
    )
