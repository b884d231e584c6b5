"""API keys as they are stored: by name and hash. It is the one table that may change, when a key is revoked."""

from dataclasses import dataclass

import sqlalchemy as sa
from sqlmodel import col

from settlement.ledger.runs import now
from settlement.ledger.tables import Key


@dataclass(frozen=True)
class StoredKey:
    name: str
    hash: str
    role: str
    shipper: str | None
    created_at: str
    revoked_at: str | None = None


def stored_keys(connection: sa.Connection, **columns: str) -> list[StoredKey]:
    query = sa.select(Key).filter_by(**columns).order_by(col(Key.created_at), col(Key.name))
    return [StoredKey(**row._asdict()) for row in connection.execute(query)]


def insert(connection: sa.Connection, key: StoredKey) -> None:
    connection.execute(sa.insert(Key), vars(key))


def revoke(connection: sa.Connection, name: str) -> bool:
    """Whether there is such a key."""
    update = sa.update(Key).where(col(Key.name) == name).values(revoked_at=sa.func.coalesce(Key.revoked_at, now()))
    return bool(connection.execute(update).rowcount)
