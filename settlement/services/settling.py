"""Settling months: work out what is due, and post the difference from what was posted before."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from auction.errors import Findings, InputError
from auction.market.gasdays import Month, span_of
from settlement.inputs.edigas.messages import is_message
from settlement.inputs.sources import LEDGERS_PARTIES, tell_of_unread
from settlement.ledger.files import Files
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Changes, Lines
from settlement.model.statement import totals
from settlement.services import ledger_rows, month_inputs, own_rules
from settlement.services.access import LedgerAccess
from settlement.services.auction_states import KINDS as AUCTION_RUNS
from settlement.services.diff.amounts import Previewed, previewed
from settlement.services.doubts.inputs import Observed
from settlement.services.invoicing import parties
from settlement.services.listings import RunDetails, details_of
from settlement.services.month_inputs import Brought as Brought
from settlement.services.record_kinds import AUCTION, MONTH, REQUEST, TARIFF
from settlement.services.retries import Request, run_of
from settlement.services.seals import seal_of
from settlement.services.working_out import work_out

_TRIES_WITHOUT_THE_LOCK = 2


@dataclass(frozen=True)
class Settled:
    due: Lines  # or, if they are fewer than `count`, some lines and the totals of the rest
    count: int
    changes: Changes
    doubts: list[Doubt]
    run: int | None = None  # None in a preview

    @property
    def reversed(self) -> int:
        return int(self.changes.reverses.sum())

    @property
    def corrected(self) -> int:
        return int((self.changes.corrects > 0).sum()) - self.reversed

    def seal(self) -> str:
        return seal_of(self.changes, self.doubts, totals(self.due))


@dataclass(frozen=True)
class Preview(Settled):
    changes: Previewed


@dataclass(frozen=True)
class _Job:
    months: Sequence[Month]
    brought: Brought
    totals_suffice: bool
    request: Request | None = None


@dataclass(frozen=True)
class _Draft:
    """A run that is worked out, and not yet stored."""

    next_run: int  # when it was worked out
    settled: Settled
    manifest: SettleManifest
    records: list[Record]
    files: Files
    seen: Observed
    findings: Findings


def settle(access: LedgerAccess, months: Sequence[Month], brought: Brought, *, totals_suffice: bool = False) -> Settled:
    """Post what the months come to, with what is brought. `totals_suffice` if no line of a large month is shown."""
    if not brought.source:
        access.require_ledger()
    done = _settle(access, _Job(months, brought, totals_suffice))
    assert done
    return done


def settle_once(access: LedgerAccess, months: Sequence[Month], brought: Brought, request: Request) -> RunDetails:
    """The same request again gives the same run."""
    _settle(access, _Job(months, brought, True, request))
    with access.reading() as store:
        run = run_of(store, request)
        assert run
        return details_of(run)


def preview(
    access: LedgerAccess, months: Sequence[Month], brought: Brought, *, totals_suffice: bool = False
) -> Preview:
    """What `settle` would post, with each line before and after, and its cause."""
    tell_of_unread(brought.source.unread if brought.source else (), access.findings)
    with access.reading() as store:
        _require_something(store, months, brought)
        manifest = month_inputs.plan(store, months, store.next_run(), _with_eics(store, brought)).manifest
        found = work_out(store, manifest, access.findings, brought, totals_suffice=totals_suffice)
        access.weigh(found.doubts, manifest)
        return Preview(found.due, found.count, previewed(store, manifest, found.posted, found.changes), found.doubts)


def _settle(access: LedgerAccess, job: _Job) -> Settled | None:
    """Other writers wait only while the run is stored, unless they keep moving what it rests on.

    The answer is None if the job's request was written before.
    """
    tell_of_unread(job.brought.source.unread if job.brought.source else (), access.findings)
    access.prepare()
    for _ in range(_TRIES_WITHOUT_THE_LOCK):
        with access.reading() as store:
            if not (draft := _draft(access, store, job)):
                return None
        with access.writing() as store:
            if _still_holds(store, job.months, draft):
                return _post(access, store, job, draft)
        del draft  # it may be large
    with access.writing() as store:
        draft = _draft(access, store, job)
        return _post(access, store, job, draft) if draft else None


def _draft(access: LedgerAccess, store: Store, job: _Job) -> _Draft | None:
    months, brought, findings = job.months, job.brought, Findings()
    if job.request and run_of(store, job.request):
        return None
    if brought.source or not job.request:
        _require_something(store, months, brought)
    plan = month_inputs.plan(store, months, store.next_run(), _with_eics(store, brought))
    manifest = plan.manifest
    with _told_on_failure(findings, access):
        found = work_out(store, manifest, findings, brought, totals_suffice=job.totals_suffice)
        settled = Settled(found.due, found.count, found.changes, found.doubts)
        access.require_as_previewed(settled.seal)
    _warn_of_kept_tariffs(store, months, manifest, findings)
    manifest.counts = {"lines": found.count, "entries": len(found.changes)}
    manifest.counts |= {"corrected": settled.corrected, "reversed": settled.reversed}
    same_sources = all(month_inputs.sources_in_force(store, month) == manifest.sources_of(month) for month in months)
    manifest.repeats = same_sources and not found.changes and len(plan.records) == len(months)
    records = [*plan.records, *found.summaries, *([job.request.record()] if job.request else [])]
    return _Draft(store.next_run(), settled, manifest, records, store.files, found.seen, findings)


@contextmanager
def _told_on_failure(findings: Findings, access: LedgerAccess) -> Iterator[None]:
    try:
        yield
    except InputError:
        access.findings.take(findings)
        raise


def _still_holds(store: Store, months: Sequence[Month], draft: _Draft) -> bool:
    """Only auctions have run since, and nothing that they sold bears on these months."""
    since, first, last = draft.next_run - 1, str(months[0].first), str(months[-1].last)
    if any(run.kind not in AUCTION_RUNS for run in store.runs(after=since)):
        return False
    if not (won := store.records_after(since, other_than=(AUCTION, REQUEST))):
        return True
    if any(each.kind != "bookings" or (each.first_day <= last and each.last_day >= first) for each in won):
        return False
    read_whole = all(shippers is None for shippers in draft.seen.only_of.values())
    lengthened = any(own.among(*(each.contract for each in won)).any() for own in draft.seen.contracts)
    posted = store.entries(month=list(map(str, months)), runs=range(draft.next_run, store.next_run()), limit=1)
    return read_whole and not lengthened and not posted


def _post(access: LedgerAccess, store: Store, job: _Job, draft: _Draft) -> Settled:
    found, name = draft.settled, job.brought.source.name if job.brought.source else ""
    access.findings.take(draft.findings)
    access.weigh(found.doubts, draft.manifest, found.changes)
    store.files.contents |= draft.files.contents
    span = span_of(job.months)
    run = store.append("settle", name, draft.manifest, months=span, changes=found.changes, records=draft.records)
    return replace(found, run=run.id)


def _with_eics(store: Store, brought: Brought) -> Brought:
    """Messages are stored with the ledger's EICs, so that they name the same shippers whenever they are read again."""
    if not brought.source or not any(map(is_message, brought.source.tables)):
        return brought
    rows = [{"party": row.party, "eic": row.eic} for row in parties.standing_rows(store) if row.eic]
    known = [replace(ledger_rows.as_file("parties", rows), name=LEDGERS_PARTIES)] if rows else []
    return replace(brought, source=replace(brought.source, tables=(*brought.source.tables, *known)))


