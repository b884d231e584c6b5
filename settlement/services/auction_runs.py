"""An auction's runs: one for each round, and a close that books and posts the wins."""

from collections.abc import Sequence

from auction.clearing.reports import Booking
from auction.clearing.sale import Sale
from auction.clearing.terms import BIDDING, Auction
from auction.errors import Conflict, InputError
from auction.market.gasdays import Month, span_of
from auction.market.products import last_day
from auction.pricing.rulebook import Layer, Rulebook
from settlement.ledger import integrity
from settlement.ledger.manifests import AuctionManifest
from settlement.ledger.runs import Record, StoredRun
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.inputs import Watch
from settlement.model.lines import Lines
from settlement.services import auction_close, auction_rules, credit, ledger_rows
from settlement.services.access import LedgerAccess
from settlement.services.auction_states import KINDS, as_played, is_cancelled, runs_of
from settlement.services.closed_months import refuse_changes_to_closed, refuse_closed
from settlement.services.doubts import auctions as auction_doubts
from settlement.services.doubts.amounts import Movement, invoiced
from settlement.services.month_inputs import Brought


def advance(
    access: LedgerAccess, store: Store, auction: Auction, brought: Brought, records: Sequence[Record] = ()
) -> None:
    """Record what is new in the auction. `records` go with the last of those runs."""
    runs = store.runs(kinds=KINDS, subject=auction.id)
    past, now = [run.read(AuctionManifest) for run in runs], auction_rules.layers_now(store, auction, brought)
    layers, opened_in = (past[0].layers, runs[0].id) if past else (now, store.next_run())
    if past:
        if is_cancelled(store, auction.id):
            raise Conflict(f"auction {auction.id} was cancelled", "Run it under a new id", column="id")
        _check_terms(auction, past[0].terms)
    whole = Sale(auction, Rulebook.of(*map(store.files.layer, layers), findings=access.findings))
    bids, done = [each.bids for each in whole.outcome.rounds], sum(bool(each.round) for each in past)
    if past and not _has_news(whole, as_played(runs), past[-1].summary.status):
        return
    auction_rules.warn_of_other_tariffs(layers, now, access.findings)
    if not past:
        months = Month.of(auction.start).through(Month.of(last_day(auction.product, auction.start, None)))
        refuse_closed(store, months, "this auction sells capacity in it")

    terms = {name: value for name, value in auction.document().items() if name not in ("rounds", "timed_out")}
    raised = {doubt.text for each in past for doubt in each.doubts}
    for count in range(done + 1, len(bids) + 1) or [done]:
        timed_out = whole.outcome.status == "timed_out" and count == len(bids)
        played = _without_curves(auction, rounds=bids[:count], timed_out=timed_out)
        sale = whole if auction.bids is not None else Sale(played, whole.rulebook)
        earlier = earlier_wins(store, sale.contracts(), store.next_run())
        manifest = AuctionManifest(
            terms=terms | {"timed_out": True} if timed_out else terms,
            layers=layers,
            round=sale.round_report(count, earlier) if count > done else None,
            summary=sale.summary(earlier),
        )
        if manifest.round:
            credit.check_round(store, sale, count, earlier)
        own = list(records) if count >= len(bids) else []
        doubts = list(auction_doubts.of_names(sale, manifest, [name for name, _ in credit.limits_in(store)]))
        if store.next_run() == opened_in:
            doubts += auction_doubts.at_opening(store, sale, manifest)
            own.append(auction_doubts.opening_record(sale, manifest.summary))
        doubts = [doubt for doubt in doubts if doubt.text not in raised]
        raised |= {doubt.text for doubt in doubts}
        if sale.outcome.status == "open":
            access.weigh(doubts, manifest)
            store.append("round" if manifest.round else "open", auction.id, manifest, records=own)
        else:
            manifest.posting_layers = auction_rules.posting_layers(layers, now)
            if won := manifest.summary.bookings:
                flags = [layers[-1], now[-1].model_copy(update={"tariffs": []})]
                own += auction_rules.records_to_keep(store, opened_in, flags, auction_close.months_of(won))
            _close(access, store, manifest, earlier, own, doubts)


def earlier_wins(store: Store, contracts: Sequence[str], before: int) -> list[Booking]:
    rows = ledger_rows.in_force(store, "bookings", contracts=contracts, before=before)
    return [row for row in rows if {"contract", "end"} <= row.keys()]


def _without_curves(auction: Auction, **bidding: object) -> Auction:
    """So that the clock plays exactly the rounds that it is given."""
    return auction.model_copy(update={"curves": {}, **bidding})


