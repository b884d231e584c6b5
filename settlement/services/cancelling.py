"""Cancelling an auction: its bookings are reversed, the rest of their contracts repriced, and their credit freed."""

from dataclasses import dataclass

from auction.errors import Findings, InputError
from auction.market.gasdays import Month, span_of
from auction.market.names import own_name
from auction.pricing.rulebook import Layer
from settlement.ledger import integrity
from settlement.ledger.manifests import AuctionManifest, CancelManifest
from settlement.ledger.runs import Record
from settlement.ledger.store import UNDONE, Store
from settlement.model.doubts import Doubt
from settlement.model.inputs import Watch
from settlement.model.lines import Amounts, Changes, Lines, difference, in_order
from settlement.services import auction_close, auction_rules, ledger_rows, month_inputs
from settlement.services.access import LedgerAccess, required_reason
from settlement.services.auction_runs import earlier_wins
from settlement.services.auction_states import is_cancelled, runs_of
from settlement.services.closed_months import refuse_changes_to_closed
from settlement.services.doubts.amounts import Movement, invoiced
from settlement.services.record_kinds import CANCELLATION, MONTH
from settlement.services.seals import seal_of
from settlement.services.trials import Trial
from settlement.services.working_out import work_out


@dataclass(frozen=True)
class Reversal:
    run: int | None  # None in a preview, or where there was nothing left to do
    changes: Changes
    doubts: list[Doubt]

    def seal(self) -> str:
        return seal_of(self.changes, self.doubts)


def cancel_auction(access: LedgerAccess, auction_id: str, reason: str, *, preview: bool = False) -> Reversal:
    auction_id, reason = own_name(auction_id), required_reason(reason)
    access.require_ledger()
    with access.writing() as store:
        last = runs_of(store, auction_id)[-1]
        if is_cancelled(store, auction_id):
            return Reversal(None, Changes.empty(), [])
        won = last.read(AuctionManifest).summary.bookings
        cuts = ledger_rows.in_force(store, "interruptions", contracts=[row["booking"] for row in won])
        records = [Record(CANCELLATION, auction_id), *([Record(UNDONE, str(last.id))] if won else [])]
        records += [Record(ledger_rows.WITHDRAWN.format("interruptions"), row["id"]) for row in cuts]
        records += [
            Record(ledger_rows.WITHDRAWN.format(table), row["id"])
            for table in ledger_rows.SPANS
            for row in ledger_rows.in_force(store, table)
            if set(ledger_rows.bookings_named(row)) & {each["booking"] for each in won}
        ]
        with store.supposing(records):
            manifest, planned = _plan(store, won, access.findings)
            changes = changes_of(store, manifest, lines_due(store, manifest, store.next_run()), store.next_run())
        months = sorted(map(Month.parse, {*manifest.months, *manifest.others}))
        posted = store.entries(month=list(map(str, months)))
        if months:
            integrity.require_months_intact(store, months, posted)
        refuse_changes_to_closed(store, changes)
        doubts = list(invoiced(store, Movement(posted, Amounts.stacked([posted, changes])), changes))
        manifest.reason = reason
        access.require_as_previewed(Reversal(None, changes, doubts).seal)
        access.weigh(doubts, manifest, changes)
        if preview:
            return Reversal(None, changes, doubts)
        span = span_of(months) if months else ""
        run = store.append("cancel", auction_id, manifest, months=span, changes=changes, records=records + planned)
        return Reversal(run.id, changes, doubts)


def _plan(store: Store, won: list[dict[str, str]], findings: Findings) -> tuple[CancelManifest, list[Record]]:
    """A month that was settled is settled again, if it can be, so that its overruns and the like follow."""
    after = store.next_run() + 1
    months, whole = auction_close.months_of([*won, *earlier_wins(store, [row["contract"] for row in won], after)]), []
    for month in (month for month in months if store.latest(MONTH, str(month))):
        if faults := (trial := Trial(store, month, Layer())).stopping():
            problem = f"without the auction's bookings {month} could not be settled: {str(faults[0]).removesuffix('.')}"
            raise InputError(problem, "Settle the month without that row first")
        whole += [] if trial.after.errors else [month]
    plan = month_inputs.plan(store, whole, after)
    if whole:
        work_out(store, plan.manifest, findings, month_inputs.Brought())  # notes its tables and overlaps
    others = auction_rules.layers_by_month(store, [month for month in months if month not in whole])
    return CancelManifest(**vars(plan.manifest), others=others, bookings=won), plan.records


def lines_due(store: Store, manifest: CancelManifest, run: int, watch: Watch | None = None) -> Lines:
    parts = [each.lines(Findings(), watch) for each in month_inputs.each_stretch(store, manifest, run + 1)]
    rest = earlier_wins(store, [row["contract"] for row in manifest.bookings], run + 1)
    return in_order(Lines.stacked([*parts, auction_close.priced(store, rest, manifest.others, watch).lines]))


def changes_of(store: Store, manifest: CancelManifest, due: Lines, run: int) -> Changes:
    earlier, rest = range(1, run), due[due.month.among(*manifest.others)]
    shippers, cancelled = ([row[name] for row in manifest.bookings] for name in ("shipper", "booking"))
    parts = [
        difference(due[due.month.among(*manifest.months)], store.entries(month=list(manifest.months), runs=earlier)),
        difference(
            Lines.empty(), store.entries(month=list(manifest.others), shipper=shippers, booking=cancelled, runs=earlier)
        ),
        auction_close.changes_from(rest, auction_close.posted_for(store, rest, run)),
    ]
    return in_order(Changes.stacked(parts))
