"""The whole HTTP API and the console: the stateless routes of `auction.api`, and those that use the ledger."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import Depends, FastAPI, Request, Response
from starlette.concurrency import run_in_threadpool

from auction import api as stateless
from auction.api import describing
from auction.api.problems import may_fail, problem
from auction.api.queries import refuse_unknown
from auction.api.schemas import Health
from auction.limits import HEAVY_JOBS
from auction.pricing.rulebook import Layer
from auction.version import VERSION
from settlement.api import auctions, edigas, inputs, invoices, ledger, plans, runs, standing_data, uploads
from settlement.api.access import Server
from settlement.api.limiting import Limits
from settlement.api.wording import API
from settlement.console import site
from settlement.errors import Altered, LedgerError
from settlement.services.access import LedgerAccess
from settlement.services.live_rules import LiveRulebook
from settlement.services.templates import MEANINGS

_FOLDER = Path(__file__).parent


def create_app(
    access: LedgerAccess, given: Layer, *, root_path: str = "", heavy_jobs: int = HEAVY_JOBS, spool: Path | None = None
) -> FastAPI:
    """The workers of one server share a `spool`: the folder for the console's uploads and previews."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        await run_in_threadpool(app.state.jobs.finish)
        access.close()

    rulebook = LiveRulebook(access, given)
    app = stateless.base_app(
        rulebook,
        description=(_FOLDER / "guide.md").read_text(encoding="utf-8"),
        lifespan=lifespan,
        words=API,
        root_path=root_path,
        uploads=(f"/v1{uploads.PATH}", site.UPLOADS),
    )
    app.state.server = Server(access, given, rulebook, Limits(heavy_jobs, app.state.metrics))

    @app.exception_handler(LedgerError)
    async def unavailable(request: Request, error: LedgerError) -> Response:
        logging.getLogger("gascap").error(str(error))  # it names the database, which is not the caller's to know
        if isinstance(error, Altered):
            return problem(503, "The ledger does not hold what its hashes say. GET /v1/replay names the run.")
        return problem(503, "The database is unavailable. A write is stored whole or not at all, so send it again.")

    @app.get("/health", tags=["Service"], responses=may_fail(503))
    def check_health() -> Health:
        """Whether the service can read its database."""
        access.is_empty()
        return Health(status="ok", version=VERSION, database="ok")

    @app.get("/ready", tags=["Service"], responses=may_fail(503))
    def check_readiness() -> Health:
        """Whether this worker should get requests: its ledger is there, and the tariffs kept in it can be read."""
        rulebook.require_ready()
        return Health(status="ok", version=VERSION, database="ok")

    for module in (auctions, inputs, uploads, runs, ledger, invoices, standing_data, edigas, plans):
        failures = may_fail(401, 403, 422, 429, 503)
        app.include_router(module.routes, prefix="/v1", responses=failures, dependencies=[Depends(refuse_unknown)])
    describing.install(app, [stateless.FOLDER, _FOLDER], MEANINGS)
    site.install(app, spool)
    return app
