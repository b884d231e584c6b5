"""The ledger's months: listing them, closing them against change, and opening them again."""

from collections.abc import Sequence
from dataclasses import dataclass

from auction.errors import InputError, NotFound
from auction.market.gasdays import Month, span_of
from settlement.ledger import integrity
from settlement.ledger.manifests import Manifest
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.statement import Money, totals
from settlement.services import month_inputs, own_rules
from settlement.services.access import LedgerAccess, required_reason
from settlement.services.closed_months import CLOSED, REOPENED, closings
from settlement.services.doubts.unposted import unposted
from settlement.services.record_kinds import CLOSING, INVOICE, MONTH, TARIFF


@dataclass(frozen=True)
class MonthState:
    month: str
    status: str  # open or closed
    posted: Money
    invoices: int
    last_run: int | None  # that settled it
    sources: list[str]
    tariffs: list[str]  # the user's own that are in force for it


def list_months(access: LedgerAccess) -> list[MonthState]:
    with access.reading() as store:
        closed = closings(store)
        months = sorted({*map(Month.parse, (*store.distinct("month"), *closed)), *month_inputs.settled_months(store)})
        rules = own_rules.rules_for(store, months, store.next_run())
        return [
            MonthState(
                month=str(month),
                status="closed" if str(month) in closed else "open",
                posted=totals(store.entries(month=str(month))),
                invoices=len(store.records(INVOICE, ending=(month.last, month.last))),
                last_run=settled.run if (settled := store.latest(MONTH, str(month))) else None,
                sources=list(dict.fromkeys(each.name for each in month_inputs.sources_in_force(store, month))),
                tariffs=[each.key for each in rules.in_force(month) if each.kind == TARIFF],
            )
            for month in months
        ]


def close_months(access: LedgerAccess, months: Sequence[Month], reason: str = "") -> int | None:
    """The answer is the run, or None if they were all closed already."""
    access.require_ledger()
    with access.writing() as store:
        if not (months := [month for month in months if str(month) not in closings(store)]):
            return None
        manifest = Manifest(reason=reason)
        access.weigh([doubt for month in months for doubt in _unsettled(store, month)], manifest)
        records = [Record(CLOSING, str(month), CLOSED) for month in months]
        return store.append("close_month", span_of(months), manifest, months=span_of(months), records=records).id


def _unsettled(store: Store, month: Month) -> list[Doubt]:
    posted = store.entries(month=str(month))
    if not posted and not store.latest(MONTH, str(month)):
        raise NotFound(f"nothing is posted for {month}", "Check the month. `gascap months list` shows them")
    integrity.require_months_intact(store, [month], posted)
    return list(unposted(store, month))


def reopen_months(access: LedgerAccess, months: Sequence[Month], reason: str) -> int:
    manifest = Manifest(reason=required_reason(reason))
    access.require_ledger()
    with access.writing() as store:
        if not (closed := [month for month in months if str(month) in closings(store)]):
            raise InputError(f"{span_of(months)} is not closed", "`gascap months list` shows which are")
        records = [Record(CLOSING, str(month), REOPENED) for month in closed]
        return store.append("reopen_month", span_of(closed), manifest, months=span_of(closed), records=records).id
