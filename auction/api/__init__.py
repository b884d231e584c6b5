"""The stateless reserve-price service: `uvicorn auction.api:app`. It has no database.

GASCAP_TARIFFS and GASCAP_INDICES are lists of paths, separated as in PATH, that add to what is shipped.
"""

import os
from collections.abc import Sequence
from pathlib import Path

from fastapi import Depends, FastAPI, Response
from fastapi.responses import PlainTextResponse
from fastapi_offline import FastAPIOffline
from starlette.types import Lifespan

from auction.api import describing, prices, problems
from auction.api.guard import Guard
from auction.api.metrics import Metrics
from auction.api.queries import refuse_unknown
from auction.api.quoter import Quoter, Shortcut
from auction.api.rulebooks import Fixed, Rulebooks
from auction.api.schemas import Health
from auction.api.wording import STATELESS, Wording
from auction.pricing.rulebook import Layer, Rulebook
from auction.version import VERSION

__all__ = ["app"]

FOLDER = Path(__file__).parent
_DESCRIPTION = """Reserve prices for gas transmission capacity.

Numbers are strings, so that no digit is lost. Errors are RFC 9457 problem documents."""


def base_app(
    rulebooks: Rulebooks,
    *,
    description: str = _DESCRIPTION,
    lifespan: Lifespan[FastAPI] | None = None,
    words: Wording = STATELESS,
    root_path: str = "",
    uploads: Sequence[str] = (),
) -> FastAPI:
    app = FastAPIOffline(
        title="gascap",
        version=VERSION,
        description=description,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
        separate_input_output_schemas=False,
    )
    quoter, app.state.metrics = Quoter(rulebooks), Metrics()
    app.add_middleware(Shortcut, quoter=quoter)
    app.add_middleware(Guard, app.state.metrics, words, root_path, uploads)  # the last added is the outermost
    problems.install(app)

    @app.get("/ping", status_code=204, tags=["Service"])
    async def ping() -> None:
        """Answers at once and does nothing, for a load balancer."""

    @app.get("/metrics", tags=["Service"], response_class=PlainTextResponse)
    def read_metrics() -> Response:
        """Requests and their times by operation, heavy jobs and failed keys, of all workers, for Prometheus."""
        return Response(app.state.metrics.text(), media_type="text/plain; version=0.0.4")

    app.include_router(prices.router(rulebooks, quoter), dependencies=[Depends(refuse_unknown)])
    return app


def given_by_environment() -> Layer:
    paths = (filter(None, os.environ.get(name, "").split(os.pathsep)) for name in ("GASCAP_TARIFFS", "GASCAP_INDICES"))
    return Layer.given(next(paths), next(paths))


def _standalone() -> FastAPI:
    app = base_app(Fixed(Rulebook.of(Layer.shipped(), given_by_environment())))

    @app.get("/health", tags=["Service"], name="check_health")
    @app.get("/ready", tags=["Service"], name="check_readiness")
    async def health() -> Health:
        """With no database, the service is ready as soon as it answers."""
        return Health(status="ok", version=VERSION, database="none")

    describing.install(app, [FOLDER])
    return app


app = _standalone()