def _require_something(store: Store, months: Sequence[Month], brought: Brought) -> None:
    number, source = store.next_run(), brought.source
    if source and source.adds and not (source.tables or source.own.indices or source.own.tariffs):
        raise InputError("there is nothing to add", "Check the file or the folder")
    standing = any(store.latest(MONTH, str(month)) for month in months)
    if source and not source.tables and not standing and not store.has("bookings", number):
        raise InputError("there is no bookings.csv, and the ledger holds no bookings", "Check the folder")
    if not (source or standing or ledger_rows.any_for(store, months[0].first, months[-1].last)):
        raise InputError(f"nothing stands in the ledger for {span_of(months)}", "Check the month, or name its folder")


def _warn_of_kept_tariffs(store: Store, months: Sequence[Month], manifest: SettleManifest, findings: Findings) -> None:
    """Those that an earlier run was given and this one was not, lest a user think them gone."""
    rules = own_rules.rules_for(store, months, store.next_run())
    given = {own_rules.tariff_id(store.files.file(file)) for file in manifest.given.tariffs}
    for month in months:
        for kept in rules.in_force(month):
            if kept.kind == TARIFF and kept.first_day and kept.key not in given:
                remedy = f"`gascap tariffs remove {kept.key}` ends it."
                findings.warn(f"Your own {kept.key}, which run {kept.run} was given, stays in force. {remedy}")
