"""A write under the caller's own id, so that sending it again does nothing twice."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from auction.errors import Conflict
from auction.tariffs.files import figures
from settlement.ledger.runs import Record, StoredRun, canonical
from settlement.ledger.store import Store


@dataclass(frozen=True)
class Request:
    id: Sequence[str]
    content: Mapping[str, object]


def once(store: Store, request: Request, write: Callable[[list[Record]], object]) -> StoredRun | None:
    """Write, unless this request was written before, also by a run that was undone since.

    `write` is given the records to store with its last run. The answer is the run that holds them, if there is one.
    """
    key = canonical(request.id)
    if found := store.all_records("request", key):
        same_or_conflict(" ".join(request.id), json.loads(found[0].content), request.content)
    else:
        write([Record("request", key, canonical(request.content))])
        found = store.all_records("request", key)
    return store.run(found[0].run) if found else None


def same_or_conflict(what: str, old: Mapping[str, object], new: Mapping[str, object], at: str = "") -> None:
    was, now = dict(figures(old)), dict(figures(new))
    for field in sorted({*was, *now}):
        if was.get(field) != now.get(field):
            problem = f"{what} is recorded with another {field}"
            raise Conflict(problem, "Send it as it was, or use a new id", column=at + field)
