"""The stateless reserve-price service: `uvicorn auction.api:app`. It has no database.

GASCAP_TARIFFS and GASCAP_INDICES are lists of paths, separated as in PATH, that add to what is shipped.
"""

import os

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.types import Lifespan

from auction.api import prices, problems
from auction.api.guard import Guard
from auction.api.quoter import Quoter, Shortcut
from auction.api.rulebooks import Fixed, Rulebooks
from auction.api.schemas import Health
from auction.pricing.rulebook import Layer, Rulebook
from auction.version import VERSION

__all__ = ["app"]

_DESCRIPTION = """Reserve prices, auctions and settlement for gas transmission capacity.

Numbers are strings, so that no digit is lost. Errors are RFC 9457 problem documents."""


def base_app(rulebooks: Rulebooks, lifespan: Lifespan[FastAPI] | None = None) -> FastAPI:
    app = FastAPIOffline(
        title="gascap",
        version=VERSION,
        description=_DESCRIPTION,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=lifespan,
    )
    quoter = Quoter(rulebooks)
    app.add_middleware(Shortcut, quoter=quoter)
    app.add_middleware(Guard)  # the last added is the outermost
    problems.install(app)

    @app.get("/ping", status_code=204, tags=["Service"])
    async def ping() -> None:
        """Answers at once and does nothing, for a load balancer."""

    app.include_router(prices.router(rulebooks, quoter))
    return app


def given_by_environment() -> Layer:
    paths = (filter(None, os.environ.get(name, "").split(os.pathsep)) for name in ("GASCAP_TARIFFS", "GASCAP_INDICES"))
    return Layer.given(next(paths), next(paths))


def _standalone() -> FastAPI:
    app = base_app(Fixed(Rulebook.of(Layer.shipped(), given_by_environment())))

    @app.get("/health", tags=["Service"])
    async def health() -> Health:
        return Health(status="ok", version=VERSION, database="none")

    return app


app = _standalone()
