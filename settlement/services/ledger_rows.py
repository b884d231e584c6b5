"""Input that lives in the ledger: bookings won at auction, and rows sent through the API."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

import sqlalchemy as sa
from sqlalchemy.orm import aliased
from sqlmodel import col

from auction.pricing.rulebook import Layer
from auction.tables.files import File, Style
from settlement.inputs.sources import Source
from settlement.ledger import entries
from settlement.ledger.store import Book, NewRecord, Stored, record
from settlement.ledger.tables import Record

Row = Mapping[str, str]
NAME = "ledger"
WITHDRAWN = "withdrawn {}"


def as_file(table: str, rows: Sequence[Row], prefix: str = f"{NAME}: ") -> File:
    """Recorded rows meet the same reader as a user's."""
    text = io.StringIO()
    writer = csv.DictWriter(text, sorted({column for row in rows for column in row} - {"id"}), extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    return File(f"{prefix}{table}.csv", text.getvalue().encode(), Style(decimal="point"))


def as_source(tables: Mapping[str, Sequence[Row]], given: Layer | None = None) -> Source:
    return Source(NAME, tuple(as_file(table, rows) for table, rows in tables.items() if rows), given=given or Layer())


def booking_record(row: Row, end: object) -> NewRecord:
    contract = row.get("contract") or row["booking"]
    return record("bookings", row["booking"], row, contract=contract, first_day=row["start"], last_day=str(end))


def rows_of(records: Iterable[Stored]) -> list[dict[str, str]]:
    return [json.loads(each.content) for each in records]


def in_force(book: Book, table: str, *where: entries.Condition, before: int | None = None) -> list[dict[str, str]]:
    withdrawn = {each.key for each in book.records(WITHDRAWN.format(table), before=before)}
    return rows_of(each for each in book.records(table, *where, before=before) if each.key not in withdrawn)


def indices(book: Book, before: int | None = None) -> Layer:
    rows = in_force(book, "indices", before=before)
    return Layer(indices=(as_file("indices", rows),) if rows else ())


def for_days(book: Book, first: date, last: date, before: int) -> Source:
    """What bears on those days: whole contracts, since a term reaches past the month, and their interruptions."""
    running = aliased(Record)
    touching = sa.select(col(running.contract)).where(
        col(running.kind) == "bookings",
        col(running.last_day) >= str(first),
        col(running.first_day) <= str(last),
        col(running.run) < before,
    )

    def since(day: date) -> entries.Condition:
        return col(Record.last_day).between(str(day), str(last))

    year_before = first.replace(year=first.year - 1)  # a period's cap on refunds looks back at most this far
    tables = {
        "bookings": in_force(book, "bookings", col(Record.contract).in_(touching), before=before),
        "interruptions": in_force(book, "interruptions", since(year_before), before=before),
        "flows": in_force(book, "flows", since(first), before=before),
        "sites": in_force(book, "sites", before=before),
        "indices": in_force(book, "indices", before=before),
    }
    return as_source(tables)
