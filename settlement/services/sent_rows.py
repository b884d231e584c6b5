"""Reading back the rows that were sent, and the bookings won at auction."""

from collections.abc import Mapping

from auction.errors import InputError, NotFound
from auction.indices import files as index_files
from auction.market.gasdays import Month
from auction.market.names import fold, own_name
from settlement.inputs.columns import COLUMNS
from settlement.inputs.sources import TABLES
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.services.access import LedgerAccess
from settlement.services.ledger_rows import DAYS, OWN_IDS, SPANS, not_withdrawn
from settlement.services.selection import Selection

_NATURAL = ("operator", "shipper", "booking", "point", "site", "direction")


def columns_of(table: str) -> list[str]:
    table = TABLES(table)
    own = [each.name for each in COLUMNS.get(table, index_files.COLUMNS)]
    return [*["id"] * (table not in OWN_IDS), *own, "run"]


def filters_of(table: str) -> list[str]:
    dated = table in ("bookings", *SPANS, *DAYS)
    own = ["booking"] if table == "transfers" else columns_of(table)  # a sent transfer has its booking's place
    return ["month"] * dated + [name for name in (*_NATURAL, "series") if name in own]


def list_rows(
    access: LedgerAccess, table: str, filters: Mapping[str, str], after: int = 0, limit: int | None = None
) -> list[dict[str, str]]:
    """Oldest first. A `position` counts withdrawn rows too, so it never shifts."""
    table = TABLES(table)
    if unknown := sorted(filters.keys() - set(filters_of(table))):
        remedy = f"Their filters are: {', '.join(filters_of(table))}"
        raise InputError(f"the {table} have no such column", remedy, column=unknown[0])
    selection = Selection(**{name: value for name, value in filters.items() if name != "series"})
    with access.reading() as store:
        every, counting = store.all_records(table), set(not_withdrawn(store, table, store.records(table)))
        wanted, months, spelt = selection.names(store), selection.months(), dict[tuple[str, str], dict[str, str]]()
        found = []
        for position, record in enumerate(every[after:], after + 1):
            row = record.row()
            if record in counting and _within(record, months) and _is_of_series(row, filters.get("series")):
                if wanted.items() <= (row | _place(store, row, spelt, wanted)).items():
                    found.append(row | {"run": str(record.run), "position": str(position)})
                if len(found) == limit:
                    break
    return found


def _within(record: Record, months: list[str] | None) -> bool:
    return not months or (record.first_day <= str(Month.parse(months[-1]).last) and record.last_day >= months[0])


def _is_of_series(row: Mapping[str, str], series: str | None) -> bool:
    return series is None or fold(row["series"]) == fold(series)


def _place(
    store: Store, row: Mapping[str, str], spelt: dict[tuple[str, str], dict[str, str]], wanted: Mapping[str, str]
) -> dict[str, str]:
    """A row keeps the spelling that it was sent in."""
    if not wanted.keys() & {"operator", "point"}:
        return {}
    if (place := (row.get("operator", ""), row.get("point", ""))) not in spelt:
        spelt[place] = Selection(operator=place[0], point=place[1]).names(store)
    return spelt[place]


def read_row(access: LedgerAccess, table: str, key: str, shipper: str | None = None) -> dict[str, str]:
    """With a `shipper`, another's row is as good as none."""
    with access.reading() as store:
        found = not_withdrawn(store, table, store.records(table, keys=[own_name(key)]))
    if not found or shipper not in (None, found[0].row().get("shipper")):
        raise NotFound(f"no such row among the {table}", "Check the id. It may be withdrawn", column="id", value=key)
    return found[0].row() | {"run": str(found[0].run)}
