"""A look into a SQLite ledger with the standard library alone, so that one quote need not load the rest."""

import os
import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

DEFAULT_URL = "sqlite:///gascap.db"
_SQLITE = "sqlite:///"
_SCHEME = re.compile(r"[\w+.@-]{2,}:")  # one letter is a drive


def url_or_default(given: str | None) -> str:
    return given or os.environ.get("GASCAP_DB") or DEFAULT_URL


def plain_path(given: str | None) -> Path | None:
    """Where the ledger is named by its file, and not by a URL."""
    return None if _SCHEME.match(url := url_or_default(given)) else Path(os.path.expanduser(url))


def may_hold(given: str | None, kinds: Sequence[str]) -> bool:
    """False only where the ledger surely has no record of these kinds."""
    url, path = url_or_default(given), plain_path(given)
    if not path and (not url.startswith(_SQLITE) or "?" in url or "%" in url):
        return True
    if not (file := path or Path(url.removeprefix(_SQLITE))).is_file():
        return False
    try:
        with closing(sqlite3.connect(f"{file.absolute().as_uri()}?mode=rw", uri=True)) as connection:
            query = f"SELECT 1 FROM record WHERE kind IN ({', '.join('?' * len(kinds))}) LIMIT 1"
            return bool(connection.execute(query, kinds).fetchone())
    except sqlite3.Error:
        return True
