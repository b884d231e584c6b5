"""Reading only some shippers' rows, where no other row can move their lines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from auction.errors import Findings, InputError
from auction.exact.column import Mask
from auction.exact.texts import as_arrow, as_list, as_mask
from auction.tables.bulk import in_parallel
from auction.tables.reader import as_names, cells_by_column
from auction.tables.sheets import Sheet
from settlement.inputs.columns import COLUMNS
from settlement.inputs.edigas.messages import is_message
from settlement.inputs.sources import sheets_of
from settlement.model.sources import Source

# A row of these bears on one shipper. Any other table, such as transfers or sites, may tie one shipper to another.
_OF_ONE_SHIPPER = {"bookings", "interruptions", "flows", "imbalances", "agreements", "services", "payments"}
_ALIKE_FOR_ALL = {"balancing_trades", "interest_rates"}

Sheets = dict[str, list[Sheet]]


@dataclass(frozen=True)
class Concerned:
    """Some shippers, and whoever holds some bookings."""

    shippers: frozenset[str] = frozenset()
    bookings: frozenset[str] = frozenset()

    def __or__(self, other: "Concerned") -> "Concerned":
        return Concerned(self.shippers | other.shippers, self.bookings | other.bookings)


class _Owned:
    """A sheet, of which only the names of shippers and bookings are read."""

    def __init__(self, table: str, sheet: Sheet) -> None:
        self.table, self.sheet = table, sheet
        self.grid, cells = cells_by_column(sheet, COLUMNS[table])
        naming = {column.name: each for column, each in cells.items() if column.name in ("shipper", "booking")}
        self.names = dict(zip(naming, in_parallel(as_names, list(naming.values())), strict=True))

    def naming(self, column: str, names: pa.Array) -> Mask:
        return as_mask(pc.is_in(self.names[column], names))

    def excerpt(self, wanted: Mapping[str, pa.Array]) -> Sheet:
        column = "shipper" if "shipper" in self.names else "booking"
        return replace(self.sheet, text="", excerpt=(self.grid, self.naming(column, wanted[column])))


def concerned_by(sources: Iterable[Source]) -> Concerned | None:
    """Those whose lines the sources' rows can move. None if that may be anybody."""
    findings, found = Findings(), list[_Owned]()
    for source in sources:
        sheets, indices = sheets_of(source, findings)
        rules = indices or source.own.indices or source.own.tariffs
        if rules or findings.errors or any(map(is_message, source.tables)) or sheets.keys() - _OF_ONE_SHIPPER:
            return None
        try:
            found += [_Owned(table, sheet) for table, sheet in sheets.items()]
        except InputError:
            return None

    def names(column: str) -> frozenset[str]:
        return frozenset(name for each in found if column in each.names for name in as_list(each.names[column]))

    return Concerned(names("shipper"), names("booking"))


def excerpts(sheets: Sheets, concerned: Concerned) -> tuple[Sheets, frozenset[str] | None]:
    """The sheets cut down to the rows of some shippers, and those shippers. Or else the whole sheets, and None."""
    if sheets.keys() - _OF_ONE_SHIPPER - _ALIKE_FOR_ALL:
        return sheets, None
    try:
        owned = [_Owned(table, each) for table in sheets if table in _OF_ONE_SHIPPER for each in sheets[table]]
    except InputError:  # reading it whole reports this beside every other fault
        return sheets, None
    wanted = _with_namesakes([each for each in owned if each.table == "bookings"], concerned)
    cut = {table: [each.excerpt(wanted) for each in owned if each.table == table] for table in _OF_ONE_SHIPPER}
    return {table: cut.get(table, whole) for table, whole in sheets.items()}, frozenset(as_list(wanted["shipper"]))


def _with_namesakes(bookings: Sequence[_Owned], concerned: Concerned) -> dict[str, pa.Array]:
    """Shippers and all their bookings' ids. One file may give to one shipper an id that another gives to another."""
    wanted = {"shipper": as_arrow(sorted(concerned.shippers)), "booking": as_arrow(sorted(concerned.bookings))}

    def grows(column: str, by: str) -> bool:
        found = (each.names[column].take(np.flatnonzero(each.naming(by, wanted[by]))) for each in bookings)
        before, wanted[column] = len(wanted[column]), pa.concat_arrays([wanted[column], *found]).unique()
        return len(wanted[column]) > before

    grows("booking", by="shipper")
    while grows("shipper", by="booking"):
        grows("booking", by="shipper")
    return wanted
