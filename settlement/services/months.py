"""Closing months against change, and opening them again."""

from collections.abc import Sequence

from auction.errors import InputError, NotFound
from auction.market.gasdays import Month, span_of
from settlement.ledger import integrity
from settlement.ledger.manifests import Manifest
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.services.access import LedgerAccess, required_reason
from settlement.services.closed_months import CLOSED, REOPENED, closings
from settlement.services.doubts.unposted import unposted
from settlement.services.record_kinds import CLOSING, MONTH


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
