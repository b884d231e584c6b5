"""API keys. Only their hashes are stored, and there is no default key."""

import hmac
import secrets
import time
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from auction.errors import Conflict, InputError, NotFound
from auction.market.names import Vocabulary, own_name
from settlement.errors import LedgerError
from settlement.ledger.database import Database
from settlement.ledger.files import sha256
from settlement.ledger.store import now
from settlement.ledger.tables import Key

ROLES = Vocabulary("role", {"platform": [], "auditor": [], "shipper": []})
SESSION_SECONDS = 8 * 3600
COLUMNS = ("name", "role", "shipper", "created_at", "revoked_at")


@dataclass(frozen=True)
class Caller:
    name: str
    role: str
    shipper: str | None  # the only shipper whose entries and bids it may see

    @property
    def asked_by(self) -> str:
        return f"key:{self.name}"


def create(database: Database, name: str | None, role: str, shipper: str | None) -> dict[str, Any]:
    """The key is 256 random bits, so a plain hash of it cannot be searched."""
    role, shipper, key = ROLES(role), own_name(shipper or "") or None, f"gascap_{secrets.token_urlsafe(32)}"
    if (role == "shipper") != (shipper is not None):
        raise InputError(
            "a shipper key names its shipper, and no other key does", "Use --role shipper with --shipper NAME"
        )
    row = {"name": own_name(name or "") or f"{role}-{secrets.token_hex(3)}", "role": role, "shipper": shipper}
    with database.writing() as connection:
        if connection.scalar(sa.select(col(Key.name)).where(col(Key.name) == row["name"])):
            raise Conflict("a key has this name, or once had it", "Choose another", column="name", value=name)
        connection.execute(sa.insert(Key), row | {"hash": sha256(key), "created_at": now()})
    return row | {"key": key}


def listing(database: Database) -> list[dict[str, Any]]:
    with database.reading() as connection:
        query = sa.select(*(getattr(Key, column) for column in COLUMNS)).order_by(col(Key.created_at), col(Key.name))
        return [row._asdict() for row in connection.execute(query)]


def revoke(database: Database, name: str) -> None:
    with database.writing() as connection:
        update = sa.update(Key).where(col(Key.name) == own_name(name))
        if not connection.execute(update.values(revoked_at=sa.func.coalesce(Key.revoked_at, now()))).rowcount:
            raise NotFound("no such key", "`gascap keys list` shows their names", column="name", value=name)


def _active(database: Database, condition: sa.ColumnElement[bool]) -> Any:
    with database.reading() as connection:
        return connection.execute(sa.select(Key).where(condition, col(Key.revoked_at).is_(None))).first()


def caller(database: Database, key: str) -> Caller | None:
    found = _active(database, col(Key.hash) == sha256(key.encode(errors="replace")))
    return Caller(found.name, found.role, found.shipper) if found else None


def _signature(key_hash: str, claim: str) -> str:
    return hmac.new(key_hash.encode(), claim.encode(), "sha256").hexdigest()


def session_for(who: Caller, key: str) -> str:
    """A pass for the console that any worker can check. It holds no key, and dies with its key."""
    claim = f"{who.name.encode().hex()}.{int(time.time()) + SESSION_SECONDS}"
    return f"{claim}.{_signature(sha256(key), claim)}"


def session_caller(database: Database, session: str) -> Caller | None:
    try:
        name, expires, signature = session.split(".")
        found = int(expires) > time.time() and _active(
            database, col(Key.name) == own_name(bytes.fromhex(name).decode())
        )
    except LedgerError:
        raise
    except ValueError:
        return None
    if found and hmac.compare_digest(
        signature.encode(errors="replace"), _signature(found.hash, f"{name}.{expires}").encode()
    ):
        return Caller(found.name, found.role, found.shipper)
    return None
