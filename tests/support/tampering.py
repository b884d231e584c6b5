"""Changing a ledger behind the product's back."""

from contextlib import contextmanager

import sqlalchemy as sa


@contextmanager
def connected(url):
    engine = sa.create_engine(url.replace("postgresql:", "postgresql+psycopg:"))
    try:
        with engine.begin() as connection:
            yield connection
    finally:
        engine.dispose()


def execute(url, statement, **values):
    with connected(url) as connection:
        result = connection.execute(sa.text(statement), values)
        return result.all() if result.returns_rows else result.rowcount


def drop_guards(url):
    if url.startswith("sqlite"):
        for (name,) in execute(url, "SELECT name FROM sqlite_master WHERE type = 'trigger'"):
            execute(url, f"DROP TRIGGER {name}")
    else:
        execute(url, "DROP FUNCTION only_grows CASCADE")
