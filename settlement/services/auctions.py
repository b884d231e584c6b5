"""Running an auction: from its whole file, or a request at a time."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import cast

from auction.clearing.terms import Auction, auction_of
from auction.errors import Conflict
from auction.market.products import MONTHS_IN
from auction.pricing.rulebook import Layer
from settlement.ledger.store import Store
from settlement.model.lines import Changes
from settlement.services.access import LedgerAccess
from settlement.services.auction_runs import advance
from settlement.services.auction_states import AuctionState, as_played, runs_of, state_of
from settlement.services.month_inputs import Brought
from settlement.services.retries import Request, once
from settlement.services.seals import seal_of

Document = Mapping[str, object]  # an auction's file, or a part of one


@dataclass(frozen=True)
class Advanced:
    state: AuctionState
    new_runs: int

    def seal(self) -> str:
        shown = self.state.model_dump(include={"status", "premium", "exposures", "moved"})
        return seal_of(Changes.empty(), self.state.doubts, self.new_runs, shown)


def run_auction(access: LedgerAccess, auction: Auction, given: Layer, *, preview: bool = False) -> Advanced:
    """Record what is new in the auction's file."""
    with access.writing() as store, store.rehearsing() if preview else nullcontext():
        access.require_as_previewed((done := advanced(access, store, auction, given)).seal)
        return done


def advanced(access: LedgerAccess, store: Store, auction: Auction, given: Layer) -> Advanced:
    first = store.next_run()
    advance(access, store, auction, Brought(given=given))
    return Advanced(state_of(store, runs_of(store, auction.id)), store.next_run() - first)


def open_auction(access: LedgerAccess, auction: Auction, given: Layer) -> AuctionState:
    opening: dict[str, object] = {"rounds": []} if auction.product in MONTHS_IN else {}  # curves wait for round 1
    return _advance_once(access, given, (auction.id,), auction.document(), lambda _: opening | auction.document())


def play_round(access: LedgerAccess, auction_id: str, sent: Document, given: Layer) -> AuctionState:
    """`sent` has the `round` and its `bids`, with the `curves` and `credit_limits` that change from it on."""
    number = cast(int, sent["round"])

    def wanted(store: Store) -> Document:
        auction = as_played(runs_of(store, auction_id)).document()
        rounds = cast(list[object], auction.get("rounds", []))
        if number > len(rounds) + 1:
            raise Conflict(f"the next round is {len(rounds) + 1}", "Send that first", column="round", value=str(number))
        for name in ("curves", "credit_limits"):
            auction[name] = {**cast(Document, auction.get(name, {})), **cast(Document, sent[name])}
        return auction | {"rounds": [*rounds[: number - 1], sent["bids"], *rounds[number:]]}

    return _advance_once(access, given, (auction_id, f"round {number}"), sent, wanted)


def clear_bids(access: LedgerAccess, auction_id: str, sent: Document, given: Layer) -> AuctionState:
    def wanted(store: Store) -> Document:
        return {**as_played(runs_of(store, auction_id)).document(), **sent}

    return _advance_once(access, given, (auction_id, "bids"), sent, wanted)


def time_out(access: LedgerAccess, auction_id: str, given: Layer) -> AuctionState:
    def wanted(store: Store) -> Document:
        if state_of(store, runs := runs_of(store, auction_id)).status == "closed":
            raise Conflict(f"auction {auction_id} has closed", column="id", value=auction_id)
        return as_played(runs).document() | {"timed_out": True}

    return _advance_once(access, given, (auction_id, "timeout"), {}, wanted)


def _advance_once(
    access: LedgerAccess, given: Layer, key: tuple[str, ...], sent: Document, wanted: Callable[[Store], Document]
) -> AuctionState:
    """`key` starts with the auction's id. `wanted` gives the auction as the request would have it."""
    with access.writing() as store:
        request, brought = Request(("auction", *key), sent), Brought(given=given, by_server=True)
        run = once(store, request, lambda records: advance(access, store, auction_of(wanted(store)), brought, records))
        return state_of(store, runs_of(store, key[0], before=run.id + 1 if run else None))
