"""The console's pages, as part of the server."""

from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from auction.api.guard import route_path
from auction.api.problems import problem
from settlement.console.jobs import Jobs
from settlement.console.pages import auctions, invoices, ledger, months, prices, runs, signing_in, standing_data, work
from settlement.console.routing import page_of

UPLOADS = work.PATH


def install(app: FastAPI, spool: Path | None) -> None:
    app.state.jobs = Jobs(spool)
    for module in (prices, signing_in, months, ledger, invoices, auctions, runs, standing_data, work):
        app.include_router(module.routes)
    app.mount("/static", StaticFiles(packages=[("settlement.console", "static")]))

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        if f"{route_path(request.scope)}/".startswith("/v1/"):
            return problem(error.status_code, error.detail, headers=error.headers)
        return await run_in_threadpool(page_of, error, request)