def _check_terms(auction: Auction, recorded: dict[str, object]) -> None:
    terms = auction.document()
    for name in sorted({*terms, *recorded} - BIDDING):
        if terms.get(name) != recorded.get(name):
            problem = f"auction {auction.id} is recorded with another {name}"
            raise Conflict(problem, "Its terms cannot change: use a new id", column=name)


def _has_news(sale: Sale, before: Auction, status: str) -> bool:
    auction, remedy = sale.auction, "A past round cannot change: send it as it was"
    both_sealed = before.bids is not None and auction.bids is not None
    if both_sealed and sorted(map(repr, before.bids or ())) != sorted(map(repr, auction.bids or ())):
        raise Conflict(f"auction {auction.id} is recorded with other bids", remedy, column="bids")
    rounds, recorded = [each.bids for each in sale.outcome.rounds], before.rounds or []
    for number, (old, new) in enumerate(zip(recorded, rounds, strict=False), 1):
        if changed := sorted(shipper for shipper in {*old, *new} if old.get(shipper) != new.get(shipper)):
            problem = f"round {number} is recorded with another bid of {changed[0]}"
            raise Conflict(problem, remedy, column=f"rounds.{number - 1}.{changed[0]}")
    more = len(rounds) > (len(recorded) if before.bids is None else 1)
    if more and status != "open":
        raise Conflict(f"auction {auction.id} has ended: {status}", "Remove the later rounds", column="rounds")
    ending = status == "open" and sale.outcome.status == "timed_out"
    if ending and len(rounds) < len(recorded):
        raise InputError("the auction cannot time out before a round that is recorded", "Give all its rounds")
    return more or ending or (status == "open" and auction.curves != before.curves and len(rounds) == len(recorded))


def _close(
    access: LedgerAccess,
    store: Store,
    manifest: AuctionManifest,
    earlier: Sequence[Booking],
    records: Sequence[Record],
    doubts: Sequence[Doubt],
) -> None:
    won = manifest.summary.bookings
    if taken := store.records("bookings", keys=[row["booking"] for row in won]):
        raise Conflict(f"booking {taken[0].key} is already recorded", "Give the auction another id", column="id")
    reached = auction_close.months_of(auction_close.with_their_contracts(won, earlier))
    manifest.month_layers = auction_rules.layers_by_month(store, sorted({*reached} - {*auction_close.months_of(won)}))
    closing = auction_close.due(store, manifest, earlier)
    manifest.pending, months = closing.pending, sorted(map(Month.parse, closing.lines.month.used().values))
    posted = auction_close.posted_for(store, closing.lines, store.next_run())
    joined = {record.run for record in store.records("bookings", contracts=[row["contract"] for row in won])}
    integrity.require_intact(store, [*map(store.run, joined), *integrity.runs_behind(store, posted)])
    changes = auction_close.changes_from(closing.lines, posted)
    refuse_changes_to_closed(store, changes)
    twins = auction_doubts.at_close(store, manifest, closing.lines)
    access.weigh([*doubts, *twins, *invoiced(store, Movement(posted, closing.lines), changes)], manifest, changes)
    records = [*(ledger_rows.booking_record(row, row["end"]) for row in won), *records]
    span = span_of(months) if months else ""
    store.append("close", manifest.summary.id, manifest, months=span, changes=changes, records=records)


def recompute(store: Store, run: StoredRun, watch: Watch | None = None) -> tuple[AuctionManifest, Lines | None]:
    """A run's manifest and, for a close, its lines: priced and cleared again from the stored files and bids."""
    manifest, played = run.read(AuctionManifest), as_played(runs_of(store, run.subject, before=run.id + 1))
    sale = Sale(_without_curves(played), Rulebook.of(*map(store.files.layer, manifest.layers)))
    earlier = earlier_wins(store, sale.contracts(), run.id)
    manifest.round = manifest.round and sale.round_report(len(sale.outcome.rounds), earlier)
    manifest.summary = sale.summary(earlier)
    if run.kind != "close":
        return manifest, None
    closing = auction_close.due(store, manifest, earlier, watch)
    manifest.pending = closing.pending
    return manifest, closing.lines


def due_today(store: Store, run: StoredRun, given: Layer) -> Lines:
    """The lines of a close's stored bookings, under today's shipped and kept files and with `given` on top."""
    manifest = run.read(AuctionManifest)
    won = manifest.summary.bookings
    rows = auction_close.with_their_contracts(won, earlier_wins(store, [row["contract"] for row in won], run.id))
    layers = {
        month: [shipped, *manifest.posted_under(month)[1:], *in_force]
        for month, (shipped, *in_force) in auction_rules.layers_by_month(store, auction_close.months_of(rows)).items()
    }
    return auction_close.priced(store, rows, layers, above=[given]).lines
