"""Audit replay: every figure again, from what the ledger stored and nothing else."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.numbers import counted
from auction.exact.rows import Rows
from settlement.charges import engine
from settlement.ledger import entries, integrity
from settlement.ledger.files import Json
from settlement.ledger.store import GENESIS, Book, Stored, engine_version, manifest_of, revision_of
from settlement.model.statement import TITLE
from settlement.revisions import corrections
from settlement.services import auction_close as closing
from settlement.services import auctions
from settlement.services import settling as posting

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


def recompute(book: Book, run: Stored, watch: engine.Watch = None) -> tuple[Json, Rows | None]:
    """What a run reported, and the lines that it found due, under the rules of its day."""
    with corrections.without(corrections.made_after(revision_of(run))):
        if run.kind == "settle":
            return {}, posting.due(book, manifest_of(run), run.id, Findings(), watch)
        return auctions.recompute(book, run, watch) if run.kind in auctions.KINDS else ({}, None)


def replay(book: Book, only: int | None = None, expect: str | None = None) -> Verdict:
    """The chain is always checked whole. With `only`, just that run is recomputed."""
    runs, sound = book.runs(), set[str]()
    head = str(runs[-1].hash) if runs else GENESIS
    broken = integrity.broken_link(runs)
    chosen = runs[: broken[0] - 1] if broken else runs
    if only is not None:
        chosen = [] if broken else [book.run(only)]
    checked = posted = 0

    def verdict(name: str, run: int | None = None, finding: str | None = None) -> Verdict:
        return Verdict(name, checked, posted, head, run, finding)

    for run in chosen:
        progress.report(f"Replaying run {run.id} of {len(runs)}")
        book.files.contents.clear()  # hold one run's files at a time
        if finding := integrity.altered_input(book, run, sound):
            return verdict("altered", run.id, finding)
        with ThreadPoolExecutor(1) as beside:
            intact, finding = beside.submit(integrity.entries_intact, book, run), _difference(book, run)
        if not intact.result():
            return verdict("altered", run.id, _altered_entry(book, run))
        if finding:
            return verdict(*_cause(book, run, finding, sound))
        checked, posted = checked + 1, posted + run.entries
    if broken:
        return verdict("altered", *broken)
    if finding := integrity.stray(book, runs, sound if only is None else None):
        return verdict("altered", None, finding)
    if expect is not None and (noted := _with_hash(runs, expect)) != len(runs):
        if noted is None:
            return verdict("altered", None, "no run has the expected hash: the ledger was cut short or rewritten")
        return verdict("identical", None, f"the expected hash vouches for runs 1 to {noted}, and later ones were added")
    return verdict("identical")


def _with_hash(runs: Sequence[Stored], expect: str) -> int | None:
    """The run that was the head when the hash was noted down. The ledger may have grown since."""
    if len(expect := expect.strip().lower()) < _SHORTEST_HASH:
        remedy = f"Give at least its first {_SHORTEST_HASH} digits"
        raise InputError("too short for a hash", remedy, column="expect", value=expect)
    return next((run.id for run in runs if run.hash.startswith(expect)), None)


def _expected(book: Book, run: Stored) -> tuple[Json, Rows | None]:
    report, lines = recompute(book, run)
    if lines is None:
        return report, None
    found = (
        closing.changes(book, lines, run.id)
        if run.kind == "close"
        else posting.changes(book, manifest_of(run), lines, run.id)
    )
    return report, entries.numbered(found, run.id, run.first_entry)


def _difference(book: Book, run: Stored) -> str | None:
    try:
        report, expected = _expected(book, run)
    except InputError as error:
        return f"it cannot be recomputed: {error.faults[0]}"
    manifest = manifest_of(run)
    if found := _first_unlike({name: manifest.get(name) for name in report}, report, ""):
        return found
    if entries.digest(entries.canonical_text(expected) if expected else ()) != run.entries_hash:
        return _first_line(book, run, expected)
    return None


def _first_unlike(stored: Any, found: Any, path: str) -> str | None:
    """Over what was stored, so that a later version may report more. The wording of a note is no figure."""
    if isinstance(stored, dict) and isinstance(found, dict):
        names = {*stored, *found} if path.endswith(("allocations", "bids")) else set(stored) - {"notes", "reason"}
        pairs = [(stored.get(name), found.get(name), f"{path} {name}") for name in sorted(names)]
    elif isinstance(stored, list) and isinstance(found, list):
        pairs = [(old, new, f"{path} {number}") for number, (old, new) in enumerate(zip_longest(stored, found), 1)]
    else:
        return None if stored == found else f"{path.strip()}: stored {stored}, recomputed {found}"
    return next(filter(None, (_first_unlike(*pair) for pair in pairs)), None)


def _altered_entry(book: Book, run: Stored) -> str:
    try:
        return f"its entries are not what their hash says; {_first_line(book, run, _expected(book, run)[1])}"
    except InputError:
        return "its entries are not what their hash says"


def _first_line(book: Book, run: Stored, expected: Rows | None) -> str:
    def split(text: Any) -> Any:
        return (line.split(entries.SEPARATOR) for part in text for line in part.decode().split("\n")[:-1])

    stored = entries.stored_text(book.connection, entries.posted_by(run.first_entry, run.entries))
    for old, new in zip_longest(split(list(stored)), split(entries.canonical_text(expected) if expected else ())):
        if old != new:
            was, now = (dict(zip(entries.STORED, cells or (), strict=False)) for cells in (old, new))
            line = now or was
            name = f"entry {line.get('id')} ({' '.join(filter(None, (line.get(key) for key in TITLE)))})"
            if was.get("id") != now.get("id"):
                return f"{name} is {'missing' if now else 'stored, but does not arise'}"
            column = next((column for column in entries.STORED if was.get(column) != now.get(column)), "amount")
            return f"{name}: {column} stored {was.get(column)}, recomputed {now.get(column)}"
    return "their hash was changed"


def _cause(book: Book, run: Stored, finding: str, sound: set[str]) -> tuple[str, int, str]:
    """The run is intact and does not recompute: an earlier run that it builds on was altered, or the engine differs."""
    for earlier in book.runs(limit=run.id - 1):
        if altered := integrity.altered_input(book, earlier, sound):
            return "altered", earlier.id, altered
        if not integrity.entries_intact(book, earlier):
            return "altered", earlier.id, _altered_entry(book, earlier)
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
