"""A past run worked out again, from what the ledger stored and under the rules of its day."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from auction.errors import Findings
from settlement.charges import engine
from settlement.inputs.excerpts import Concerned
from settlement.ledger.manifests import AuctionManifest, CancelManifest, SettleManifest, StoredLayer, UndoManifest
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.model.inputs import Inputs, Watch
from settlement.model.lines import Changes, Lines, difference
from settlement.revisions import corrections
from settlement.services import auction_close, auction_runs, auction_states, cancelling, month_inputs, undoing


@dataclass(frozen=True)
class Recomputed:
    lines: Lines  # that it found due
    auction: AuctionManifest | None = None
    inputs: dict[str, Inputs] = field(default_factory=dict)  # of a settlement's months, under a watch


def recompute(
    store: Store, run: StoredRun, watch: Watch | None = None, months: Collection[str] | None = None
) -> Recomputed:
    """It may leave out the lines of other `months`, and of other shippers than the one that is watched."""
    with corrections.without(corrections.made_after(run.revision)):
        if run.kind == "settle":
            return _settled_again(store, run, watch, months)
        if run.kind == "cancel":
            return Recomputed(cancelling.lines_due(store, run.read(CancelManifest), run.id, watch))
        if run.kind in auction_states.KINDS:
            manifest, lines = auction_runs.recompute(store, run, watch)
            return Recomputed(lines or Lines.empty(), manifest)
    return Recomputed(Lines.empty())


def _settled_again(store: Store, run: StoredRun, watch: Watch | None, months: Collection[str] | None) -> Recomputed:
    manifest, parts, kept = run.read(SettleManifest), [], dict[str, Inputs]()
    shipper = watch.shipper if watch and month_inputs.was_large(manifest) else None
    for stretch in month_inputs.each_stretch(store, manifest, run.id):
        if wanted := [month for month in stretch.months if months is None or str(month) in months]:
            inputs = replace(stretch, concerned=Concerned(frozenset([shipper])) if shipper else None).inputs(Findings())
            parts.append(engine.lines_due(inputs.watching(watch), wanted, Findings()))
            kept |= {str(month): inputs for month in wanted if watch}
    return Recomputed(month_inputs.together(parts), inputs=kept)


def changes_of(store: Store, run: StoredRun, due: Lines) -> Changes:
    """What the run should have posted."""
    if run.kind == "settle":
        return difference(due, store.entries(month=list(run.read(SettleManifest).months), runs=range(1, run.id)))
    if run.kind == "close":
        return auction_close.changes_from(due, auction_close.posted_for(store, due, run.id))
    if run.kind == "cancel":
        return cancelling.changes_of(store, run.read(CancelManifest), due, run.id)
    if run.kind == "undo":
        undone = store.run(run.read(UndoManifest).undoes[0])
        return undoing.reversal(undoing.posted_beside(store, undone, run.id), undone.id)
    return Changes.empty()


def layers_behind(store: Store, run: StoredRun, month: str) -> list[StoredLayer]:
    """The files whose tariffs a run's entries of a month were posted under."""
    if run.kind == "undo":
        return layers_behind(store, store.run(int(run.subject)), month)
    if run.kind == "close":
        return run.read(AuctionManifest).posted_under(month)
    if month in (manifest := run.read(SettleManifest)).months:
        return manifest.layers(month)
    return run.read(CancelManifest).others[month]
