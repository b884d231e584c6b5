"""SQLite or PostgreSQL behind one door: transactions, the writer's lock, migrations and plain errors."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.pool import NullPool, StaticPool

from auction.errors import InputError
from settlement.errors import LedgerError
from settlement.ledger import sqlite_files
from settlement.ledger.addresses import checked_url

_MIGRATIONS = Path(__file__).parent / "migrations"
REVISIONS = sorted(path.name[1:5] for path in (_MIGRATIONS / "versions").glob("r*.py"))
_WRITER_LOCK = 0x676173636170  # PostgreSQL's advisory locks are numbered; this spells gascap


class Database:
    def __init__(self, url: str | None = None) -> None:
        self.url = checked_url(url)
        self.sqlite, self._current = self.url.get_backend_name() == "sqlite", False
        self.name = self.url.set(query={}).render_as_string(hide_password=True)
        if self.sqlite:
            self._file = Path(self.url.database).absolute() if self.url.database not in (None, "", ":memory:") else None
            self._engine = sa.create_engine(
                "sqlite://",
                creator=lambda: sqlite_files.connect(self._file),
                poolclass=NullPool if self._file else StaticPool,
            )
        else:
            url_ = self.url.set(drivername="postgresql+psycopg")
            options = {"connect_timeout": 10, "client_encoding": "utf8"}
            try:
                self._engine = sa.create_engine(url_, pool_pre_ping=True, max_overflow=40, connect_args=options)
            except SQLAlchemyError as error:
                raise InputError(
                    f"not a usable database URL: {error}", "Check its host and port", column="db"
                ) from None

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self, *, writing: bool) -> Iterator[sa.Connection]:
        committing = False
        try:
            with self._engine.connect() as connection:
                if self.sqlite:
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
                elif writing:  # a snapshot taken before the lock would miss the run that held it
                    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})")
                else:
                    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                yield connection
                committing = writing
                connection.commit()
        except (SQLAlchemyError, self._engine.dialect.loaded_dbapi.Error) as error:
            raise self._failure(error, writing, committing) from None

    def _failure(self, error: BaseException, writing: bool, committing: bool) -> LedgerError:
        cause = " ".join(str(getattr(error, "orig", None) or error).split())[:300]
        remedy = "Check the database, its disk and --db"
        if writing:
            outcome = "The run is stored whole or not at all" if committing else "Nothing was written"
            remedy = f"{outcome}. {remedy}, then run the command again: it posts only what is missing"
        return LedgerError(f"the ledger at {self.name} failed: {cause}", remedy)

    def _revision(self, connection: sa.Connection) -> str | None:
        tables = sa.inspect(connection).get_table_names()
        if "alembic_version" not in tables:
            if {"run", "entry"} & set(tables):
                raise LedgerError(
                    f"{self.name} has a ledger's tables but no format version", "Restore it from a backup"
                )
            return None
        found = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
        if found not in REVISIONS:
            problem = f"{self.name} has format {found!r}, from a newer gascap; this one reads up to {REVISIONS[-1]}"
            raise LedgerError(problem, "Upgrade gascap. The database was not changed")
        return str(found)

    def _prepare(self, *, create: bool) -> bool:
        """Bring the database to this version's format. Without `create`, say so if there is no ledger yet."""
        if self._current:
            return True
        if not create and self.sqlite and self._file and not self._file.exists():
            return False
        with self._transaction(writing=False) as connection:
            revision = self._revision(connection)
        if revision is None and not create:
            return False
        if revision != REVISIONS[-1]:
            self._migrate()
        self._current = True
        return True

    def _migrate(self) -> None:
        from alembic import command, config

        if self.sqlite and self._file:
            self._use_write_ahead_log()
        with self._transaction(writing=True) as connection:
            self._revision(connection)  # another process may have been first
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
            command.upgrade(settings, "head")

    def _use_write_ahead_log(self) -> None:
        """So that a long run holds up no reader. SQLite does not wait for this lock, so we do."""
        for attempt in reversed(range(200)):
            try:
                with self._engine.connect() as connection:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                return
            except SQLAlchemyError as error:
                if "locked" not in str(error) or not attempt:
                    raise self._failure(error, writing=True, committing=False) from None
                time.sleep(0.05)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """One snapshot. Where there is no ledger yet it reads an empty one, and creates nothing."""
        database = self if self._prepare(create=False) else Database("sqlite://")
        database._prepare(create=True)
        with database._transaction(writing=False) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """One transaction, with every other writer waiting."""
        self._prepare(create=True)
        with self._transaction(writing=True) as connection:
            yield connection
