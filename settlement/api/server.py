"""Starting uvicorn. Each worker builds its own application from the environment."""

import os
import re
import signal
import socket
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn
from fastapi import FastAPI
from pydantic import BaseModel

from auction.api.logs import logging_at
from auction.api.metrics import SHARED_FOLDER
from auction.errors import InputError
from auction.limits import HEAVY_JOBS
from auction.pricing.rulebook import Layer
from auction.tables.files import Style
from settlement.api.app import create_app
from settlement.services.access import LedgerAccess
from settlement.services.keys import StoredKey, guest_key

_SETTINGS = "GASCAP_SERVE"


class Settings(BaseModel):
    url: str | None
    tariffs: list[str] = []
    indices: list[str] = []
    style: Style = Style()
    root_path: str = ""
    heavy_jobs: int = HEAVY_JOBS
    read_only: bool = False
    quiet: bool = False  # whether it logs only what goes wrong
    guests: tuple[StoredKey, ...] = ()
    spool: Path | None = None


def require_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {error.strerror}", "Name another with --port"
        ) from None


def run(settings: Settings, host: str, port: int, workers: int = 1, proxies: Sequence[str] | None = None) -> None:
    settings.root_path = f"/{settings.root_path.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w.~-]+)*", settings.root_path, re.ASCII):
        raise InputError("not a path", "Write it like /gascap", column="root-path", value=settings.root_path)
    require_port(host, port)
    _prepare(settings, f"http://{host}:{port}{settings.root_path}")
    with TemporaryDirectory(prefix="gascap-") as folder:
        settings.spool = Path(folder)
        os.environ[_SETTINGS] = settings.model_dump_json()
        if workers > 1:
            (metrics := Path(folder, "metrics")).mkdir()
            os.environ[SHARED_FOLDER] = str(metrics)
        # uvicorn raises the signal again once it has shut down, which must end this block and not the process.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        uvicorn.run(
            f"{__name__}:worker",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            log_config=logging_at("WARNING" if settings.quiet else "INFO"),
            access_log=False,
            server_header=False,
            forwarded_allow_ips=list(proxies) if proxies else None,
            timeout_worker_healthcheck=60,  # a worker busy with a long run is not dead
        )


def _prepare(settings: Settings, address: str) -> None:
    """It migrates the ledger once, and stops the start if it cannot be used."""
    with closing(LedgerAccess.at(settings.url)) as access:
        file = access.database.file
        if settings.read_only or access.database.read_only or (file and file.exists() and not os.access(file, os.W_OK)):
            access.require_ledger()
            key, guest = guest_key()
            settings.read_only, settings.guests = True, (guest,)
            print(f"{access.database.name} is open for reading only. Sign in with this key: {key}", file=sys.stderr)
        else:
            access.prepare()
            if access.database.created:
                print(f"Created a new ledger at {access.database.name}.", file=sys.stderr)
    if settings.read_only or settings.quiet:
        print(f"The console is at {address}/sign-in", file=sys.stderr)


def worker() -> FastAPI:
    settings = Settings.model_validate_json(os.environ[_SETTINGS])
    access = replace(LedgerAccess.at(settings.url), guests=settings.guests)
    access.database.read_only |= settings.read_only
    given = Layer.given(settings.tariffs, settings.indices, settings.style)
    return create_app(access, given, root_path=settings.root_path, heavy_jobs=settings.heavy_jobs, spool=settings.spool)
