"""The input rows behind a moved line, found by what they name."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from auction.exact.input_rows import InputRows
from auction.exact.labels import lookup
from auction.tables.writer import as_text
from settlement.inputs.columns import COLUMNS
from settlement.model.inputs import Inputs
from settlement.model.statement import Line

_IDS = {"bookings": "booking", "sites": "site", "meters": "meter"}
_LISTED = 5_000  # changed rows of one table; past that they are only counted
_BEARS_ON = {
    "bookings": (
        *("capacity", "premium", "minimum_premium", "neutrality", "interruption", "simultaneous_discount"),
        *("emergency", "fuel_gas", "overrun", "renomination", "metering", "framework_fee"),
    ),
    "interruptions": ("interruption", "neutrality", "simultaneous_discount", "emergency"),
    "curtailments": ("interruption", "neutrality", "simultaneous_discount", "emergency"),
    "transfers": (
        *("capacity", "premium", "minimum_premium", "neutrality", "interruption", "simultaneous_discount"),
        *("emergency", "overrun"),
    ),
    "emergencies": ("emergency",),
    "flows": ("commodity", "fuel_gas", "own_use", "overrun"),
    "imbalances": ("imbalance",),
    "balancing_trades": ("imbalance",),
    "limitations": ("renomination",),
    "sites": ("capacity", "interruption", "overrun", "framework_fee"),
    "meters": ("metering",),
    "agreements": ("fuel_gas", "framework_fee"),
    "services": ("service",),
    "payments": ("default_interest",),
    "interest_rates": ("default_interest",),
}
# A line's own rows first, then ever more of its neighbours'.
_CIRCLES = (
    ("shipper", "operator", "point", "site", "direction"),
    ("operator", "point", "direction"),
    ("operator",),
    (),
)

Cells = dict[str, str]


@dataclass(frozen=True)
class Cause:
    text: str  # for the operator, with files and rows
    for_shipper: str  # with neither, and with nothing of another shipper's


@dataclass(frozen=True)
class _Change:
    table: str
    cells: Cells
    text: str
    for_owner: str = ""

    def cause(self, line: Line) -> Cause:
        own = any(self.cells.get(name) == getattr(line, name) for name in ("booking", "shipper", "site"))
        day = f" of {self.cells['gas_day']}" if own and "gas_day" in self.cells else ""
        return Cause(self.text, (own and self.for_owner) or f"the {self.table.replace('_', ' ')}{day} changed")


def cells_of(rows: InputRows, table: str, row: int) -> Cells:
    """Those that are filled."""
    names = [column.name for column in COLUMNS[table]]
    given = {name: getattr(rows, f"has_{name}", None) for name in names}
    cells = {name: as_text(rows.column(name).item(row)) for name, has in given.items() if has is None or has[row]}
    return {name: cell for name, cell in cells.items() if cell not in ("", "false")}


def may_bear_on(table: str, line: Line) -> bool:
    return line.charge in _BEARS_ON[table]


class ChangedRows:
    def __init__(self, old: Inputs, new: Inputs) -> None:
        self._changes = {table: found for table in COLUMNS if (found := list(_changes(table, old, new)))}
        self.tables = list(self._changes)
        self._naming: dict[tuple[str, str], list[_Change]] = defaultdict(list)
        self._near: dict[tuple[str, ...], list[_Change]] = {}
        for table, changes in self._changes.items():
            for change in changes:
                for column in change.cells.keys() & {"booking", "alternative"}:
                    self._naming[table, change.cells[column]].append(change)

    def behind(self, table: str, line: Line) -> list[Cause]:
        return [change.cause(line) for change in self._nearest(table, line)]

    def _nearest(self, table: str, line: Line) -> list[_Change]:
        """The table's rows that name the line's booking, else the nearest by their shipper and place."""
        if own := self._naming.get((table, line.booking)):
            return own
        if (place := (table, *(getattr(line, name) for name in _CIRCLES[0]))) not in self._near:
            within = ([each for each in self._changes[table] if _agrees(each, line, circle)] for circle in _CIRCLES)
            self._near[place] = next(filter(None, within))
        return self._near[place]


def _agrees(change: _Change, line: Line, circle: tuple[str, ...]) -> bool:
    """A row that leaves a column blank, or has no such column, agrees with any line on it."""
    return all(change.cells.get(name, "") in (getattr(line, name), "") for name in circle)


def _only_in(inputs: Inputs, other: Inputs, table: str) -> InputRows:
    names, rows, others = (
        [column.name for column in COLUMNS[table]],
        *(each.tables.by_name()[table] for each in (inputs, other)),
    )
    return rows[lookup(list(map(rows.column, names)), list(map(others.column, names))) < 0]


def _described(rows: InputRows, table: str) -> Iterator[tuple[str, Cells]]:
    return ((rows.where(row, " "), cells_of(rows, table, row)) for row in range(len(rows)))


def _changes(table: str, old: Inputs, new: Inputs) -> Iterator[_Change]:
    removed, added = _only_in(old, new, table), _only_in(new, old, table)
    if len(removed) + len(added) > _LISTED:
        yield _Change(table, {}, f"{table}: {len(removed):,} rows removed and {len(added):,} added")
        return
    sides = {"removed": list(_described(removed, table)), "added": list(_described(added, table))}
    key = _IDS.get(table, "")
    was, now = ({cells[key]: cells for _, cells in rows if key} for rows in sides.values())
    for verb, rows in sides.items():
        for place, cells in rows:
            name = cells.get(key)
            if name not in was or name not in now:
                what = name or ", ".join(f"{column} {cell}" for column, cell in cells.items())
                yield _Change(table, cells, f"{place} {verb}: {what}", f"{key} {name} was {verb}" if name else "")
            elif verb == "added":
                pairs = ((c.name, was[name].get(c.name, "blank"), cells.get(c.name, "blank")) for c in COLUMNS[table])
                moves = {column: (before, after) for column, before, after in pairs if before != after}
                text = ", ".join(f"{column} {before} → {after}" for column, (before, after) in moves.items())
                yield _Change(table, cells, f"{place}, {name}: {text}", _in_a_sentence(f"{key} {name}", moves))


def _in_a_sentence(subject: str, moves: dict[str, tuple[str, str]]) -> str:
    if "shipper" in moves:
        return f"{subject} was billed to the wrong shipper"
    parts = (f"{column.replace('_', ' ')} from {before} to {after}" for column, (before, after) in moves.items())
    return f"{subject} changed its {', '.join(parts)}"
