"""The months that a change to what stands can reach, and that must therefore be tried first."""

from collections.abc import Iterable
from datetime import date

from auction.market.gasdays import Month
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.services.closed_months import closings
from settlement.services.ledger_rows import DAYS, SPANS
from settlement.services.month_inputs import settled_months
from settlement.services.record_kinds import CREDIT, INDEX_FILE, INDEX_ROWS, PARTY


def months_reached(store: Store, records: Iterable[Record], watched: Iterable[Month] = ()) -> list[Month]:
    """Those whose runs it could stop, and the closed or `watched` ones whose amounts it could move."""
    settled, found = set(settled_months(store)), set[Month]()
    guarded = {*map(Month.parse, closings(store)), *watched}
    for record in records:
        kind = record.kind.removeprefix("withdrawn ")
        if kind in ("bookings", *SPANS, *DAYS) and record.first_day:
            first, last = (Month.of(date.fromisoformat(day)) for day in (record.first_day, record.last_day))
            found |= {first} | settled.intersection(first.through(last))
            if kind == "transfers":
                found |= guarded.intersection(first.through(last))
            elif kind in ("interruptions", "curtailments"):  # a period's cap on refunds reaches its later months
                found |= guarded.intersection(first.through(first + 11))
            elif "contract" in record.row():  # a term reaches every month of its contract
                found |= guarded
        elif kind in (INDEX_ROWS, INDEX_FILE):  # a further value stops nothing
            found |= guarded
        elif kind not in (CREDIT, PARTY):
            found |= settled | guarded
    return sorted(found)
