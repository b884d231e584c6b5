"""Runs, entries, their derivations and replay over HTTP."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response
from sqlmodel import col

from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.errors import Findings
from auction.market.gasdays import parse_months
from auction.tables.fields import Name
from settlement.api import schemas
from settlement.api.access import After, Anyone, Limit, Overseer, Platform, Served, once, page, whose
from settlement.ledger.entries import SHOWN
from settlement.ledger.files import Json
from settlement.ledger.store import Stored, manifest_of, reading, summary, writing
from settlement.ledger.tables import Entry, Run
from settlement.model.statement import records
from settlement.services import explaining, replay
from settlement.services import settling as posting

routes = APIRouter(tags=["Ledger"])

Number = Annotated[int, Path(examples=[1])]


def _described(run: Stored) -> Json:
    return summary(run) | {"warnings": manifest_of(run).get("warnings", [])}


@routes.post("/runs", status_code=201, response_model=schemas.Run, responses=may_fail(400, 409, 413))
def start_run(service: Served, caller: Platform, sent: schemas.RunRequest) -> Response:
    """Settle months over their standing folders and all recorded rows, and post what changed."""
    months = parse_months(sent.month)
    with writing(service.database) as book:
        run = once(
            book,
            ("run", sent.id),
            sent.model_dump(),
            lambda records: posting.settle(book, months, None, service.given, caller.asked_by, Findings(), records),
        )
        return answer(_described(book.run(run or 0)), 201)


@routes.get("/runs", response_model=schemas.Page[schemas.Run])
def list_runs(service: Served, caller: Overseer, after: After = 0, limit: Limit = 100) -> Response:
    """Oldest first."""
    with reading(service.database) as book:
        return answer(page(list(map(summary, book.runs(col(Run.id) > after, limit=limit + 1))), limit, "run"))


@routes.get("/runs/{run}", response_model=schemas.Run, responses=may_fail(404))
def read_run(service: Served, caller: Overseer, run: Number) -> Response:
    """One run, with its warnings."""
    with reading(service.database) as book:
        return answer(_described(book.run(run)))


@routes.get("/ledger", response_model=schemas.Page[schemas.Entry], responses=may_fail(404))
def list_entries(
    service: Served,
    caller: Anyone,
    month: Annotated[Name | None, Query(examples=["2019-04"])] = None,
    shipper: Name | None = None,
    booking: Name | None = None,
    run: int | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> Response:
    """The entries posted, oldest first. A shipper's key lists only its own."""
    shipper = whose(caller, shipper)
    with reading(service.database) as book:
        found = book.entries(
            col(Entry.id) > after, month=month, run=run, limit=limit + 1, shipper=shipper, booking=booking
        )
    return answer(page(list(records(found, SHOWN)), limit, "entry"))


@routes.get("/ledger/{entry}", response_model=schemas.ExplainedEntry, responses=may_fail(404))
def explain_entry(service: Served, caller: Anyone, entry: Number) -> Response:
    """An entry with its derivation, from the inputs that its run stored, and its line's corrections."""
    with reading(service.database) as book:
        return answer(explaining.in_full(book, entry, caller.shipper))


@routes.get("/replay", response_model=schemas.Verdict, responses=may_fail(404))
def replay_runs(
    service: Served,
    caller: Overseer,
    run: Annotated[int | None, Query(description="By default every run.")] = None,
    expect: Annotated[Name | None, Query(description="The head hash that you noted down.")] = None,
) -> Response:
    """Recompute from what the ledger stored, check the hash chain, and compare. It writes nothing."""
    with reading(service.database) as book:
        return answer(vars(replay.replay(book, run, expect)))
