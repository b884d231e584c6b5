"""The input rows behind a moved line, found by what they name."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from auction.exact.labels import lookup
from auction.tables.writer import as_text
from settlement.inputs.columns import COLUMNS
from settlement.model.inputs import Inputs
from settlement.model.statement import Line

_IDS = {"bookings": "booking", "sites": "site", "meters": "meter"}
_BEARS_ON = {  # bookings bear on every charge
    "interruptions": ("interruption", "neutrality"),
    "emergencies": ("emergency",),
    "flows": ("commodity", "fuel_gas", "own_use", "overrun"),
    "imbalances": ("imbalance",),
    "balancing_trades": ("imbalance",),
    "limitations": ("renomination",),
    "sites": ("capacity", "overrun"),
    "meters": ("metering",),
    "agreements": ("fuel_gas", "framework_fee"),
    "services": ("service",),
    "payments": ("default_interest",),
    "interest_rates": ("default_interest",),
}
# A line's own rows first, then ever more of its neighbours'.
_CIRCLES = (("shipper", "operator", "point", "site", "direction"), ("operator", "point", "direction"), ("operator",))

Cells = dict[str, str]


@dataclass(frozen=True)
class _Change:
    table: str
    cells: Cells
    text: str

    def bears_on(self, line: Line, shared: tuple[str, ...] = ()) -> bool:
        """A row that leaves a column blank, or has no such column, agrees with any line on it."""
        agrees = all(self.cells.get(name, "") in (getattr(line, name), "") for name in shared)
        return agrees and (self.table == "bookings" or line.charge in _BEARS_ON[self.table])


class ChangedRows:
    def __init__(self, old: Inputs, new: Inputs) -> None:
        self._all = [change for table in COLUMNS for change in _changes(table, old, new)]
        self._naming: dict[tuple[str, str], list[_Change]] = defaultdict(list)
        for change in self._all:
            self._naming["shipper", change.cells.get("shipper", "")].append(change)
            for column in change.cells.keys() & {"booking", "alternative"}:
                self._naming["booking", change.cells[column]].append(change)

    def behind(self, line: Line, *, explained: bool) -> list[str]:
        """`explained` says that a tariff or an index already accounts for the line, so no neighbour is sought."""
        own = self._naming["shipper", line.shipper], self._naming["shipper", ""]
        if line.booking:
            found = [change for change in self._naming["booking", line.booking] if change.bears_on(line)]
        else:
            found = [change for changes in own for change in changes if change.bears_on(line, _CIRCLES[0])]
        for circle in () if explained else _CIRCLES:
            found = found or [change for change in self._all if change.bears_on(line, circle)]
        return [change.text for change in found]


def _only_in(inputs: Inputs, other: Inputs, table: str) -> Iterator[tuple[str, Cells]]:
    """The place and the filled cells of each row that the other inputs lack."""
    names = [column.name for column in COLUMNS[table]]
    rows, others = inputs.tables.by_name()[table], other.tables.by_name()[table]
    rows = rows[lookup(list(map(rows.column, names)), list(map(others.column, names))) < 0]
    given = {name: getattr(rows, f"has_{name}", None) for name in names}
    for row in range(len(rows)):
        cells = {name: as_text(rows.column(name).item(row)) for name, has in given.items() if has is None or has[row]}
        place = f"{rows.file.item(row)} row {rows.row[row]}"
        yield place, {name: cell for name, cell in cells.items() if cell not in ("", "false")}


def _changes(table: str, old: Inputs, new: Inputs) -> Iterator[_Change]:
    sides = {"removed": list(_only_in(old, new, table)), "added": list(_only_in(new, old, table))}
    key = _IDS.get(table, "")
    was, now = ({cells[key]: cells for _, cells in rows if key} for rows in sides.values())
    for verb, rows in sides.items():
        for place, cells in rows:
            name = cells.get(key)
            if name not in was or name not in now:
                what = name or ", ".join(f"{column} {cell}" for column, cell in cells.items())
                yield _Change(table, cells, f"{place} {verb}: {what}")
            elif verb == "added":
                pairs = ((c.name, was[name].get(c.name, "blank"), cells.get(c.name, "blank")) for c in COLUMNS[table])
                moves = ", ".join(f"{column} {before} → {after}" for column, before, after in pairs if before != after)
                yield _Change(table, cells, f"{place}, {name}: {moves}")
