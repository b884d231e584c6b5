"""Settling over HTTP: previews, runs and their files, undoing, and closing months."""

from collections.abc import Sequence

from fastapi import APIRouter, Response

from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.market.gasdays import Month, parse_months
from auction.pricing.quotes import argument
from auction.tables.fields import Name
from settlement.api import schemas
from settlement.api.access import Heavy, Keeper, Overseer, Served
from settlement.api.answers import (
    CHANGE_COLUMNS,
    After,
    Limit,
    Strictly,
    a_file,
    download,
    page,
    part_of,
    part_of_lines,
    recorded,
    reversal,
)
from settlement.model.statement import totals
from settlement.services import exports, listings, month_states, months, run_files, settling, undoing
from settlement.services.access import LedgerAccess
from settlement.services.retries import Request

routes = APIRouter(tags=["Runs"])

_WRITING = may_fail(404, 409, *WITH_A_BODY)


def months_in(text: str) -> Sequence[Month]:
    return argument("month", parse_months, text)


def previewed(found: settling.Preview, access: LedgerAccess, after: int, limit: int) -> Response:
    shown = part_of_lines(found.changes, (*CHANGE_COLUMNS, "before", "after", "cause"), after, limit)
    sums = {"count": len(found.changes), "moved": totals(found.changes), "due": totals(found.due)}
    return answer(shown | sums | {"seal": found.seal(), "doubts": found.doubts, "warnings": access.findings.warnings})


@routes.post("/previews", response_model=schemas.Preview, responses=_WRITING)
def preview_run(
    server: Served, caller: Keeper, _: Heavy, sent: schemas.PreviewRequest, after: After = 0, limit: Limit = 100
) -> Response:
    """What a run would post now: each line before, after and why. It writes nothing."""
    access = server.access(caller)
    return previewed(
        settling.preview(access, months_in(sent.month), server.bringing(), totals_suffice=True), access, after, limit
    )


@routes.post("/runs", status_code=201, response_model=schemas.Run, responses=_WRITING)
def start_run(server: Served, caller: Keeper, _: Heavy, sent: schemas.RunRequest, strict: Strictly = False) -> Response:
    """Settle months over their standing files and all recorded rows, and post what changed."""
    request = Request(("run", sent.id), sent.model_dump(include={"id", "month"}))
    access = server.access(caller, strict or sent.strict, sent.previewed)
    return answer(settling.settle_once(access, months_in(sent.month), server.bringing(), request), 201)


@routes.get("/runs", response_model=schemas.Page[schemas.Run])
def list_runs(
    server: Served,
    caller: Overseer,
    kind: Name | None = None,
    subject: Name | None = None,
    month: Name | None = None,
    asked_by: Name | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> Response:
    """Oldest first."""
    wanted = listings.RunSelection(kind=kind, subject=subject, month=month, asked_by=asked_by)
    found = listings.list_runs(server.access(caller), wanted, after=after, limit=limit + 1)
    return answer(page(found, limit, lambda run: run.run))


@routes.get("/runs/{run}", response_model=schemas.Run, responses=may_fail(404))
def read_run(server: Served, caller: Overseer, run: int) -> Response:
    """One run, with its warnings."""
    return answer(listings.read_run(server.access(caller), run))


@routes.post("/runs/{run}/undo", response_model=schemas.Reversal, responses=_WRITING)
def undo_run(
    server: Served, caller: Keeper, _: Heavy, run: int, sent: schemas.ReversalRequest, strict: Strictly = False
) -> Response:
    """Restore what stood before a run, by a new run that reverses it. Sent again, it gives 409 and names that run."""
    access = server.access(caller, strict, sent.previewed)
    return reversal(undoing.undo(access, run, sent.reason, preview=sent.preview), access)


@routes.get("/runs/{run}/files", response_model=list[schemas.RunFile], responses=may_fail(404))
def list_run_files(server: Served, caller: Overseer, run: int) -> Response:
    """The files that the run read or issued."""
    return answer(run_files.list_files(server.access(caller), run))


@routes.get("/runs/{run}/files/{sha256}", response_class=Response, responses=a_file(404))
def download_run_file(server: Served, caller: Overseer, run: int, sha256: str) -> Response:
    """One of them, byte for byte."""
    return download(run_files.read_file(server.access(caller), run, sha256))


@routes.get("/runs/{run}/export", response_class=Response, responses=a_file(404))
def export_run(server: Served, caller: Overseer, _: Heavy, run: int) -> Response:
    """The run with all those before it, as one file that an auditor can read and replay with no database."""
    return download(exports.export_of(server.access(caller), run))


@routes.get("/months", response_model=schemas.Page[schemas.MonthState])
def list_months(
    server: Served, caller: Overseer, month: Name | None = None, after: After = 0, limit: Limit = 100
) -> Response:
    """Each month's state and totals, and what is waiting to be done in it."""
    return answer(part_of(month_states.list_months(server.access(caller), month), after, limit))


@routes.post("/months/{month}/close", response_model=schemas.Recorded, responses=_WRITING)
def close_month(
    server: Served, caller: Keeper, _: Heavy, month: str, sent: schemas.Reasoned, strict: Strictly = False
) -> Response:
    """From now on, refuse whatever would change the month's amounts. It can still be invoiced."""
    access = server.access(caller, strict)
    return recorded(months.close_months(access, months_in(month), sent.reason), access)


@routes.post("/months/{month}/reopen", response_model=schemas.Recorded, responses=_WRITING)
def reopen_month(server: Served, caller: Keeper, month: str, sent: schemas.Reasoned) -> Response:
    """Let a closed month change again. It needs a `reason`."""
    access = server.access(caller)
    return recorded(months.reopen_months(access, months_in(month), sent.reason), access)
