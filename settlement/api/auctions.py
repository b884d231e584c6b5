"""Auctions over HTTP: create one, send its rounds or bids, and read its state."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Body, Path, Response
from pydantic import AfterValidator

from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.clearing.terms import Auction, auction_of
from auction.errors import Conflict
from auction.market.names import own_name
from auction.market.products import MONTHS_IN
from settlement.api import schemas
from settlement.api.access import After, Anyone, Limit, Platform, Served, Service, once, page
from settlement.ledger.files import Json
from settlement.ledger.keys import Caller
from settlement.ledger.store import Book, reading, writing
from settlement.services import auctions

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


def _advance(
    service: Service, caller: Caller, key: tuple[str, ...], request: Json, wanted: Callable[[Book], Json]
) -> Json:
    """`key` starts with the auction's id. `wanted` gives the auction as the request would have it."""
    with writing(service.database) as book:
        run = once(
            book,
            ("auction", *key),
            request,
            lambda records: auctions.advance(book, auction_of(wanted(book)), service.given, caller.asked_by, records),
        )
        return auctions.state(book, key[0], through=run)


@routes.post("", status_code=201, response_model=schemas.AuctionState, responses=may_fail(400, 409, 413))
def create_auction(
    service: Served, caller: Platform, auction: Annotated[Auction, Body(examples=[_EXAMPLE])]
) -> Response:
    """Open an auction at the reserve price known on its day. The body is an auction file, so it may hold rounds."""
    request = auction.document()
    opening: Json = {"rounds": []} if auction.product in MONTHS_IN else {}  # curves wait for round 1
    return answer(_advance(service, caller, (auction.id,), request, lambda book: opening | request), 201)


@routes.post("/{id:path}/rounds", response_model=schemas.AuctionState, responses=may_fail(400, 404, 409, 413))
def submit_round(service: Served, caller: Platform, id: AuctionId, sent: schemas.RoundRequest) -> Response:
    """Play a round of an ascending clock. Its `exposures` are what each bidder would owe if it closed there."""
    request = sent.model_dump(mode="json")

    def wanted(book: Book) -> Json:
        auction = auctions.so_far(book, id).document()
        rounds = auction.get("rounds", [])
        if sent.round > len(rounds) + 1:
            raise Conflict(
                f"the next round is {len(rounds) + 1}", "Send that first", column="round", value=str(sent.round)
            )
        changed = {name: auction.get(name, {}) | request[name] for name in ("curves", "credit_limits")}
        return auction | changed | {"rounds": [*rounds[: sent.round - 1], request["bids"], *rounds[sent.round :]]}

    return answer(_advance(service, caller, (id, f"round {sent.round}"), request, wanted))


@routes.post("/{id:path}/bids", response_model=schemas.AuctionState, responses=may_fail(400, 404, 409, 413))
def submit_bids(service: Served, caller: Platform, id: AuctionId, sent: schemas.SealedBids) -> Response:
    """Clear a uniform-price auction on all its bids."""
    request = sent.model_dump(mode="json")
    return answer(
        _advance(service, caller, (id, "bids"), request, lambda book: auctions.so_far(book, id).document() | request)
    )


@routes.post("/{id:path}/timeout", response_model=schemas.AuctionState, responses=may_fail(404, 409, 413))
def time_out(service: Served, caller: Platform, id: AuctionId) -> Response:
    """End an open clock with nothing allocated."""

    def wanted(book: Book) -> Json:
        if auctions.state(book, id)["status"] == "closed":
            raise Conflict(f"auction {id} has closed", column="id", value=id)
        return auctions.so_far(book, id).document() | {"timed_out": True}

    return answer(_advance(service, caller, (id, "timeout"), {}, wanted))


@routes.get("", response_model=schemas.Page[schemas.ListedAuction])
def list_auctions(service: Served, caller: Anyone, after: After = 0, limit: Limit = 100) -> Response:
    """The auctions recorded, oldest first."""
    with reading(service.database) as book:
        return answer(page(auctions.listing(book, after, limit + 1), limit, "first_run"))


@routes.get("/{id:path}", response_model=schemas.AuctionState, responses=may_fail(404))
def read_auction(service: Served, caller: Anyone, id: AuctionId) -> Response:
    """Its rounds and its result. A shipper sees the demand and the premiums, and only its own bids."""
    with reading(service.database) as book:
        return answer(auctions.seen_by(auctions.state(book, id), caller.shipper))
