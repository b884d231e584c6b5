"""Reading the ledger: its runs, its entries and what each shipper owes."""

from dataclasses import dataclass, replace

from auction.market.gasdays import parse_months
from auction.market.names import own_name
from settlement.ledger.manifests import Manifest
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import LARGEST_ID, Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Entries, PostedLines, added_up, in_order
from settlement.services.access import LedgerAccess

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


@dataclass(frozen=True)
class Statements:
    """One month's lines as they stand, and the other months and shippers that there are to choose from."""

    months: list[str]
    month: str
    shippers: list[str]
    shown: list[str]
    lines: PostedLines


def details_of(run: StoredRun) -> RunDetails:
    manifest = run.read(Manifest)
    stored = run.id, run.kind, run.subject, run.months, run.entries, run.recorded_at, run.asked_by, run.engine, run.hash
    return RunDetails(*stored, manifest.revision, manifest.warnings, manifest.doubts, manifest.moved, manifest.reason)


def list_runs(
    access: LedgerAccess, *, after: int = 0, before: int = 0, limit: int | None = None, newest_first: bool = False
) -> list[RunDetails]:
    with access.reading() as store:
        runs = store.runs(after=after, before=before or None, limit=limit, newest_first=newest_first)
        undone = store.undone()
    return [replace(details_of(run), undone_by=undone.get(run.id)) for run in runs]


def read_run(access: LedgerAccess, number: int) -> RunDetails:
    with access.reading() as store:
        return replace(details_of(store.run(number)), undone_by=store.undone().get(number))


def list_entries(
    access: LedgerAccess,
    *,
    month: str | None = None,
    run: int | None = None,
    shipper: str | None = None,
    booking: str | None = None,
    after: int = 0,
    limit: int | None = None,
) -> Entries:
    with access.reading() as store:
        return entries_matching(store, month, run, after, limit, shipper=shipper, booking=booking)


def entries_matching(
    store: Store, month: str | None, run: int | None, after: int = 0, limit: int | None = None, **names: str | None
) -> Entries:
    """`month` may be a range. `names` are further columns to match, as the user typed them."""
    wanted = {column: own_name(name) for column, name in names.items() if name is not None}
    months = month and list(map(str, parse_months(month)))
    runs = None if run is None else range(store.run(run).id, run + 1)
    return store.entries(
        runs=runs, ids=range(after + 1, LARGEST_ID) if after else None, limit=limit, month=months, **wanted
    )


def read_statements(access: LedgerAccess, month: str, shipper: str, own: str | None, most_shippers: int) -> Statements:
    """By default the last month, for all its shippers if they are few. `own` confines it to one shipper."""
    with access.reading() as store:
        months = store.distinct("month", shipper=own)
        month = own_name(month) or (months[-1] if months else "")
        shippers = store.distinct("shipper", month=month, shipper=own)
        shown = [shipper] if shipper in shippers else shippers if len(shippers) <= most_shippers else shippers[:1]
        return Statements(months, month, shippers, shown, in_order(added_up(store.entries(month=month, shipper=shown))))
