"""The ledger inside one transaction: its runs, records and files, and the one way to add to them."""

import getpass
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

import auction
from auction.errors import NotFound
from auction.exact.rows import Rows
from auction.market.gasdays import parse_months
from auction.market.names import own_name
from auction.version import VERSION
from settlement.errors import Altered
from settlement.ledger import entries
from settlement.ledger.database import Database
from settlement.ledger.entries import Condition
from settlement.ledger.files import Files, Json, canonical, sha256
from settlement.ledger.tables import Content, Entry, Record, Run
from settlement.revisions.corrections import FIRST_REVISION, REVISION

RUN_COLUMNS = ("run", "kind", "subject", "months", "entries", "recorded_at", "asked_by", "engine", "hash", "revision")
GENESIS = "0" * 64
LARGEST_ID = 2**62

Stored = Any  # a row of `Run` or `Record`, read with its columns as attributes
NewRecord = dict[str, str]


@cache
def engine_version() -> str:
    """The release and a digest of its code, so that replay can tell whether the same engine is recomputing."""
    roots = (Path(auction.__file__).parent, Path(__file__).parent.parent)
    code = b"".join(path.read_bytes() for root in roots for path in sorted(root.rglob("*.py")))
    return f"{VERSION}+{sha256(code)[:12]}"


def local_user() -> str:
    try:
        return f"user:{getpass.getuser()}"
    except (KeyError, OSError):
        return "user:unknown"


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def run_hash(columns: dict[str, Any]) -> str:
    return sha256(json.dumps({name: columns[name] for name in columns if name != "hash"}, sort_keys=True, default=repr))


def records_hash(records: Iterable[dict[str, Any]]) -> str:
    return sha256(json.dumps(list(records), sort_keys=True, default=repr))


def record(kind: str, key: str, content: Any, **columns: str) -> NewRecord:
    return {
        "kind": kind,
        "key": key,
        "contract": "",
        "first_day": "",
        "last_day": "",
        "content": canonical(content),
    } | columns


def summary(run: Stored) -> dict[str, Any]:
    stored = {column: getattr(run, column) for column in RUN_COLUMNS[1:-1]}
    return {"run": run.id, **stored, "revision": revision_of(run)}


def revision_of(run: Stored) -> int:
    """Of the rules that made the run."""
    return int(manifest_of(run).get("revision", FIRST_REVISION))


def manifest_of(run: Stored) -> Json:
    try:
        manifest: Json = json.loads(run.manifest)
    except (ValueError, TypeError):
        raise Altered(f"run {run.id} has no readable manifest", "`gascap replay` checks the ledger") from None
    return manifest


class Book:
    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.files = Files(self.content)

    def content(self, digest: str) -> bytes:
        found = self.connection.scalar(
            sa.select(sa.cast(Content.content, sa.LargeBinary)).where(col(Content.hash) == digest)
        )
        if found is None or sha256(found) != digest:
            raise Altered(f"the stored file {digest[:12]} is missing or altered", "Restore the ledger from a backup")
        return bytes(found)

    def runs(self, *where: Condition, limit: int | None = None, newest_first: bool = False) -> Sequence[Stored]:
        order = col(Run.id).desc() if newest_first else col(Run.id).asc()
        return self.connection.execute(sa.select(Run).where(*where).order_by(order).limit(limit)).all()

    def run(self, number: int) -> Stored:
        if found := 0 < number < LARGEST_ID and self.runs(col(Run.id) == number):
            return found[0]
        raise NotFound("no such run", "`gascap runs` lists them", column="run", value=str(number))

    def head(self) -> Stored | None:
        return next(iter(self.runs(limit=1, newest_first=True)), None)

    def next_ids(self) -> tuple[int, int]:
        """Of the next run and the next entry."""
        head = self.head()
        return (head.id + 1, head.first_entry + head.entries) if head else (1, 1)

    def posted_before(self, run: int) -> Condition:
        """By entry id, which every index carries."""
        number, first = self.next_ids()
        return col(Entry.id) < (first if run >= number else self.run(run).first_entry)

    def records(self, kind: str | None, *where: Condition, before: int | None = None) -> Sequence[Stored]:
        query = sa.select(Record).where(*where).order_by(col(Record.run), col(Record.position))
        query = query if kind is None else query.where(col(Record.kind) == kind)
        return self.connection.execute(query if before is None else query.where(col(Record.run) < before)).all()

    def has(self, kind: str, before: int) -> bool:
        query = sa.select(col(Record.run)).where(col(Record.kind) == kind, col(Record.run) < before)
        return self.connection.scalar(query.limit(1)) is not None

    def latest(self, kind: str, key: str, before: int | None = None) -> Stored | None:
        return next(reversed(self.records(kind, col(Record.key) == key, before=before)), None)

    def entries(
        self,
        *where: Condition,
        month: str | None = None,
        run: int | None = None,
        limit: int | None = None,
        **names: str | None,
    ) -> Rows:
        """`month` may be a range. `names` are further columns to match, such as the shipper."""
        wanted = {column: own_name(name) for column, name in names.items() if name is not None}
        conditions = [*where, *entries.matching(month=month and list(map(str, parse_months(month))), **wanted)]
        if run is not None:
            conditions.append(entries.posted_by((found := self.run(run)).first_entry, found.entries))
        return entries.read(self.connection, *conditions, limit=limit)

    def append(
        self,
        kind: str,
        subject: str,
        asked_by: str,
        manifest: Json,
        *,
        months: str = "",
        changes: Rows | None = None,
        records: Sequence[NewRecord] = (),
    ) -> Stored:
        """Store a run with its files, entries and records, chained to the run before it."""
        head, (number, first) = self.head(), self.next_ids()
        if head and run_hash(head._asdict()) != head.hash:
            raise Altered(
                f"run {head.id} is not what its hash says",
                "Nothing was written. `gascap replay` checks the ledger",
            )
        known = set(
            self.connection.scalars(
                sa.select(col(Content.hash)).where(col(Content.hash).in_(list(self.files.contents)))
            )
        )
        for digest in self.files.contents.keys() - known:
            self.connection.execute(sa.insert(Content), {"hash": digest, "content": self.files.contents[digest]})
        rows = [each | {"run": number, "position": position} for position, each in enumerate(records)]
        if rows:
            self.connection.execute(sa.insert(Record), rows)
        text = entries.canonical_text(entries.numbered(changes, number, first)) if changes else iter(())
        columns = {
            "id": number,
            "kind": kind,
            "subject": subject,
            "months": months,
            "recorded_at": now(),
            "asked_by": asked_by,
            "engine": engine_version(),
            "manifest": canonical(manifest | {"revision": REVISION}),
            "first_entry": first,
            "entries": len(changes or ()),
            "entries_hash": entries.insert(self.connection, text),
            "records_hash": records_hash(rows),
            "previous": head.hash if head else GENESIS,
        }
        self.connection.execute(sa.insert(Run), columns | {"hash": run_hash(columns)})
        return self.run(number)


@contextmanager
def reading(database: Database) -> Iterator[Book]:
    with database.reading() as connection:
        yield Book(connection)


@contextmanager
def writing(database: Database) -> Iterator[Book]:
    with database.writing() as connection:
        yield Book(connection)
