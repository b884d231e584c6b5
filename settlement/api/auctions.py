"""Auctions over HTTP: create one, send its rounds or bids, and read its state."""

from typing import Annotated

from fastapi import APIRouter, Body, Path, Response
from pydantic import AfterValidator

from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.clearing.terms import Auction
from auction.market.names import own_name
from settlement.api import schemas
from settlement.api.access import After, Anyone, Limit, Platform, Served, Strictly, page
from settlement.services import auction_states, auctions
from settlement.services.auction_states import AuctionState, ListedAuction

routes = APIRouter(prefix="/auctions", tags=["Auctions"])

AuctionId = Annotated[str, Path(examples=["waidhaus-2019-04"]), AfterValidator(own_name)]
_EXAMPLE = {
    "id": "waidhaus-2019-04",
    "held": "2019-03-18",
    "product": "month",
    "start": "2019-04-01",
    "sides": [{"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit"}],
    "offered": "100000",
    "unit": "MWh/d",
}


@routes.post("", status_code=201, response_model=AuctionState, responses=may_fail(400, 409, 413))
def create_auction(
    server: Served, caller: Platform, auction: Annotated[Auction, Body(examples=[_EXAMPLE])], strict: Strictly = False
) -> Response:
    """Open an auction at the reserve price known on its day. The body is an auction file, so it may hold rounds."""
    return answer(auctions.open_auction(server.access(caller, strict), auction, server.given), 201)


@routes.post("/{id:path}/rounds", response_model=AuctionState, responses=may_fail(400, 404, 409, 413))
def submit_round(
    server: Served, caller: Platform, id: AuctionId, sent: schemas.RoundRequest, strict: Strictly = False
) -> Response:
    """Play a round of an ascending clock. Its `exposures` are what each bidder would owe if it closed there."""
    return answer(auctions.play_round(server.access(caller, strict), id, sent.model_dump(mode="json"), server.given))


@routes.post("/{id:path}/bids", response_model=AuctionState, responses=may_fail(400, 404, 409, 413))
def submit_bids(
    server: Served, caller: Platform, id: AuctionId, sent: schemas.SealedBids, strict: Strictly = False
) -> Response:
    """Clear a uniform-price auction on all its bids."""
    return answer(auctions.clear_bids(server.access(caller, strict), id, sent.model_dump(mode="json"), server.given))


@routes.post("/{id:path}/timeout", response_model=AuctionState, responses=may_fail(404, 409, 413))
def time_out(server: Served, caller: Platform, id: AuctionId) -> Response:
    """End an open clock with nothing allocated."""
    return answer(auctions.time_out(server.access(caller), id, server.given))


@routes.get("", response_model=schemas.Page[ListedAuction])
def list_auctions(server: Served, caller: Anyone, after: After = 0, limit: Limit = 100) -> Response:
    """The auctions recorded, oldest first."""
    found = auction_states.list_auctions(server.access(caller), after, limit + 1)
    return answer(page(found, limit, lambda auction: auction.first_run))


@routes.get("/{id:path}", response_model=AuctionState, responses=may_fail(404))
def read_auction(server: Served, caller: Anyone, id: AuctionId) -> Response:
    """Its rounds and its result. A shipper sees the demand and the premiums, and only its own bids."""
    return answer(auction_states.read_auction(server.access(caller), id, caller.shipper))
