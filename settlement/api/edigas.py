"""Edig@s over HTTP. Allocations, curtailments, transfers and results go to a settlement's upload."""

from fastapi import APIRouter, Response

from auction.api.prices import answer
from settlement.api import schemas
from settlement.api.access import Anyone, Heavy, Keeper, Overseer, Platform, Served
from settlement.api.answers import Strictly, a_file, download, recorded
from settlement.api.auctions import AuctionId
from settlement.api.uploads import BODY, FAILURES, PATH, Uploaded
from settlement.services import run_files, uploads
from settlement.services.edigas import importing, receiving, sending

routes = APIRouter(tags=["Edigas"])


@routes.post(PATH + "auctions", response_model=schemas.Received, responses=FAILURES, openapi_extra=BODY)
def receive_messages(
    server: Served, caller: Platform, _: Heavy, files: Uploaded, preview: bool = False, strict: Strictly = False
) -> Response:
    """Run the auctions of OFFCAP messages with all their AUCBID so far, and keep the limits of any CRELIM."""
    access = server.access(caller, strict)
    done = receiving.receive(access, *uploads.with_parties(files), server.given, preview=preview)
    return answer({"auctions": done.auctions, "new_runs": done.new_runs, "warnings": access.findings.warnings})


@routes.post(PATH + "credit", response_model=schemas.Recorded, responses=FAILURES, openapi_extra=BODY)
def upload_credit_limits(server: Served, caller: Keeper, files: Uploaded, strict: Strictly = False) -> Response:
    """Keep the limits of CRELIM messages, or of a table of shipper, currency and limit."""
    access = server.access(caller, strict)
    return recorded(receiving.add_limits(access, *uploads.with_parties(files)), access)


@routes.post(PATH + "conversions", response_class=Response, responses=a_file() | FAILURES, openapi_extra=BODY)
def convert_messages(server: Served, caller: Overseer, _: Heavy, files: Uploaded) -> Response:
    """Any messages as gascap's tables and auction files, in one ZIP with its warnings. It writes nothing."""
    access = server.access(caller)
    found = importing.import_messages(access, *uploads.with_parties(files), server.rulebook.current())
    return download(run_files.zipped("edigas.zip", [*found, *importing.as_notes(access.findings)]))


@routes.get("/edigas/offers/{id:path}", response_class=Response, responses=a_file(404))
def download_offer(server: Served, caller: Anyone, id: AuctionId) -> Response:
    """An auction's OFFCAP for each of its operators, in one ZIP. The party `platform` issues it."""
    return download(
        run_files.zipped("offer.zip", sending.offer_messages(server.access(caller), id, None, server.given))
    )


@routes.get("/edigas/results/{id:path}", response_class=Response, responses=a_file(404))
def download_results(server: Served, caller: Anyone, id: AuctionId) -> Response:
    """Its AUCRES for each bidder, each operator and the market, in one ZIP. A shipper gets its own and the market's."""
    files = sending.result_messages(server.access(caller), id, None, server.given, caller.shipper)
    return download(run_files.zipped("results.zip", files))
