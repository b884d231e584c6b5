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


@dataclass(frozen=True)
class LedgerRows:
    bookings: list[Record]
    others: dict[str, list[dict[str, str]]]  # by table

    def sources(self, closes: Collection[int]) -> list[Source]:
        """The bookings that those runs won are a source of their own."""
        sent = [record.row() for record in self.bookings if record.run not in closes]
        won = [record.row() for record in self.bookings if record.run in closes]
        return [as_source({"bookings": sent} | self.others), as_source({"bookings": won}, WON)]


def as_file(table: str, rows: Sequence[Row], prefix: str = f"{NAME}: ") -> File:
    """Recorded rows meet the same reader as a user's."""
    text = io.StringIO()
    writer = csv.DictWriter(text, sorted({column for row in rows for column in row} - {"id"}), extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    return File(f"{prefix}{table}.csv", text.getvalue().encode(), Style(decimal="point"))


def as_source(tables: Mapping[str, Sequence[Row]], name: str = NAME) -> Source:
    return Source(name, tuple(as_file(table, rows, f"{name}: ") for table, rows in tables.items() if rows))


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
    records = store.whole_contracts("bookings", first, last, before)
    records += store.records("bookings", contracts=contracts, before=before) if contracts else []
    year_before = first.replace(year=first.year - 1)  # a period's cap on refunds looks back at most this far
    return LedgerRows(
        not_withdrawn(store, "bookings", records, before),
        {
            "interruptions": in_force(store, "interruptions", ending=(year_before, last), before=before),
            "flows": in_force(store, "flows", ending=(first, last), before=before),
            "sites": in_force(store, "sites", before=before),
        },
    )
