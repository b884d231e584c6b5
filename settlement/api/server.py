"""Starting uvicorn. Each worker builds its own application from the environment."""

import json
import os
import sys
from collections.abc import Sequence
from contextlib import closing

import uvicorn
from fastapi import FastAPI

from auction.api.guard import LOGGING
from auction.pricing.rulebook import Layer
from auction.tables.files import Style
from settlement.api.app import create_app
from settlement.services.access import LedgerAccess

_SETTINGS = "GASCAP_SERVE"


def run(
    host: str,
    port: int,
    workers: int,
    url: str | None,
    tariffs: Sequence[str],
    indices: Sequence[str],
    style: Style,
) -> None:
    with closing(LedgerAccess.at(url)) as access:
        access.prepare()  # migrates once, and stops the start if the ledger cannot be used
        if access.database.created:
            print(f"Created a new ledger at {access.database.name}.", file=sys.stderr)
    os.environ[_SETTINGS] = json.dumps({"url": url, "tariffs": tariffs, "indices": indices, "style": vars(style)})
    uvicorn.run(
        f"{__name__}:worker",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        log_config=LOGGING,
        access_log=False,
        server_header=False,
        timeout_worker_healthcheck=60,  # a worker busy with a long run is not dead
    )


def worker() -> FastAPI:
    settings = json.loads(os.environ[_SETTINGS])
    return create_app(
        LedgerAccess.at(settings["url"]),
        Layer.given(settings["tariffs"], settings["indices"], Style(**settings["style"])),
    )
