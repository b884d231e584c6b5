"""SQLite's REPLACE deletes a row without firing a delete trigger, so an insert over a stored row is refused too.

No stored row changes, so every hash holds. The format also admits runs that undo, cancel and keep standing data,
which an earlier gascap would misread.
"""

from alembic import op

revision = "0002"
down_revision = "0001"

_SAME_ROW = {
    "content": "hash = NEW.hash OR rowid = NEW.rowid",
    "run": "id = NEW.id",
    "entry": "id = NEW.id",
    "record": "(run = NEW.run AND position = NEW.position) OR rowid = NEW.rowid",
}


def upgrade() -> None:
    refuse = "BEGIN SELECT RAISE(ABORT, 'the ledger only grows: post a correction instead'); END"
    for table, same in _SAME_ROW.items() if op.get_bind().dialect.name == "sqlite" else ():
        stored = f"EXISTS (SELECT 1 FROM {table} WHERE {same})"
        op.execute(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {stored} {refuse}")
