"""SQLite or PostgreSQL behind one door: transactions, the writer's lock, migrations and plain errors."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.pool import NullPool, StaticPool

from auction.errors import InputError
from settlement.errors import LedgerError, ReadOnly
from settlement.ledger import formats, sqlite_files
from settlement.ledger.addresses import checked_url
from settlement.ledger.peeking import plain_path

_WRITER_LOCK = 0x676173636170  # PostgreSQL's advisory locks are numbered; this spells gascap


class Database:
    def __init__(self, url: str | None = None) -> None:
        self.url = checked_url(url)
        self.sqlite = self.url.get_backend_name() == "sqlite"
        self.created = False  # whether this object made the ledger
        self.read_only = False
        self.claimed_head: str | None = None  # an export's word on its last run
        self._format: str | None = None
        self._file: Path | None = None
        self.name = str(plain_path(url) or self.url.set(query={}).render_as_string(hide_password=True))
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

    @property
    def file(self) -> Path | None:
        return self._file

    @property
    def in_memory(self) -> bool:
        return self.sqlite and self._file is None

    def exists(self) -> bool:
        if not self._format and not (self._file and not self._file.exists()):
            with self._transaction(writing=False) as connection:
                self._format = formats.format_of(connection, self.name)
        return self._format is not None

    def _migrate(self) -> None:
        if self.exists() and self._format == formats.FORMATS[-1]:
            return
        if self._file:
            self._use_write_ahead_log()
        with self._transaction(writing=True) as connection:
            found = formats.format_of(connection, self.name)  # another process may have been first
            formats.migrate(connection, found)
        self._format, self.created = formats.FORMATS[-1], found is None

    def _use_write_ahead_log(self) -> None:
        """So that a long run holds up no reader. SQLite does not wait for this lock, so we do."""
        for attempt in reversed(range(200)):
            try:
                with self._engine.connect() as connection:
                    connection.exec_driver_sql("PRAGMA page_size = 16384")  # takes effect in a new file alone
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                return
            except SQLAlchemyError as error:
                if "locked" not in str(error) or not attempt:
                    raise self._failure(error, writing=True, committing=False) from None
                time.sleep(0.05)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """One snapshot, of any format as it is. Where there is no ledger it reads an empty one, and creates nothing."""
        database = self
        if not self.exists():
            (database := Database("sqlite://"))._migrate()
        with database._transaction(writing=False) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """One transaction, with every other writer waiting."""
        if self.read_only:
            raise ReadOnly("this ledger is open for reading only", "Nothing was written. Write to the ledger itself")
        self._migrate()
        with self._transaction(writing=True) as connection:
            yield connection
