"""Reading the ledger over HTTP: what is owed, its entries and their derivations, differences and replay."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.tables.fields import Name
from settlement.api import schemas
from settlement.api.access import Anyone, Heavy, Overseer, Served
from settlement.api.answers import After, Limit, Selected, page, part_of, part_of_lines
from settlement.api.runs import months_in
from settlement.model.lines import COLUMNS
from settlement.model.statement import each_entry
from settlement.services import explaining, listings, readings, replay, search, statements, with_current
from settlement.services.diff import amounts

routes = APIRouter(tags=["Ledger"])

OneRun = Annotated[int | None, Query(description="By default every run.")]


@routes.get("/statements", response_model=schemas.Statement)
def read_statement(server: Served, caller: Anyone, wanted: Selected, after: After = 0, limit: Limit = 100) -> Response:
    """What is owed: each line as its entries leave it, with the totals of all that match."""
    owed = statements.read_statement(server.access(caller), wanted)
    lines = part_of_lines(owed.lines, statements.LINE_COLUMNS, after, limit)
    return answer(lines | {"totals": owed.totals, "by_currency": owed.by_currency})


@routes.get("/ledger", response_model=schemas.Page[schemas.Entry], responses=may_fail(404))
def list_entries(
    server: Served, caller: Anyone, wanted: Selected, run: int | None = None, after: After = 0, limit: Limit = 100
) -> Response:
    """The entries posted, oldest first. A shipper's key lists only its own."""
    found = listings.list_entries(server.access(caller), wanted, run, after, limit + 1)
    return answer(page(each_entry(found), limit, lambda entry: entry.entry))


@routes.get("/ledger/{entry}", response_model=schemas.ExplainedEntry, responses=may_fail(404))
def explain_entry(server: Served, caller: Anyone, _: Heavy, entry: int) -> Response:
    """An entry with its derivation, its line's corrections, and its input rows, auction round and invoices."""
    found = explaining.explain_entry(server.access(caller), entry, caller.shipper)
    return answer(found.record() | {"steps": found.steps, "history": found.history} | vars(found.trail))


@routes.get("/search", response_model=list[schemas.Found])
def search_ledger(server: Served, caller: Anyone, _: Heavy, text: Name) -> Response:
    """Find an amount, a booking, a shipper, an auction, an invoice or a run. It gives up to 50 of each kind."""
    return answer(search.search(server.access(caller), text, caller.shipper))


@routes.get("/differences", response_model=schemas.Page[schemas.Difference], responses=may_fail(404))
def list_differences(
    server: Served, caller: Overseer, _: Heavy, first: int, second: int, after: After = 0, limit: Limit = 100
) -> Response:
    """Which amounts moved between two runs, and what moved them."""
    moved = amounts.diff(server.access(caller), first, second)
    return answer(part_of([each.record() for each in moved], after, limit))


@routes.get("/readings", response_model=list[schemas.ReadingCost])
def list_readings(server: Served, caller: Overseer, _: Heavy, month: Name) -> Response:
    """How gascap reads the unclear paragraphs that a month's lines rely on, and what each reading is worth."""
    return answer(readings.costs_in_ledger(server.access(caller), months_in(month), server.given))


@routes.get("/replay", response_model=schemas.Verdict, responses=may_fail(404))
def replay_runs(
    server: Served,
    caller: Overseer,
    _: Heavy,
    run: OneRun = None,
    expect: Annotated[Name | None, Query(description="The head hash that you noted down.")] = None,
) -> Response:
    """Recompute from what the ledger stored, check the hash chain, and compare. It writes nothing."""
    return answer(replay.replay(server.access(caller), run, expect))


@routes.get("/replay/changes", response_model=schemas.Page[schemas.WouldMove], responses=may_fail(404))
def list_current_changes(
    server: Served, caller: Overseer, _: Heavy, run: OneRun = None, after: After = 0, limit: Limit = 100
) -> Response:
    """What today's tariffs, index values and corrections would change in what was posted."""
    found = with_current.with_current(server.access(caller), run, server.given)
    return answer(part_of_lines(found.moves, (*COLUMNS, "detail", "run", "correction"), after, limit))
