"""Input that lives in the ledger: bookings won at auction, and rows sent through the API."""

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from auction.tables.files import File, Style
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.sources import Source

Row = Mapping[str, str]
NAME, WON = "ledger", "auctions"  # of the sources that its rows make
WITHDRAWN = "withdrawn {}"
OWN_IDS = {"bookings": "booking", "sites": "site", "meters": "meter"}  # any other table's rows are sent with an `id`
DAYS = {  # the column that puts a row into one month
    **dict.fromkeys(("interruptions", "flows", "imbalances", "balancing_trades", "limitations"), "gas_day"),
    "curtailments": "gas_day",
    "services": "date",
}
SPANS = ("emergencies", "transfers")  # their rows run from `start` to `end`, and name bookings
_FOR_EVERY_MONTH = ("sites", "meters", "agreements", "payments", "interest_rates")
TABLES = ("bookings", *DAYS, *SPANS, *_FOR_EVERY_MONTH)
_SINGULAR = {"emergencies": "emergency", "indices": "index value", "parties": "party"}


@dataclass(frozen=True)
class LedgerRows:
    bookings: list[Record]
    others: dict[str, list[dict[str, str]]]  # by table

    def sources(self, closes: Collection[int]) -> list[Source]:
        """The bookings that those runs won are a source of their own."""
        sent = [record.row() for record in self.bookings if record.run not in closes]
        won = [record.row() for record in self.bookings if record.run in closes]
        return [as_source({"bookings": sent} | self.others), as_source({"bookings": won}, WON)]


def id_of(table: str, row: Row) -> str:
    return row.get(OWN_IDS.get(table, "id"), "")


def bookings_named(row: Row) -> list[str]:
    return [row[column] for column in ("booking", "alternative") if column in row]


def row_name(table: str, key: str) -> str:
    return f"{_SINGULAR.get(table) or table.removesuffix('s').replace('_', ' ')} {key!r}"


def as_file(table: str, rows: Sequence[Row], prefix: str = f"{NAME}: ", *, named: bool = False) -> File:
    """Recorded rows meet the same reader as a user's."""
    text = io.StringIO()
    columns = [column for column in dict.fromkeys(column for row in rows for column in row) if column != "id"]
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    names = tuple(row_name(table, id_of(table, row)) for row in rows) if named else ()
    return File(f"{prefix}{table}.csv", text.getvalue().encode(), Style(decimal="point"), names)


def as_source(tables: Mapping[str, Sequence[Row]], name: str = NAME) -> Source:
    files = (as_file(table, rows, f"{name}: ", named=table != "indices") for table, rows in tables.items() if rows)
    return Source(name, tuple(files))


def booking_record(row: Row, end: object) -> Record:
    contract = row.get("contract") or row["booking"]
    return Record("bookings", row["booking"], canonical(row), contract, row["start"], str(end))


def not_withdrawn(store: Store, table: str, records: Sequence[Record], before: int | None = None) -> list[Record]:
    """Each id's latest record, unless it was withdrawn after that."""
    withdrawals = store.records(WITHDRAWN.format(table), before=before) if records else []
    withdrawn, latest = {each.key: each.run for each in withdrawals}, {record.key: record for record in records}
    return [record for record in latest.values() if withdrawn.get(record.key, 0) < record.run]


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


def for_days(store: Store, first: date, last: date, before: int, contracts: Collection[str] = ()) -> LedgerRows:
    """What bears on those days: whole contracts, since a term reaches past the month, and their interruptions.

    `contracts` are further ones, of which another source holds a part.
    """
    year_before = first.replace(year=first.year - 1)  # a period's cap on refunds looks back at most this far
    others = {table: in_force(store, table, before=before) for table in _FOR_EVERY_MONTH}
    for table in DAYS:
        ending = year_before if table in ("interruptions", "curtailments") else first, last
        others[table] = in_force(store, table, ending=ending, before=before)
    for table in SPANS:
        lasting = in_force(store, table, ending=(first, date.max), before=before)
        others[table] = [row for row in lasting if row["start"] <= str(last)]

    named = [name for table in SPANS for row in others[table] for name in bookings_named(row)]
    contracts = {*contracts, *(each.contract for each in store.records("bookings", keys=named, before=before))}
    records = store.whole_contracts("bookings", first, last, before)
    records += store.records("bookings", contracts=contracts, before=before) if contracts else []
    return LedgerRows(not_withdrawn(store, "bookings", records, before), others)


def any_for(store: Store, first: date, last: date) -> bool:
    """Whether any row could give those days a line."""
    rows = for_days(store, first, last, store.next_run())
    return bool(rows.bookings) or any(rows.others[table] for table in (*DAYS, "agreements", "payments"))
