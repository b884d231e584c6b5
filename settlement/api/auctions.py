"""Auctions over HTTP: create one, send its rounds or bids, and read its state."""

from typing import Annotated

from fastapi import APIRouter, Path, Response
from pydantic import AfterValidator

from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.clearing.terms import Auction
from auction.market.names import own_name
from auction.tables.fields import Name
from settlement.api import schemas
from settlement.api.access import Anyone, Heavy, Platform, Served
from settlement.api.answers import After, Limit, Strictly, page, reversal
from settlement.services import auction_states, auctions, cancelling
from settlement.services.auction_states import AuctionSelection, AuctionState, ListedAuction

routes = APIRouter(prefix="/auctions", tags=["Auctions"])

AuctionId = Annotated[str, Path(), AfterValidator(own_name)]
_WRITING = may_fail(404, 409, *WITH_A_BODY)


@routes.post("", status_code=201, response_model=AuctionState, responses=may_fail(409, *WITH_A_BODY))
def create_auction(server: Served, caller: Platform, auction: Auction, strict: Strictly = False) -> Response:
    """Open an auction at the reserve price known on its day. The body is an auction file, so it may hold rounds."""
    return answer(auctions.open_auction(server.access(caller, strict), auction, server.given), 201)


@routes.post("/{id:path}/rounds", response_model=AuctionState, responses=_WRITING)
def submit_round(
    server: Served, caller: Platform, id: AuctionId, sent: schemas.RoundRequest, strict: Strictly = False
) -> Response:
    """Play a round of an ascending clock. The answer says what each bidder would owe, and what comes `next`."""
    return answer(auctions.play_round(server.access(caller, strict), id, sent.model_dump(mode="json"), server.given))


@routes.post("/{id:path}/bids", response_model=AuctionState, responses=_WRITING)
def submit_bids(
    server: Served, caller: Platform, id: AuctionId, sent: schemas.SealedBids, strict: Strictly = False
) -> Response:
    """Clear a uniform-price auction on all its bids."""
    return answer(auctions.clear_bids(server.access(caller, strict), id, sent.model_dump(mode="json"), server.given))


@routes.post("/{id:path}/timeout", response_model=AuctionState, responses=_WRITING)
def time_out_auction(server: Served, caller: Platform, id: AuctionId) -> Response:
    """End an open clock with nothing allocated."""
    return answer(auctions.time_out(server.access(caller), id, server.given))


@routes.post("/{id:path}/cancel", response_model=schemas.Reversal, responses=_WRITING)
def cancel_auction(
    server: Served, caller: Platform, _: Heavy, id: AuctionId, sent: schemas.ReversalRequest, strict: Strictly = False
) -> Response:
    """Reverse an auction's bookings and free their credit. It needs a `reason`."""
    access = server.access(caller, strict, sent.previewed)
    return reversal(cancelling.cancel_auction(access, id, sent.reason, preview=sent.preview), access)


@routes.get("", response_model=schemas.Page[ListedAuction])
def list_auctions(
    server: Served,
    caller: Anyone,
    status: Name | None = None,
    product: Name | None = None,
    month: Name | None = None,
    operator: Name | None = None,
    point: Name | None = None,
    direction: Name | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> Response:
    """The auctions recorded, oldest first."""
    wanted = AuctionSelection(
        status=status, product=product, month=month, operator=operator, point=point, direction=direction
    )
    found = auction_states.list_auctions(server.access(caller), wanted, after, limit + 1)
    return answer(page(found, limit, lambda auction: auction.first_run))


@routes.get("/{id:path}", response_model=AuctionState, responses=may_fail(404))
def read_auction(server: Served, caller: Anyone, id: AuctionId) -> Response:
    """Its rounds and its result. A shipper sees the demand and the premiums, and only its own bids."""
    return answer(auction_states.read_auction(server.access(caller), id, caller.shipper))
