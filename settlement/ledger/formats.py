"""Which format a database holds, and its migration to this version's."""

from pathlib import Path

import sqlalchemy as sa

from settlement.errors import LedgerError

_MIGRATIONS = Path(__file__).parent / "migrations"
FORMATS = sorted(path.name[1:5] for path in (_MIGRATIONS / "versions").glob("r*.py"))
_SHARED_TABLE = "alembic_version"


def version_table(connection: sa.Connection) -> str:
    """A PostgreSQL database may serve other applications, which keep their own versions under the usual name."""
    return _SHARED_TABLE if connection.dialect.name == "sqlite" else "gascap_version"


def format_of(connection: sa.Connection, name: str) -> str | None:
    """None where there is no ledger yet."""
    inspector = sa.inspect(connection)
    tables, own = set(inspector.get_table_names()), version_table(connection)
    if not ("run" in tables and "entries_hash" in [column["name"] for column in inspector.get_columns("run")]):
        if taken := sorted(tables & {"run", "entry", "record", "content", own}):
            raise LedgerError(f"{name} is no ledger, and has a table {taken[0]} of its own", "Name another database")
        return None
    if own not in tables and _SHARED_TABLE in tables:
        return FORMATS[0]  # the only one that kept its version there
    found = connection.scalar(sa.text(f"SELECT version_num FROM {own}")) if own in tables else None
    if found is None:
        raise LedgerError(f"{name} has a ledger's tables but no format version", "Restore it from a backup")
    if found not in FORMATS:
        problem = f"{name} has format {found!r}, from a newer gascap; this one reads up to {FORMATS[-1]}"
        raise LedgerError(problem, "Upgrade gascap. The database was not changed")
    return str(found)


def migrate(connection: sa.Connection, found: str | None) -> None:
    from alembic import command, config

    own = version_table(connection)
    settings = config.Config(attributes={"connection": connection, "version_table": own})
    settings.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    if found and not sa.inspect(connection).has_table(own):
        command.stamp(settings, found)
        connection.execute(sa.text(f"DELETE FROM {_SHARED_TABLE} WHERE version_num = :found"), {"found": found})
    command.upgrade(settings, "head")
