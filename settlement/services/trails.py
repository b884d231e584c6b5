"""An entry's trail: the input rows behind it, the auction round that set its premium, and its invoices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from auction.errors import InputError
from auction.exact.column import Days, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import Labels
from auction.market.gasdays import Month
from settlement.inputs.columns import COLUMNS
from settlement.ledger.store import Store
from settlement.model.inputs import Inputs, Tables
from settlement.model.statement import Entry
from settlement.services import ledger_rows, run_files
from settlement.services.auction_states import runs_of, state_of
from settlement.services.diff.amounts import state_after
from settlement.services.diff.causes import State, inputs_of
from settlement.services.diff.rows import cells_of, may_bear_on
from settlement.services.invoicing.issued import issued_for
from settlement.services.month_inputs import Stretch
from settlement.services.record_kinds import MONTH

ROWS_SHOWN = 50  # of each table
_MATCHED = ("operator", "shipper", "booking", "point", "direction")


@dataclass(frozen=True)
class InputRow:
    """In a stored file, or else sent or won under an `id`."""

    table: str
    cells: dict[str, str]
    run: int  # that stored it
    file: str = ""
    sha256: str = ""
    sheet: str = ""
    row: int | None = None
    id: str = ""

    @property
    def place(self) -> str:
        sheet = f", sheet {self.sheet}" if self.sheet else ""
        noun = "line" if self.file.lower().endswith(".xml") else "row"
        return f"{self.file}{sheet}, {noun} {self.row}" if self.file else f"{self.id}, recorded by run {self.run}"


@dataclass(frozen=True)
class WinningRound:
    auction: str
    round: str
    premium: str
    run: str


@dataclass(frozen=True)
class Trail:
    inputs: list[InputRow]
    more_inputs: int
    won_in: WinningRound | None
    invoices: list[str]


def trail_of(store: Store, entry: Entry, read: Inputs | None, *, rows: bool = True) -> Trail:
    """`read` are its run's inputs, if they are at hand.

    A shipper gets no `rows`, which lie in files with other shippers' and may be theirs."""
    issued = issued_for(store, [Month.parse(entry.month)])
    invoices = [each.number for each in issued if int(entry.entry) in each.entries]
    inputs, more = _input_rows(store, entry, read) if rows else ([], 0)
    return Trail(inputs, more, _winning_round(store, entry), invoices)


def _winning_round(store: Store, entry: Entry) -> WinningRound | None:
    for record in store.all_records("bookings", entry.booking) if entry.booking else ():
        if (run := store.run(record.run)).kind == "close" and run.id <= int(entry.run):
            state = state_of(store, runs_of(store, run.subject))
            won = next(each for each in reversed(state.rounds) if each.premium == state.premium)
            return WinningRound(state.id, won.round, won.premium, won.run)
    return None


def _input_rows(store: Store, entry: Entry, read: Inputs | None) -> tuple[list[InputRow], int]:
    month, number = Month.parse(entry.month), int(entry.run)
    manifest = state_after(store, month, number).stretch.manifest
    try:
        state = State(Stretch(store, manifest, [month], number + 1), store.run(number).revision)
        tables = (read or inputs_of(state)).tables
    except InputError:  # its derivation says why
        return [], 0
    settled = store.latest(MONTH, entry.month, number + 1)
    stored = run_files.files_of(store.run(settled.run)) if settled else {}
    own = {f"{file.name}\n{file.sha256}": file.name for each in manifest.sources_of(month) for file in each.tables}
    files = {name: stored[key] for key, name in own.items() if key in stored}
    found, more = [], 0
    for table, rows in _behind(tables, entry):
        more += max(0, len(rows) - ROWS_SHOWN)
        for row in range(min(len(rows), ROWS_SHOWN)):
            name, cells = rows.file.item(row), cells_of(rows, table, row)
            book, _, sheet = (name, "", "") if name in files else name.removesuffix("]").rpartition("[")
            message, _, line = rows.sent_as.item(row).rpartition(", line ")
            if settled and (file := files.get(message)):
                found.append(InputRow(table, cells, settled.run, file.name, file.sha256, "", int(line)))
            elif settled and (file := files.get(book)):
                found.append(InputRow(table, cells, settled.run, file.name, file.sha256, sheet, rows.row.item(row)))
            else:
                found.append(_recorded(store, table, rows.sent_as.item(row), cells, number))
    return found, more


def _recorded(store: Store, table: str, name: str, cells: dict[str, str], through: int) -> InputRow:
    keys = [cells[ledger_rows.OWN_IDS[table]]] if table in ledger_rows.OWN_IDS else None
    records = reversed(store.records(table, keys=keys, before=through + 1))
    record = next((each for each in records if ledger_rows.row_name(table, each.key) == name), None)
    return InputRow(table, cells, record.run if record else through, id=name)


def _behind(tables: Tables, entry: Entry) -> Iterator[tuple[str, InputRows]]:
    """The rows of the line's month that name its booking, or else its shipper and place."""
    group = tables.sites.site[tables.sites.group.among(entry.site)].used().values if entry.site else ()
    wanted = {name: [value] for name in _MATCHED if (value := getattr(entry, name))}
    wanted |= {"site": [entry.site, *group]} if entry.site else {}
    for table, rows in tables.by_name().items():
        if not rows or not may_bear_on(table, entry) or (table == "sites" and not entry.site):
            continue
        mask = _in_month(rows, table, Month.parse(entry.month))
        if table == "bookings" and entry.booking:  # its buyer's line has another shipper
            yield table, rows[mask & tables.bookings.booking.among(entry.booking)]
            continue
        for name in wanted.keys() & {column.name for column in COLUMNS[table]}:
            column = rows.column("alternative" if (table, name) == ("emergencies", "booking") else name)
            mask &= column.among(*wanted[name], "") if isinstance(column, Labels) else True
        if table in ("services", "payments"):
            named = tables.services.service if table == "services" else tables.payments.invoice
            mask &= named.test(lambda name: entry.detail.partition(" #")[0].endswith(name))
        yield table, rows[mask]


def _in_month(rows: InputRows, table: str, month: Month) -> Mask:
    day = ledger_rows.DAYS.get(table)
    if not day and not hasattr(rows, "end"):
        return np.ones(len(rows), bool)
    first: Days = getattr(rows, day or "start")
    last: Days = getattr(rows, day or "end")
    return (first <= np.datetime64(month.last)) & (last >= np.datetime64(month.first))
