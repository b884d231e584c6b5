"""Recorded auctions, as their runs stored them. Nothing here is recomputed."""

from collections.abc import Sequence

from pydantic import Field

from auction.clearing.reports import AuctionBrief, RoundReport, Summary
from auction.clearing.terms import Auction, auction_of
from auction.clearing.uniform import Bid
from auction.errors import NotFound
from auction.market.names import own_name
from auction.tables.fields import Counter
from settlement.ledger.manifests import AuctionManifest
from settlement.ledger.manifests import Pending as Pending
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.services.access import LedgerAccess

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


def runs_of(store: Store, auction_id: str, before: int | None = None) -> list[StoredRun]:
    if not (runs := store.runs(kinds=KINDS, subject=auction_id, before=before)):
        raise NotFound("no such auction", "`gascap runs` lists those recorded", column="id", value=auction_id)
    return runs


def state_of(runs: Sequence[StoredRun]) -> AuctionState:
    manifests, last = [run.read(AuctionManifest) for run in runs], runs[-1]
    rounds = [Round(**vars(m.round), run=str(run.id)) for run, m in zip(runs, manifests, strict=True) if m.round]
    summary, pending = manifests[-1].summary, manifests[-1].pending
    return AuctionState(**vars(summary), rounds=rounds, pending=pending, run=str(last.id), posted=str(last.entries))


def as_played(runs: Sequence[StoredRun]) -> Auction:
    """The auction with its recorded bids written out, whether a bidder, a curve or the rules made them."""
    manifests = [run.read(AuctionManifest) for run in runs]
    if "bids" in (terms := manifests[-1].terms):
        return auction_of(terms)
    return auction_of(terms | {"rounds": [each.round.bids for each in manifests if each.round]})


def read_auction(access: LedgerAccess, auction_id: str, shipper: str | None = None) -> AuctionState:
    """A `shipper` sees the demand and the premiums, and its own bids and amounts alone."""
    with access.reading() as store:
        state = state_of(runs_of(store, own_name(auction_id)))
    if shipper is not None:
        for each in state.rounds:
            each.bids = {name: bid for name, bid in each.bids.items() if name == shipper}
            each.exposures = [owed for owed in each.exposures if owed.shipper == shipper]
        state.allocations = {name: won for name, won in state.allocations.items() if name == shipper}
        state.exposures = [owed for owed in state.exposures if owed.shipper == shipper]
        state.bookings = [row for row in state.bookings if row["shipper"] == shipper]
        state.pending, state.posted = [each for each in state.pending if each.shipper == shipper], None
    return state


def sealed_bids(access: LedgerAccess, auction_id: str) -> list[Bid]:
    with access.reading() as store:
        return as_played(runs_of(store, own_name(auction_id))).bids or []


def list_auctions(access: LedgerAccess, after: int = 0, limit: int | None = None) -> list[ListedAuction]:
    """In the order of their first runs."""
    with access.reading() as store:
        return [
            ListedAuction(**vars(store.run(last).read(AuctionManifest).summary), first_run=str(first))
            for first, last in store.first_and_last_runs(KINDS, after, limit)
        ]
