"""The whole HTTP API and the console: the stateless routes of `auction.api`, and those that use the ledger."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response

from auction.api import base_app
from auction.api.problems import may_fail, problem
from auction.api.schemas import Health
from auction.pricing.rulebook import Layer
from auction.version import VERSION
from settlement.api import auctions, inputs, ledger
from settlement.api.access import Server
from settlement.console import pages
from settlement.errors import LedgerError
from settlement.services.access import LedgerAccess
from settlement.services.live_rules import LiveRulebook


def create_app(access: LedgerAccess, given: Layer) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        access.close()

    rulebook = LiveRulebook(access, given)
    app = base_app(rulebook, lifespan=lifespan)
    app.state.server = Server(access, given, rulebook)

    @app.exception_handler(LedgerError)
    async def unavailable(request: Request, error: LedgerError) -> Response:
        logging.getLogger("gascap").error(str(error))  # it names the database, which is not the caller's to know
        return problem(503, "The database is unavailable. A write is stored whole or not at all, so send it again.")

    @app.get("/health", tags=["Service"], responses=may_fail(503))
    def health() -> Health:
        """Whether the service can read its database."""
        access.is_empty()
        return Health(status="ok", version=VERSION, database="ok")

    for module in (auctions, inputs, ledger):
        app.include_router(module.routes, prefix="/v1", responses=may_fail(401, 403, 422, 503))
    pages.install(app)
    return app
