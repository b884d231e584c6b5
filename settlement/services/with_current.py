"""What today's tariffs, indices and corrections would change in what was posted. Nothing is written."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from auction.errors import Findings, InputError, NoDecision
from auction.exact.column import Integers
from auction.exact.labels import Labels, Names, lookup
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.model.inputs import Inputs
from settlement.model.lines import Amounts, Changes, Lines, difference, in_order
from settlement.model.statement import Money, totals
from settlement.revisions import corrections
from settlement.services import auction_runs, month_inputs
from settlement.services.access import LedgerAccess
from settlement.services.recomputing import recompute


class Moves(Amounts):
    run: Integers
    correction: Names  # that moves the line; blank where today's files do


@dataclass(frozen=True)
class Effect:
    correction: str
    paragraph: str
    moves: Money
    months: list[str]


@dataclass(frozen=True)
class WouldChange:
    moves: Moves
    effects: list[Effect]


def with_current(access: LedgerAccess, only: int | None, given: Layer) -> WouldChange:
    with access.reading() as store:
        moves = in_order(Moves.stacked(list(_latest_moves(store, only, given, access.findings))))
    effects = [
        Effect(correction.name, correction.paragraph, totals(own), sorted(own.month.used().values))
        for correction in corrections.CORRECTIONS
        if (own := moves[moves.correction.among(correction.name)])
    ]
    return WouldChange(moves, effects)


def _latest_moves(store: Store, only: int | None, given: Layer, findings: Findings) -> Iterator[Moves]:
    """A later run has the last word: a settlement on its months, and a close on its bookings."""
    months, closes, undone = set[str](), list[Lines](), store.undone()
    for run in [store.run(only)] if only else store.runs(newest_first=True):
        settled = set(run.read(SettleManifest).months) if run.kind in ("settle", "cancel") else set()
        if run.id in undone or (run.kind != "close" and settled <= months):
            continue
        then = recompute(store, run).lines
        then = then[then.month.among(*settled)] if settled else then
        for cause, changes in _changes_by_cause(store, run, then, given, findings):
            moves = changes[~changes.month.among(*months)].into(Moves)
            for later in closes:
                moves = moves[lookup([moves.month, moves.booking], [later.month, later.booking]) < 0]
            moves.run, moves.correction = np.full(len(moves), run.id), Labels.constant(cause, len(moves))
            yield moves
        months |= settled
        closes += [then] if run.kind == "close" else []


def _changes_by_cause(
    store: Store, run: StoredRun, then: Lines, given: Layer, findings: Findings
) -> Iterator[tuple[str, Changes]]:
    """Today's files come first, and then one correction after another, so that the moves add up to the whole."""
    now, later = _due_today(store, run, given, findings), corrections.made_after(run.revision)
    if not difference(now, then):
        return
    before = then
    for made, cause in enumerate(["", *(correction.name for correction in later)]):
        with corrections.without(later[made:]):
            after = _due_today(store, run, given, Findings()) if later[made:] else now
        yield cause, difference(after, before)
        before = after


def _due_today(store: Store, run: StoredRun, given: Layer, findings: Findings) -> Lines:
    if run.kind == "close":
        return auction_runs.due_today(store, run, given)
    manifest, parts = run.read(SettleManifest), []
    today = month_inputs.plan(store, sorted(map(Month.parse, manifest.months)), store.next_run()).manifest
    manifest.shipped, manifest.rules, nothing = today.shipped, today.rules, today.given
    manifest.sources = [source.model_copy(update={"given": nothing}) for source in manifest.sources]
    for stretch in month_inputs.each_stretch(store, manifest, run.id + 1, above=[given]):
        inputs, months = stretch.inputs(reading := Findings()), stretch.months
        reading.raise_any()
        while True:
            try:
                parts.append(engine.lines_due(inputs, months, Findings()))
                break
            except NoDecision as refusal:
                inputs = _without_refused(inputs, refusal)
                findings.warn(f"Today run {run.id} would be refused, so a booking's lines show as reversed: {refusal}")
    return in_order(Lines.stacked(parts))


def _without_refused(inputs: Inputs, refusal: InputError) -> Inputs:
    bookings = inputs.tables.bookings
    refused = np.zeros(len(bookings), bool)
    for fault in refusal.faults:
        refused |= bookings.file.among(fault.file) & (bookings.row == fault.row)
        refused |= bookings.sent_as.among(fault.file) & bool(fault.file)
    if not refused.any():
        raise refusal
    return replace(inputs, tables=replace(inputs.tables, bookings=bookings[~refused]))
