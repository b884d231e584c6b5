"""Runs, entries, their derivations and replay over HTTP."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.market.gasdays import parse_months
from auction.tables.fields import Name
from settlement.api import schemas
from settlement.api.access import After, Anyone, Limit, Overseer, Platform, Served, Strictly, page, whose
from settlement.model.statement import each_entry
from settlement.services import explaining, listings, replay, settling
from settlement.services.retries import Request

routes = APIRouter(tags=["Ledger"])

Number = Annotated[int, Path(examples=[1])]


@routes.post("/runs", status_code=201, response_model=schemas.Run, responses=may_fail(400, 409, 413))
def start_run(server: Served, caller: Platform, sent: schemas.RunRequest, strict: Strictly = False) -> Response:
    """Settle months over their standing folders and all recorded rows, and post what changed."""
    request, access = (
        Request(("run", sent.id), sent.model_dump(exclude={"strict"})),
        server.access(caller, strict or sent.strict),
    )
    brought = settling.Brought(given=server.given, by_server=True)
    return answer(settling.settle_once(access, parse_months(sent.month), brought, request), 201)


@routes.get("/runs", response_model=schemas.Page[schemas.Run])
def list_runs(server: Served, caller: Overseer, after: After = 0, limit: Limit = 100) -> Response:
    """Oldest first."""
    found = listings.list_runs(server.access(caller), after=after, limit=limit + 1)
    return answer(page(found, limit, lambda run: run.run))


@routes.get("/runs/{run}", response_model=schemas.Run, responses=may_fail(404))
def read_run(server: Served, caller: Overseer, run: Number) -> Response:
    """One run, with its warnings."""
    return answer(listings.read_run(server.access(caller), run))


@routes.get("/ledger", response_model=schemas.Page[schemas.Entry], responses=may_fail(404))
def list_entries(
    server: Served,
    caller: Anyone,
    month: Annotated[Name | None, Query(examples=["2019-04"])] = None,
    shipper: Name | None = None,
    booking: Name | None = None,
    run: int | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> Response:
    """The entries posted, oldest first. A shipper's key lists only its own."""
    access, shipper = server.access(caller), whose(caller, shipper)
    found = listings.list_entries(
        access, month=month, run=run, shipper=shipper, booking=booking, after=after, limit=limit + 1
    )
    return answer(page(each_entry(found), limit, lambda entry: entry.entry))


@routes.get("/ledger/{entry}", response_model=schemas.ExplainedEntry, responses=may_fail(404))
def explain_entry(server: Served, caller: Anyone, entry: Number) -> Response:
    """An entry with its derivation, from the inputs that its run stored, and its line's corrections."""
    found = explaining.explain_entry(server.access(caller), entry, caller.shipper)
    return answer(found.record() | {"steps": found.steps, "history": found.history})


@routes.get("/replay", response_model=schemas.Verdict, responses=may_fail(404))
def replay_runs(
    server: Served,
    caller: Overseer,
    run: Annotated[int | None, Query(description="By default every run.")] = None,
    expect: Annotated[Name | None, Query(description="The head hash that you noted down.")] = None,
) -> Response:
    """Recompute from what the ledger stored, check the hash chain, and compare. It writes nothing."""
    return answer(replay.replay(server.access(caller), run, expect))
