"""Which months are closed, and the refusal of whatever would change one."""

from collections.abc import Iterable

from auction.errors import Conflict
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.lines import Amounts
from settlement.model.statement import in_words, totals
from settlement.services.record_kinds import CLOSING

CLOSED, REOPENED = '{"closed":true}', '{"closed":false}'


def closings(store: Store) -> dict[str, Record]:
    """By month, for those that are closed now."""
    latest = {record.key: record for record in store.records(CLOSING)}
    return {month: record for month, record in latest.items() if record.content == CLOSED}


def refuse_closed(store: Store, months: Iterable[object], what: str) -> None:
    closed = closings(store)
    if month := min(closed.keys() & set(map(str, months)), default=None):
        remedy = f"Nothing was written. `gascap months reopen {month} --reason TEXT` opens it"
        raise Conflict(f"{month} was closed by run {closed[month].run}, and {what}", remedy)


def refuse_changes_to_closed(store: Store, changes: Amounts) -> None:
    if closed := changes[changes.month.among(*closings(store))]:
        month = min(closed.month.used().values)
        refuse_closed(store, [month], f"this would move it by {in_words(totals(closed[closed.month.among(month)]))}")
