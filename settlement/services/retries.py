"""A write under the caller's own id, so that sending it again does nothing twice."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from auction.errors import Conflict
from auction.tariffs.files import figures
from settlement.ledger.runs import Record, StoredRun, canonical
from settlement.ledger.store import Store
from settlement.services.record_kinds import REQUEST


@dataclass(frozen=True)
class Request:
    id: Sequence[str]
    content: Mapping[str, object]

    def record(self) -> Record:
        return Record(REQUEST, canonical(self.id), canonical(self.content))


def run_of(store: Store, request: Request) -> StoredRun | None:
    """The run that wrote this request before, also if it was undone since."""
    if not (found := store.all_records(REQUEST, canonical(request.id))):
        return None
    same_or_conflict(" ".join(request.id), json.loads(found[0].content), request.content)
    return store.run(found[0].run)


def once(store: Store, request: Request, write: Callable[[list[Record]], object]) -> StoredRun | None:
    """Write, unless this request was written before.

    `write` is given the records to store with its last run. The answer is the run that holds them, if there is one.
    """
    if earlier := run_of(store, request):
        return earlier
    write([request.record()])
    return run_of(store, request)


def same_or_conflict(what: str, old: Mapping[str, object], new: Mapping[str, object], at: str = "") -> None:
    was, now = dict(figures(old)), dict(figures(new))
    for field in sorted({*was, *now}):
        if was.get(field) != now.get(field):
            problem = f"{what} is recorded with another {field}"
            raise Conflict(problem, "Send it as it was, or use a new id", column=at + field)
