"""Input that lives in the ledger: bookings won at auction, and rows sent through the API."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from auction.pricing.rulebook import Layer
from auction.tables.files import File, Style
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.sources import Source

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


def as_source(tables: Mapping[str, Sequence[Row]]) -> Source:
    return Source(NAME, tuple(as_file(table, rows) for table, rows in tables.items() if rows))


def booking_record(row: Row, end: object) -> Record:
    contract = row.get("contract") or row["booking"]
    return Record("bookings", row["booking"], canonical(row), contract, row["start"], str(end))


def not_withdrawn(store: Store, table: str, records: Sequence[Record], before: int | None = None) -> list[Record]:
    withdrawn = {each.key for each in store.records(WITHDRAWN.format(table), before=before)} if records else set()
    return [record for record in records if record.key not in withdrawn]


def in_force(
    store: Store,
    table: str,
    *,
    keys: Collection[str] | None = None,
    contracts: Collection[str] | None = None,
    ending: tuple[date, date] | None = None,
    before: int | None = None,
) -> list[dict[str, str]]:
    records = store.records(table, keys=keys, contracts=contracts, ending=ending, before=before)
    return [record.row() for record in not_withdrawn(store, table, records, before)]


def indices(store: Store) -> Layer:
    rows = in_force(store, "indices")
    return Layer(indices=(as_file("indices", rows),) if rows else ())


def for_days(store: Store, first: date, last: date, before: int) -> Source:
    """What bears on those days: whole contracts, since a term reaches past the month, and their interruptions."""
    bookings = not_withdrawn(store, "bookings", store.whole_contracts("bookings", first, last, before), before)
    year_before = first.replace(year=first.year - 1)  # a period's cap on refunds looks back at most this far
    tables = {
        "bookings": [record.row() for record in bookings],
        "interruptions": in_force(store, "interruptions", ending=(year_before, last), before=before),
        "flows": in_force(store, "flows", ending=(first, last), before=before),
        "sites": in_force(store, "sites", before=before),
        "indices": in_force(store, "indices", before=before),
    }
    return as_source(tables)
