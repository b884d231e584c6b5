"""The ledger inside one transaction: its runs, records, entries and files, and the one way to add to them."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlmodel import col

from auction.errors import NotFound
from settlement.errors import Altered
from settlement.ledger import entries, inserting, tables
from settlement.ledger.entries import Condition, Filter
from settlement.ledger.files import Files, sha256
from settlement.ledger.manifests import Manifest
from settlement.ledger.runs import GENESIS, Record, StoredRun, canonical, engine_version, now, records_hash
from settlement.model.lines import Changes, Entries, numbered

LARGEST_ID = 2**62
_FEW_ENTRIES = 1_000
UNDONE = "undone"  # a record whose key is a run: that run's records no longer count


class Store:
    def __init__(self, connection: sa.Connection, asked_by: str, revision: int) -> None:
        """`asked_by` and `revision` go into every run that is added."""
        self.connection, self.asked_by, self.revision = connection, asked_by, revision
        self.files = Files(self.content)
        self._undoings: list[Record] | None = None

    def content(self, digest: str) -> bytes:
        if (found := self._bytes_under(digest)) is None or sha256(found) != digest:
            raise Altered(f"the stored file {digest[:12]} is missing or altered", "Restore the ledger from a backup")
        return bytes(found)

    def _bytes_under(self, digest: str) -> bytes | None:
        if self.connection.dialect.name == "sqlite":
            query = sa.select(sa.cast(tables.Content.content, sa.LargeBinary))
            return self.connection.scalar(query.where(col(tables.Content.hash) == digest))
        cursor = self.connection.connection.cursor(binary=True)  # as text, a file would travel as twice as many digits
        cursor.execute("SELECT content FROM content WHERE hash = %s", [digest])
        return next((bytes(found) for (found,) in cursor.fetchall()), None)

    def runs(
        self,
        *,
        kinds: Collection[str] | None = None,
        subject: str | None = None,
        after: int | None = None,
        before: int | None = None,
        limit: int | None = None,
        newest_first: bool = False,
    ) -> list[StoredRun]:
        number = col(tables.Run.id)
        query = sa.select(tables.Run).order_by(number.desc() if newest_first else number).limit(limit)
        query = query if kinds is None else query.where(col(tables.Run.kind).in_(kinds))
        query = query if subject is None else query.where(col(tables.Run.subject) == subject)
        query = query if after is None else query.where(number > after)
        query = query if before is None else query.where(number < before)
        return [StoredRun(**row._asdict()) for row in self.connection.execute(query)]

    def run(self, number: int) -> StoredRun:
        if found := 0 < number < LARGEST_ID and self.runs(after=number - 1, before=number + 1):
            return found[0]
        raise NotFound("no such run", "`gascap runs` lists them", column="run", value=str(number))

    def runs_posting_to(self, first: str, last: str) -> list[StoredRun]:
        """Those with entries whose span of months touches these."""
        run, months = tables.Run, col(tables.Run.months)
        ends = sa.func.substr(months, sa.func.length(months) - len(last) + 1)
        query = sa.select(run).where(col(run.entries) > 0, sa.func.substr(months, 1, len(first)) <= last, ends >= first)
        return [StoredRun(**row._asdict()) for row in self.connection.execute(query)]

    def last_by_span(self) -> list[tuple[str, int, str]]:
        """For each span of months that a run names, the last such run's number and hash."""
        run = tables.Run
        lasts = sa.select(sa.func.max(run.id)).where(col(run.months) != "").group_by(col(run.months))
        query = sa.select(col(run.months), col(run.id), col(run.hash)).where(col(run.id).in_(lasts))
        return [(span, number, digest) for span, number, digest in self.connection.execute(query.order_by(col(run.id)))]

    def last_by_first_month(self, kinds: Collection[str]) -> dict[str, int]:
        """For each month in which a record of those kinds begins, the last run that stored one."""
        record, month = tables.Record, sa.literal_column("substr(first_day, 1, 7)", sa.String)
        query = sa.select(month, sa.func.max(record.run)).where(
            col(record.kind).in_(kinds), col(record.first_day) != ""
        )
        return {name: run for name, run in self.connection.execute(query.group_by(month))}  # noqa: C416

    def ids_of(self, kind: str) -> set[int]:
        return set(self.connection.scalars(sa.select(col(tables.Run.id)).where(col(tables.Run.kind) == kind)))

    def subjects(self, kinds: Collection[str]) -> list[str]:
        query = sa.select(col(tables.Run.subject)).where(col(tables.Run.kind).in_(kinds)).distinct()
        return sorted(self.connection.scalars(query))

    def head(self) -> StoredRun | None:
        return next(iter(self.runs(limit=1, newest_first=True)), None)

    def next_run(self) -> int:
        return head.id + 1 if (head := self.head()) else 1

    def first_and_last_runs(self, kinds: Collection[str], after: int, limit: int | None) -> list[tuple[int, int]]:
        """Of each subject of those kinds of run, in the order of their first runs."""
        first, last = sa.func.min(tables.Run.id), sa.func.max(tables.Run.id)
        query = sa.select(first, last).where(col(tables.Run.kind).in_(kinds)).group_by(col(tables.Run.subject))
        return [(a, b) for a, b in self.connection.execute(query.having(first > after).order_by(first).limit(limit))]

    def records(
        self,
        kind: str,
        *,
        keys: Collection[str] | None = None,
        contracts: Collection[str] | None = None,
        ending: tuple[date, date] | None = None,
        before: int | None = None,
    ) -> list[Record]:
        """Those that count, oldest first. `ending` bounds their last day, and `before` their run."""
        record = tables.Record
        where = [col(record.kind) == kind]
        where += [] if keys is None else [col(record.key).in_(keys)]
        where += [] if contracts is None else [col(record.contract).in_(contracts)]
        where += [] if ending is None else [col(record.last_day).between(str(ending[0]), str(ending[1]))]
        where += [] if before is None else [col(record.run) < before]
        return self._counting(self.records_where(*where), before)

    def all_records(self, kind: str, key: str | None = None) -> list[Record]:
        """Also those of runs that were undone."""
        return self.records_where(
            col(tables.Record.kind) == kind, *[] if key is None else [col(tables.Record.key) == key]
        )

    def records_of(self, run: int) -> list[Record]:
        return self.records_where(col(tables.Record.run) == run)

    def records_after(self, run: int, other_than: Collection[str] = ()) -> list[Record]:
        """Also those of runs that were undone."""
        return self.records_where(col(tables.Record.run) > run, col(tables.Record.kind).not_in(other_than))

    def undone(self, before: int | None = None) -> dict[int, int]:
        """From each run that was undone to the run that undid it. An undoing that was itself undone does not count."""
        if self._undoings is None:
            self._undoings = self.all_records(UNDONE)
        undone: dict[int, int] = {}
        for record in reversed(self._undoings):
            if record.run not in undone and (before is None or record.run < before):
                undone[int(record.key)] = record.run
        return undone

    def _counting(self, records: list[Record], before: int | None) -> list[Record]:
        undone = self.undone(before) if records else {}
        return [record for record in records if record.run not in undone]

    @contextmanager
    def rehearsing(self) -> Iterator[None]:
        """Whatever is stored meanwhile is taken back."""
        with self.connection.begin_nested() as trial:
            try:
                yield
            finally:
                self._undoings = None
            trial.rollback()

    @contextmanager
    def supposing(self, records: Sequence[Record]) -> Iterator[None]:
        """Read the ledger as if the next run had stored these records."""
        with self.rehearsing():
            self._store_records(records, self.next_run())
            yield

    def records_where(self, *where: Condition) -> list[Record]:
        query = sa.select(tables.Record).where(*where).order_by(col(tables.Record.run), col(tables.Record.position))
        return [Record(**row._asdict()) for row in self.connection.execute(query)]

    def whole_contracts(self, kind: str, first: date, last: date, before: int) -> list[Record]:
        """Every record of each contract that has one running between the two days."""
        running, record = aliased(tables.Record), tables.Record
        touching = sa.select(col(running.contract)).where(
            col(running.kind) == kind,
            col(running.last_day) >= str(first),
            col(running.first_day) <= str(last),
            col(running.run) < before,
        )
        where = col(record.kind) == kind, col(record.contract).in_(touching), col(record.run) < before
        return self._counting(self.records_where(*where), before)

    def has(self, kind: str, before: int) -> bool:
        query = sa.select(col(tables.Record.run)).where(
            col(tables.Record.kind) == kind, col(tables.Record.run) < before
        )
        return self.connection.scalar(query.limit(1)) is not None

    def latest(self, kind: str, key: str, before: int | None = None) -> Record | None:
        return next(reversed(self.records(kind, keys=[key], before=before)), None)

    def count_by_contract(self, kind: str) -> dict[str, int]:
        contract = col(tables.Record.contract)
        query = sa.select(contract, sa.func.count()).where(col(tables.Record.kind) == kind).group_by(contract)
        return {name: count for name, count in self.connection.execute(query)}  # noqa: C416

    def entries(
        self, *, runs: range | None = None, ids: range | None = None, limit: int | None = None, **columns: Filter
    ) -> Entries:
        """Those of some `runs` or `ids` whose `columns` match, in the order in which they were posted."""
        where, spans = entries.matching(**columns), [] if ids is None else [ids]
        if runs is not None:  # by their ids, which every index carries
            spans.append(range(self._first_entry(runs.start), self._first_entry(runs.stop)))
        if any(len(span) <= _FEW_ENTRIES for span in spans):
            where = list(map(entries.unindexed, where))
        return entries.read(self.connection, *where, *map(entries.with_ids, spans), limit=limit)

    def distinct(self, column: str, **columns: Filter) -> list[str]:
        """The values that the matching entries have in a column."""
        query = sa.select(getattr(tables.Entry, column)).where(*entries.matching(**columns)).distinct()
        return sorted(self.connection.scalars(query))

    def containing(self, column: str, text: str, limit: int, **columns: Filter) -> list[str]:
        """Those of a column's values that hold the text, in any case that the database knows."""
        values = col(getattr(tables.Entry, column))
        where = values.icontains(text, autoescape=True) | values.contains(text, autoescape=True)
        query = sa.select(values).where(where, *entries.matching(**columns)).distinct()
        return list(self.connection.scalars(query.order_by(values).limit(limit)))

    def corrected_months(self) -> list[str]:
        query = sa.select(col(tables.Entry.month)).where(col(tables.Entry.corrects).is_not(None)).distinct()
        return sorted(self.connection.scalars(query))

    def _first_entry(self, run: int) -> int:
        earlier = self.runs(before=run, limit=1, newest_first=True)
        return earlier[0].first_entry + earlier[0].entries if earlier else 1

    def append(
        self,
        kind: str,
        subject: str,
        manifest: Manifest,
        *,
        months: str = "",
        changes: Changes | None = None,
        records: Sequence[Record] = (),
    ) -> StoredRun:
        """Store a run with its files, entries and records, chained to the run before it."""
        if (head := self.head()) and head.own_hash() != head.hash:
            remedy = "Nothing was written. `gascap replay` checks the ledger"
            raise Altered(f"run {head.id} is not what its hash says", remedy)
        number, first = (head.id + 1, head.first_entry + head.entries) if head else (1, 1)
        records = self._store_records(records, number)
        run = StoredRun(
            id=number,
            kind=kind,
            subject=subject,
            months=months,
            recorded_at=now(),
            asked_by=self.asked_by,
            engine=engine_version(),
            manifest=canonical(manifest.model_copy(update={"revision": self.revision})),
            first_entry=first,
            entries=len(changes or ()),
            entries_hash=inserting.insert(self.connection, numbered(changes or Changes.empty(), number, first)),
            records_hash=records_hash(records),
            previous=head.hash if head else GENESIS,
        )
        run = replace(run, hash=run.own_hash())
        self._store_files({file.sha256 for file in run.files()})
        self.connection.execute(sa.insert(tables.Run), vars(run))
        return run

    def _store_records(self, records: Sequence[Record], run: int) -> list[Record]:
        records = [replace(record, run=run, position=position) for position, record in enumerate(records)]
        if records:
            self.connection.execute(sa.insert(tables.Record), list(map(vars, records)))
        self._undoings = None
        return records

    def _store_files(self, digests: set[str]) -> None:
        hashes = col(tables.Content.hash)
        for digest in digests - set(self.connection.scalars(sa.select(hashes).where(hashes.in_(digests)))):
            self.connection.execute(sa.insert(tables.Content), {"hash": digest, "content": self.files.contents[digest]})
