"""Undoing a run: a new run reverses its entries, and its records no longer count."""

from collections.abc import Sequence

from auction.errors import Conflict, InputError
from auction.market.gasdays import Month, parse_months
from auction.market.names import own_name
from auction.pricing.rulebook import Layer
from settlement.ledger import integrity
from settlement.ledger.manifests import SettleManifest, UndoManifest
from settlement.ledger.runs import Record, StoredRun
from settlement.ledger.store import UNDONE, Store
from settlement.model.lines import Amounts, Changes, Entries, added_up, difference
from settlement.services import live_rules
from settlement.services.access import LedgerAccess
from settlement.services.cancelling import Reversal
from settlement.services.closed_months import refuse_changes_to_closed
from settlement.services.doubts.amounts import Movement, invoiced
from settlement.services.reach import months_reached
from settlement.services.record_kinds import MONTH
from settlement.services.trials import Trial

_OTHER_WAYS = {
    **dict.fromkeys(("open", "round", "close"), "Cancel the auction: `gascap auction cancel {subject} --reason TEXT`"),
    "invoice": "An issued invoice never changes. Use `gascap invoices cancel NUMBER --reason TEXT`",
    "close_month": "Use `gascap months reopen {subject} --reason TEXT`",
    "reopen_month": "Use `gascap months close {subject}`",
}
_POSTING = ("settle", "close", "cancel")


def undo(access: LedgerAccess, number: int, reason: str = "", *, preview: bool = False) -> Reversal:
    access.require_ledger()
    with access.writing() as store:
        run, undone = store.run(number), store.undone()
        if run.kind in _OTHER_WAYS:
            raise InputError(f"run {number} cannot be undone", _OTHER_WAYS[run.kind].format(subject=run.subject))
        if number in undone:
            raise Conflict(
                f"run {number} was already undone, by run {undone[number]}", f"To restore it, undo run {undone[number]}"
            )
        later = [each for each in store.runs(after=number) if each.id not in undone and not _cancels_out(each, number)]
        first, months = _first_cause(store, run), _months(run)
        repeats = _check_later_runs(store, run, first, later)
        manifest = UndoManifest(undoes=[number, *repeats], reason=own_name(reason))
        records = [Record(UNDONE, str(each)) for each in manifest.undoes]
        _try_months(store, run, first, later, records)

        posted = posted_beside(store, run, store.next_run())
        if posted:
            integrity.require_months_intact(store, months, posted)
        changes = reversal(posted, number)
        refuse_changes_to_closed(store, changes)
        doubts = list(invoiced(store, Movement(posted, Amounts.stacked([posted, changes])), changes))
        access.require_as_previewed(Reversal(None, changes, doubts).seal)
        access.weigh(doubts, manifest, changes)
        if preview:
            return Reversal(None, changes, doubts)
        new = store.append("undo", str(number), manifest, months=run.months, changes=changes, records=records)
        kinds = [record.kind.removeprefix("withdrawn ") for record in store.records_of(first.id)]
    live_rules.let_workers_catch_up(*kinds)
    return Reversal(new.id, changes, doubts)


def posted_beside(store: Store, run: StoredRun, before: int) -> Entries:
    """Every entry of the months that a run posted to."""
    return store.entries(month=list(map(str, _months(run))), runs=range(1, before)) if run.entries else Entries.empty()


def reversal(posted: Entries, run: int) -> Changes:
    return difference(added_up(posted[posted.run != run]), posted)


def _months(run: StoredRun) -> list[Month]:
    return parse_months(run.months) if run.months else []


def _cancels_out(run: StoredRun, since: int) -> bool:
    """An undoing of a run that itself came later leaves things as they were."""
    return run.kind == "undo" and int(run.subject) > since


def _first_cause(store: Store, run: StoredRun) -> StoredRun:
    """The run whose records an undoing of this one hides or restores."""
    return _first_cause(store, store.run(int(run.subject))) if run.kind == "undo" else run


def _in_the_way(run: StoredRun, other: StoredRun, why: str) -> Conflict:
    remedy = _OTHER_WAYS.get(other.kind, f"Undo run {other.id} first").format(subject=other.subject)
    what = " ".join(filter(None, (other.kind, other.subject)))
    return Conflict(f"run {run.id} cannot be undone, because run {other.id} ({what}) {why}", remedy)


def _check_later_runs(store: Store, run: StoredRun, first: StoredRun, later: Sequence[StoredRun]) -> list[int]:
    """Refuse where the latest of them builds on it. The answer is those that only repeated it, which go with it."""
    months, repeats = set(_months(run)), []
    for other in reversed(later):
        cause = _first_cause(store, other)
        if shared := months.intersection(_months(other)) if cause.kind in _POSTING else None:
            if other.kind != "settle" or not other.read(SettleManifest).repeats:
                raise _in_the_way(run, other, f"changed {min(shared)} after it")
            repeats.append(other.id)
        elif first.kind not in _POSTING and (same := _keys(store, first) & _keys(store, cause)):
            raise _in_the_way(run, other, f"changed {min(same)[1]!r} after it")
    return repeats


def _keys(store: Store, run: StoredRun) -> set[tuple[str, str]]:
    return {(record.kind.removeprefix("withdrawn "), record.key) for record in store.records_of(run.id)}


def _try_months(
    store: Store, run: StoredRun, first: StoredRun, later: Sequence[StoredRun], records: list[Record]
) -> None:
    """No month may be stopped. Where the run posted nothing itself, no later run may have posted from it."""
    settled_since = {Month.parse(each.key): each.run for each in store.records(MONTH) if each.run > run.id}
    if first.kind in _POSTING:
        months = _months(run) if any(each.kind in ("input", "tariffs", "undo") for each in later) else []
    else:
        own = store.records_of(first.id)
        own += [row for kind, key in _keys(store, first) if kind != own[0].kind for row in store.all_records(kind, key)]
        months = months_reached(store, own, watched=settled_since)
    with store.supposing(records):
        for month in months:
            trial = Trial(store, month, Layer())
            if faults := trial.stopping():
                why = f"{month} could not be settled without it: {faults[0].problem}"
                if culprit := next((each for each in reversed(later) if each.kind in ("input", "settle")), None):
                    raise _in_the_way(run, culprit, f"builds on it, and {why}")
                raise Conflict(f"run {run.id} cannot be undone, because {why}")
            if first.kind not in _POSTING:
                trial.protect_if_closed()
                if month in settled_since and (trial.changes() or trial.new_faults()):
                    raise _in_the_way(run, store.run(settled_since[month]), f"settled {month} with it")
