"""The auctions, and each one's rounds and result."""

from dataclasses import replace

from fastapi import Response

from auction.market.products import PRODUCTS
from settlement.api.answers import download
from settlement.console import charts
from settlement.console.actions.posting import EXPOSURE_COLUMNS
from settlement.console.routing import page_routes
from settlement.console.tables import Listing, rows_needed
from settlement.console.visits import SignedIn
from settlement.services import auction_states, run_files
from settlement.services.auction_states import AuctionSelection, ListedAuction
from settlement.services.edigas import sending

routes = page_routes()

_COLUMNS = ("auction", "status", "held", "product", "start", "where", "offered", "unit", "premium", "price_unit")
_ROUND_COLUMNS = ("round", "step", "premium", "demand", "recorded_at", "asked_by", "run")


def _record(auction: ListedAuction) -> dict[str, object]:
    sides = (" ".join(filter(None, (side.operator, side.point, side.direction))) for side in auction.sides)
    return vars(auction) | {"auction": auction.id, "where": " + ".join(sides)}


@routes.get("/auctions")
def auction_list(visit: SignedIn) -> Response:
    form = visit.filters(*AuctionSelection.__annotations__)
    wanted, limit = AuctionSelection(**form), rows_needed(visit.query)
    found = auction_states.list_auctions(visit.access, wanted, limit=limit, newest_first=True)
    table = replace(Listing.of("auctions", _COLUMNS, map(_record, found)), partial=True)
    return visit.page("auctions", table, form=form, statuses=auction_states.STATUSES.names, products=PRODUCTS.names)


@routes.get("/edigas/offers/{name:path}")
def offer_messages(visit: SignedIn, name: str) -> Response:
    return download(run_files.zipped("offer.zip", sending.offer_messages(visit.access, name, None, visit.server.given)))


@routes.get("/edigas/results/{name:path}")
def result_messages(visit: SignedIn, name: str) -> Response:
    files = sending.result_messages(visit.access, name, None, visit.server.given, visit.signed_in().shipper)
    return download(run_files.zipped("results.zip", files))


@routes.get("/auctions/{name:path}")
def auction_page(visit: SignedIn, name: str) -> Response:
    shipper = visit.signed_in().shipper
    state = auction_states.read_auction(visit.access, name, shipper)
    sealed = [] if shipper else auction_states.sealed_bids(visit.access, name)
    bids = ({"round": r.round, "shipper": who, "bid": bid} for r in state.rounds for who, bid in r.bids.items())
    exposures = ({"round": each.round} | vars(owed) for each in state.rounds for owed in each.exposures)
    won = (vars(owed) | {"booking": row["booking"]} for owed, row in zip(state.exposures, state.bookings, strict=True))
    rounds = Listing.of("rounds", _ROUND_COLUMNS[: -1 if shipper else None], map(vars, state.rounds))
    return visit.page(
        "auction",
        replace(rounds, current=("round", visit.filters("round").get("round", ""))),
        Listing.of("bids", ("round", "shipper", "bid"), bids),
        Listing.of("sealed_bids", ("shipper", "quantity", "minimum", "premium"), map(vars, sealed)),
        Listing.of("exposures", ("round", *EXPOSURE_COLUMNS, "currency"), exposures),
        Listing.of("allocation", ("booking", *EXPOSURE_COLUMNS, "currency"), won),
        auction=state,
        chart=charts.demand(state, sealed),
    )
