"""Reading the ledger: its runs and its entries."""

from dataclasses import dataclass, replace

from auction.market.names import Vocabulary, own_name
from auction.pricing.quotes import argument
from settlement.ledger.manifests import Manifest
from settlement.ledger.runs import StoredRun
from settlement.model.doubts import Doubt
from settlement.model.lines import Entries
from settlement.services.access import LedgerAccess
from settlement.services.selection import Selection

_KINDS = (
    *("settle", "open", "round", "close", "cancel", "input", "tariffs", "indices", "credit", "parties", "invoice"),
    *("undo", "close_month", "reopen_month"),
)
RUN_KINDS = Vocabulary("kind of run", dict.fromkeys(_KINDS, ()))
RUN_COLUMNS = (
    "run",
    "kind",
    "subject",
    "months",
    "entries",
    "recorded_at",
    "asked_by",
    "engine",
    "hash",
    "revision",
    "reason",
    "undone_by",
)


@dataclass(frozen=True)
class RunDetails:
    run: int
    kind: str
    subject: str
    months: str
    entries: int
    recorded_at: str
    asked_by: str
    engine: str
    hash: str
    revision: int
    warnings: list[str]
    doubts: list[Doubt]
    moved: dict[str, str]
    reason: str
    undone_by: int | None = None


def details_of(run: StoredRun) -> RunDetails:
    manifest = run.read(Manifest)
    stored = run.id, run.kind, run.subject, run.months, run.entries, run.recorded_at, run.asked_by, run.engine, run.hash
    return RunDetails(*stored, manifest.revision, manifest.warnings, manifest.doubts, manifest.moved, manifest.reason)


@dataclass(frozen=True, kw_only=True)
class RunSelection:
    kind: str | None = None
    subject: str | None = None
    month: str | None = None
    asked_by: str | None = None

    def holds(self, run: StoredRun) -> bool:
        months = Selection(month=self.month).months()
        touches = not months or (bool(run.months) and run.months[:7] <= months[-1] and run.months[-7:] >= months[0])
        return touches and self.asked_by in (None, run.asked_by, run.asked_by.partition(":")[2])


def list_runs(
    access: LedgerAccess,
    wanted: RunSelection | None = None,
    *,
    after: int = 0,
    limit: int | None = None,
    newest_first: bool = False,
) -> list[RunDetails]:
    """`after` is the last run of the page before, in either order."""
    wanted = wanted or RunSelection()
    kinds, subject = wanted.kind and [argument("kind", RUN_KINDS, wanted.kind)], wanted.subject
    Selection(month=wanted.month).months()
    with access.reading() as store:
        runs = store.runs(
            kinds=kinds or None,
            subject=subject and own_name(subject),
            after=None if newest_first else after,
            before=(after or None) if newest_first else None,
            limit=None if wanted.month or wanted.asked_by else limit,
            newest_first=newest_first,
        )
        undone = store.undone()
    return [replace(details_of(run), undone_by=undone.get(run.id)) for run in list(filter(wanted.holds, runs))[:limit]]


def read_run(access: LedgerAccess, number: int) -> RunDetails:
    with access.reading() as store:
        return replace(details_of(store.run(number)), undone_by=store.undone().get(number))


def list_entries(
    access: LedgerAccess, wanted: Selection, run: int | None = None, after: int = 0, limit: int | None = None
) -> Entries:
    with access.reading() as store:
        return wanted.entries(store, run, after, limit)
