"""Recorded auctions, as their runs stored them. Nothing here is recomputed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, starmap

from pydantic import Field

from auction.clearing.progress import NextStep, next_step, why_ended
from auction.clearing.reports import AuctionBrief, RoundReport, Summary
from auction.clearing.terms import Auction, auction_of
from auction.clearing.uniform import Bid
from auction.errors import NotFound
from auction.market.names import Vocabulary, own_name
from auction.market.products import PRODUCTS
from auction.pricing.quotes import argument
from auction.tables.fields import Counter, Numeral
from settlement.ledger.manifests import AuctionManifest, Manifest
from settlement.ledger.manifests import Pending as Pending
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.services.access import LedgerAccess
from settlement.services.record_kinds import CANCELLATION
from settlement.services.selection import Selection

KINDS = ("open", "round", "close")
STATUSES = Vocabulary("status", dict.fromkeys(("open", "closed", "timed_out", "cancelled"), ()))


class Round(RoundReport):
    run: Counter
    recorded_at: str
    asked_by: str


class ListedAuction(AuctionBrief):
    first_run: Counter


class AuctionState(Summary):
    rounds: list[Round]
    pending: list[Pending]
    run: Counter
    posted: Counter | None = Field(description="The number of entries that its close posted.")
    moved: dict[str, Numeral] = Field(description="What they came to, by currency.")
    doubts: list[Doubt] = Field(description="What looked like a slip in any of its runs.")
    next: NextStep
    why_ended: str


def runs_of(store: Store, auction_id: str, before: int | None = None) -> list[StoredRun]:
    if not (runs := store.runs(kinds=KINDS, subject=auction_id, before=before)):
        raise NotFound("no such auction", "`gascap auction list` shows those recorded", column="id", value=auction_id)
    return runs


def is_cancelled(store: Store, auction_id: str) -> bool:
    return store.latest(CANCELLATION, auction_id) is not None


def state_of(store: Store, runs: Sequence[StoredRun]) -> AuctionState:
    manifests, last = [run.read(AuctionManifest) for run in runs], runs[-1]
    rounds = [
        Round(**vars(manifest.round), run=str(run.id), recorded_at=run.recorded_at, asked_by=run.asked_by)
        for run, manifest in zip(runs, manifests, strict=True)
        if manifest.round
    ]
    summary = manifests[-1].summary
    state = AuctionState(
        **vars(summary),
        rounds=rounds,
        pending=manifests[-1].pending,
        run=str(last.id),
        posted=str(last.entries),
        moved=manifests[-1].moved,
        doubts=[doubt for each in manifests for doubt in each.doubts],
        next=next_step(summary, rounds),
        why_ended=why_ended(summary, rounds),
    )
    if cancelled := store.latest(CANCELLATION, last.subject):
        state.status, state.allocations, state.exposures, state.bookings, state.pending = "cancelled", {}, [], [], []
        reason = store.run(cancelled.run).read(Manifest).reason
        state.next, state.why_ended = next_step(state, rounds), f"Run {cancelled.run} cancelled it: {reason}"
    return state


def as_played(runs: Sequence[StoredRun]) -> Auction:
    """The auction with its recorded bids written out, whether a bidder, a curve or the rules made them."""
    manifests = [run.read(AuctionManifest) for run in runs]
    if "bids" in (terms := manifests[-1].terms):
        return auction_of(terms)
    return auction_of(terms | {"rounds": [each.round.bids for each in manifests if each.round]})


def read_auction(access: LedgerAccess, auction_id: str, shipper: str | None = None) -> AuctionState:
    """A `shipper` sees the demand and the premiums, and its own bids and amounts alone."""
    with access.reading() as store:
        state = state_of(store, runs_of(store, own_name(auction_id)))
    if shipper is not None:
        for each in state.rounds:
            each.bids = {name: bid for name, bid in each.bids.items() if name == shipper}
            each.exposures, each.asked_by = [owed for owed in each.exposures if owed.shipper == shipper], ""
        state.allocations = {name: won for name, won in state.allocations.items() if name == shipper}
        state.exposures = [owed for owed in state.exposures if owed.shipper == shipper]
        state.bookings = [row for row in state.bookings if row["shipper"] == shipper]
        state.pending, state.posted = [each for each in state.pending if each.shipper == shipper], None
        state.moved, state.doubts = {}, []
        state.next.allowed = {name: bids for name, bids in state.next.allowed.items() if name == shipper}
        state.why_ended = "It was cancelled." if state.status == "cancelled" else state.why_ended
    return state


def sealed_bids(access: LedgerAccess, auction_id: str) -> list[Bid]:
    with access.reading() as store:
        return as_played(runs_of(store, own_name(auction_id))).bids or []


@dataclass(frozen=True, kw_only=True)
class AuctionSelection:
    status: str | None = None
    product: str | None = None
    month: str | None = None  # in which its product starts
    operator: str | None = None
    point: str | None = None
    direction: str | None = None

    def test(self, store: Store) -> Callable[[ListedAuction], bool]:
        place = Selection(operator=self.operator, point=self.point, direction=self.direction).names(store)
        status = self.status and argument("status", STATUSES, self.status)
        product = self.product and argument("product", PRODUCTS, self.product)
        months = Selection(month=self.month).months()
        return lambda auction: (
            status in (None, auction.status)
            and product in (None, auction.product)
            and (not months or auction.start[:7] in months)
            and any(place.items() <= vars(side).items() for side in auction.sides)
        )


def list_auctions(
    access: LedgerAccess,
    wanted: AuctionSelection | None = None,
    after: int = 0,
    limit: int | None = None,
    *,
    newest_first: bool = False,
) -> list[ListedAuction]:
    """In the order of their first runs."""
    with access.reading() as store:
        cancelled = {record.key for record in store.records(CANCELLATION)}

        def listed(first: int, last: int) -> ListedAuction:
            found = ListedAuction(**vars(store.run(last).read(AuctionManifest).summary), first_run=str(first))
            return found.model_copy(update={"status": "cancelled"}) if found.id in cancelled else found

        ended = store.ids_of("close") if wanted and wanted.status == "open" else ()
        runs = [(first, last) for first, last in store.first_and_last_runs(KINDS, after, None) if last not in ended]
        every = starmap(listed, runs[:: -1 if newest_first else 1])
        return list(islice(filter((wanted or AuctionSelection()).test(store), every), limit))
