"""Where a ledger is: a file or a database URL, checked for the slips that would lose a run."""

import re

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError

from auction.errors import InputError
from settlement.ledger.peeking import plain_path, url_or_default

_REMEDY = "Name a file, or use sqlite:///FILE or postgresql://USER@HOST:PORT/NAME"


def checked_url(given: str | None) -> sa.URL:
    """No error repeats the URL, which may hold a password."""
    if path := plain_path(given):
        if path.is_dir() or re.search(r"://|\b(host|dbname|password)=", str(given)):
            raise InputError("neither a ledger's file nor a database URL", _REMEDY, column="db")
        return sa.URL.create("sqlite", database=str(path))
    try:
        url = sa.make_url(url_or_default(given))
    except (ArgumentError, ValueError):
        raise InputError("not a database URL, or its port is no number", _REMEDY, column="db") from None
    backend = url.get_backend_name()
    if backend not in ("sqlite", "postgresql", "postgres"):
        raise InputError("only SQLite and PostgreSQL are supported", _REMEDY, column="db", value=backend)
    if backend == "sqlite" and (url.host or url.username or url.port):
        meant = "/".join(filter(None, (url.host, url.database)))
        raise InputError("a SQLite file needs three slashes", f"Write sqlite:///{meant}", column="db")
    ports = [port for ports in url.normalized_query.get("port", ()) for port in ports.split(",")]
    for port in ports if url.port is None else [*ports, str(url.port)]:
        if not (port.isascii() and port.isdigit() and 0 < int(port) < 2**16):
            raise InputError("the port is not a number from 1 to 65535", _REMEDY, column="db", value=port)
    return url
