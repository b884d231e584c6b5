"""Opening a SQLite ledger, also for a user who may only read it."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

_PATIENCE = 3600  # seconds that a writer waits for its turn
_ATTEMPTS = 20


def connect(file: Path | None) -> sqlite3.Connection:
    if file is None:
        return sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    if file.exists() and not (os.access(file, os.W_OK) and os.access(file.parent, os.W_OK)):
        try:
            return _read_only(file)
        except OSError as error:
            raise sqlite3.OperationalError(error.strerror) from None
    connection = _open(file, "")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA cache_size = -65536")
    return connection


def _open(file: Path, options: str) -> sqlite3.Connection:
    address = f"file:{quote(os.fsencode(file))}{options}"
    return sqlite3.connect(address, timeout=_PATIENCE, isolation_level=None, check_same_thread=False, uri=True)


def _read_only(file: Path) -> sqlite3.Connection:
    """Through the write-ahead log of whoever has the file open. With no log it can take no lock, and a writer
    could come at any moment, so it reads a private copy."""
    log = Path(f"{file}-wal")

    def state() -> tuple[int, int, bool]:
        return file.stat().st_mtime_ns, file.stat().st_size, log.exists()

    for _ in range(_ATTEMPTS):
        if (before := state())[-1]:
            with suppress(sqlite3.OperationalError):  # its last user has just left
                (connection := _open(file, "?mode=ro")).execute("PRAGMA schema_version")
                return connection
            continue
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            copy = shutil.copyfile(file, Path(folder, "ledger.db"))
            if state() == before:
                return _open(copy, "?immutable=1")  # it stays readable once its name is gone
    raise sqlite3.OperationalError("the file is read-only, and kept changing or has a log that cannot be read")
