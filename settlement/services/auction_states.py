"""Recorded auctions, as their runs stored them. Nothing here is recomputed."""

from collections.abc import Sequence

from pydantic import Field

from auction.clearing.reports import AuctionBrief, RoundReport, Summary
from auction.clearing.terms import Auction, auction_of
from auction.clearing.uniform import Bid
from auction.errors import NotFound
from auction.market.names import own_name
from auction.tables.fields import Counter, Numeral
from settlement.ledger.manifests import AuctionManifest
from settlement.ledger.manifests import Pending as Pending
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.services.access import LedgerAccess
from settlement.services.record_kinds import CANCELLATION

KINDS = ("open", "round", "close")


class Round(RoundReport):
    run: Counter


class ListedAuction(AuctionBrief):
    first_run: Counter


class AuctionState(Summary):
    rounds: list[Round]
    pending: list[Pending]
    run: Counter
    posted: Counter | None = Field(description="The number of entries that its close posted.")
    moved: dict[str, Numeral] = Field(description="What they came to, by currency.")
    doubts: list[Doubt] = Field(description="What looked like a slip in any of its runs.")


def runs_of(store: Store, auction_id: str, before: int | None = None) -> list[StoredRun]:
    if not (runs := store.runs(kinds=KINDS, subject=auction_id, before=before)):
        raise NotFound("no such auction", "`gascap auction list` shows those recorded", column="id", value=auction_id)
    return runs


def is_cancelled(store: Store, auction_id: str) -> bool:
    return store.latest(CANCELLATION, auction_id) is not None


def state_of(store: Store, runs: Sequence[StoredRun]) -> AuctionState:
    manifests, last = [run.read(AuctionManifest) for run in runs], runs[-1]
    state = AuctionState(
        **vars(manifests[-1].summary),
        rounds=[Round(**vars(m.round), run=str(run.id)) for run, m in zip(runs, manifests, strict=True) if m.round],
        pending=manifests[-1].pending,
        run=str(last.id),
        posted=str(last.entries),
        moved=manifests[-1].moved,
        doubts=[doubt for each in manifests for doubt in each.doubts],
    )
    if is_cancelled(store, last.subject):
        state.status, state.allocations, state.exposures, state.bookings, state.pending = "cancelled", {}, [], [], []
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
            each.exposures = [owed for owed in each.exposures if owed.shipper == shipper]
        state.allocations = {name: won for name, won in state.allocations.items() if name == shipper}
        state.exposures = [owed for owed in state.exposures if owed.shipper == shipper]
        state.bookings = [row for row in state.bookings if row["shipper"] == shipper]
        state.pending, state.posted = [each for each in state.pending if each.shipper == shipper], None
        state.moved, state.doubts = {}, []
    return state


def sealed_bids(access: LedgerAccess, auction_id: str) -> list[Bid]:
    with access.reading() as store:
        return as_played(runs_of(store, own_name(auction_id))).bids or []


def list_auctions(access: LedgerAccess, after: int = 0, limit: int | None = None) -> list[ListedAuction]:
    """In the order of their first runs."""
    with access.reading() as store:
        found = [
            ListedAuction(**vars(store.run(last).read(AuctionManifest).summary), first_run=str(first))
            for first, last in store.first_and_last_runs(KINDS, after, limit)
        ]
        cancelled = {record.key for record in store.records(CANCELLATION)}
    return [each.model_copy(update={"status": "cancelled"}) if each.id in cancelled else each for each in found]
