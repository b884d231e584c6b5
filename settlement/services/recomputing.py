"""A past run worked out again, from what the ledger stored and under the rules of its day."""

from dataclasses import dataclass

from auction.errors import Findings
from settlement.ledger.manifests import AuctionManifest, SettleManifest
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.model.inputs import Watch
from settlement.model.lines import Changes, Lines
from settlement.revisions import corrections
from settlement.services import auction_close, auction_runs, auction_states, month_inputs, settling


@dataclass(frozen=True)
class Recomputed:
    lines: Lines  # that it found due
    auction: AuctionManifest | None = None


def recompute(store: Store, run: StoredRun, watch: Watch | None = None) -> Recomputed:
    with corrections.without(corrections.made_after(run.revision)):
        if run.kind == "settle":
            return Recomputed(month_inputs.lines_due(store, run.read(SettleManifest), run.id, Findings(), watch))
        if run.kind in auction_states.KINDS:
            manifest, lines = auction_runs.recompute(store, run, watch)
            return Recomputed(lines or Lines.empty(), manifest)
    return Recomputed(Lines.empty())


def changes_of(store: Store, run: StoredRun, due: Lines) -> Changes:
    """What the run should have posted."""
    if run.kind == "settle":
        return settling.changes_from(store, run.read(SettleManifest), due, run.id)
    return auction_close.changes_from(store, due, run.id) if run.kind == "close" else Changes.empty()
