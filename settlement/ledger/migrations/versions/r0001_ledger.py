"""The ledger's tables, and the triggers with which the database itself refuses to change them."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_ID = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_TEXT = sa.String().with_variant(sa.String(collation="C"), "postgresql")  # byte order, as in SQLite, and fast
_APPEND_ONLY = ("content", "run", "entry", "record")
_REFUSAL = "'the ledger only grows: post a correction instead'"


def _texts(*names: str, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, _TEXT, nullable=nullable) for name in names]


def _ids(*names: str, key: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, _ID, nullable=False, primary_key=key, autoincrement=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "content",
        sa.Column("hash", sa.String, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "run",
        *_ids("id", key=True),
        *_texts("kind", "subject", "months", "recorded_at", "asked_by", "engine", "manifest"),
        *_ids("first_entry", "entries"),
        *_texts("entries_hash", "records_hash", "previous", "hash"),
    )
    op.create_table(
        "entry",
        *_ids("id", key=True),
        *_ids("run"),
        *_texts("month", "operator", "shipper", "charge", "booking", "point", "site", "direction", "detail"),
        *_texts("quantity", "quantity_unit", "amount", "currency"),
        sa.Column("corrects", _ID),
    )
    op.create_table(
        "record",
        *_ids("run", "position", key=True),
        *_texts("kind", "key", "contract", "first_day", "last_day", "content"),
    )
    op.create_table(
        "api_key",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("hash", sa.String, nullable=False, unique=True),
        *_texts("role", "created_at"),
        *_texts("shipper", "revoked_at", nullable=True),
    )
    op.create_index("ix_run_subject", "run", ["subject"])
    op.create_index("ix_entry_line", "entry", ["month", "shipper", "booking"])
    op.create_index("ix_record_key", "record", ["kind", "key"])
    op.create_index("ix_record_contract", "record", ["kind", "contract"])
    op.create_index("ix_record_days", "record", ["kind", "last_day"])

    if op.get_bind().dialect.name == "postgresql":  # compressing a large file would take longer than settling it
        op.execute("ALTER TABLE content ALTER content SET STORAGE EXTERNAL")
    _refuse_changes()


def _refuse_changes() -> None:
    if op.get_bind().dialect.name == "sqlite":
        refuse = f"BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
        for table in _APPEND_ONLY:
            for event in ("update", "delete"):
                op.execute(f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} {refuse}")
        return
    op.execute(f"CREATE FUNCTION only_grows() RETURNS trigger AS $$ BEGIN RAISE {_REFUSAL}; END $$ LANGUAGE plpgsql")
    for table in _APPEND_ONLY:
        events = "UPDATE OR DELETE OR TRUNCATE"
        op.execute(f"CREATE TRIGGER {table}_only_grows BEFORE {events} ON {table} EXECUTE FUNCTION only_grows()")
