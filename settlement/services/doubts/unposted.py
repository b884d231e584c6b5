"""The doubt about a month that is closed or invoiced while its next settlement would move it."""

from collections.abc import Iterator, Sequence

from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import difference
from settlement.model.statement import totals
from settlement.revisions.corrections import REVISION
from settlement.services.doubts.amounts import Movement
from settlement.services.record_kinds import MONTH
from settlement.services.trials import outcome

_MAY_MOVE_IT = ("input", "tariffs", "indices", "close", "cancel", "undo")


def unposted(store: Store, month: Month, shippers: Sequence[str] | None = None) -> Iterator[Doubt]:
    if _is_up_to_date(store, month):
        return
    posted, now = store.entries(month=str(month)), outcome(store, month, store.next_run(), Layer())
    if now.errors:
        text = f"{month} cannot be settled as it stands: {now.errors[0].faults[0].problem}"
        yield Doubt.of("month_unsettled", text, totals(posted), totals(posted))
    elif (changes := difference(now.lines, posted)) and (shippers is None or changes.shipper.among(*shippers).any()):
        text = f"{month} has changes that are not posted yet. `gascap settle --month {month}` posts them"
        yield Movement(posted, now.lines).doubt("month_unsettled", text, shippers)


def _is_up_to_date(store: Store, month: Month) -> bool:
    """Where that is plain without settling it."""
    settled = store.latest(MONTH, str(month))
    if not settled or store.runs(kinds=_MAY_MOVE_IT, after=settled.run, limit=1):
        return False
    return store.run(settled.run).revision == REVISION
