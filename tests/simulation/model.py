"""What stands, kept apart from the ledger's own bookkeeping: a list of events, of which some are undone."""

from dataclasses import dataclass, field

import pandas as pd

import settlement
from tests.support.helpers import LINE, sums

MONTHS = ("2019-05", "2019-06", "2019-07")
_KEYS = {"bookings": ("booking",), "flows": ("shipper", "point", "gas_day")}


@dataclass
class Event:
    kind: str  # folder, added, row, withdrawal, tariff, index, win, cancellation or undoing
    run: int
    months: tuple = MONTHS
    name: object = None
    tables: dict = field(default_factory=dict)


class Model:
    def __init__(self, tariff_files):
        self.events, self._tariff_files = [], tariff_files

    def counting(self, *kinds):
        undone = set()
        for event in reversed(self.events):
            if event.kind == "undoing" and event.run not in undone:
                undone.add(event.name)
        return [event for event in self.events if event.run not in undone and event.kind in kinds]

    def tables(self, month):
        gone = {event.name for event in self.counting("withdrawal", "cancellation")}
        parts = [event for event in self.counting("row", "win", "index") if event.name not in gone]
        files = []
        for event in self.counting("folder", "added"):
            if month in event.months:
                files = [each for each in files if event.kind == "added" or each.name != event.name] + [event]
        found = {"bookings": [], "flows": [], "indices": []}
        for event in sorted(parts + files, key=lambda event: event.kind == "added"):
            for table, rows in event.tables.items():
                if event.kind == "added":
                    keys = [[row[name] for name in _KEYS[table]] for row in rows]
                    found[table] = [row for row in found[table] if [row[name] for name in _KEYS[table]] not in keys]
                found[table] = found[table] + rows
        return found

    def due(self, month):
        """From a dry run of that one month, on all its rows in one set of tables."""
        version = [None, *(event.name for event in self.counting("tariff") if month in event.months)][-1]
        frames = {name: pd.DataFrame(rows, dtype=object) for name, rows in self.tables(month).items() if rows}
        frames.setdefault("bookings", pd.DataFrame(columns=BOOKING_COLUMNS))
        tariffs = () if version is None else self._tariff_files[version]
        return sums(settlement.settle(frames, month, tariffs=tariffs).lines.to_dict("records"), *LINE)


BOOKING_COLUMNS = ["booking", "shipper", "operator", "point", "direction", "product", "start", "capacity", "unit"]
