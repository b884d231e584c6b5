"""Each month's state and totals, and what is waiting to be done in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar, cast

from auction.exact.labels import Groups
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.model.lines import CHARGES, Entries, difference
from settlement.model.statement import Money, in_words, totals
from settlement.services import month_inputs, own_rules
from settlement.services.access import LedgerAccess
from settlement.services.closed_months import closings
from settlement.services.invoicing.bills import come_to_something, uninvoiced
from settlement.services.invoicing.issued import in_force, issued_for
from settlement.services.reach import months_reached
from settlement.services.record_kinds import INVOICE, MONTH, TARIFF
from settlement.services.selection import Selection
from settlement.services.trials import outcome

_REMEMBERED = 4_000
_Result = TypeVar("_Result")
_worked_out: dict[tuple[object, ...], object] = {}  # under the hash of the last run that bears on it


@dataclass(frozen=True)
class ChargeTotal:
    charge: str
    currency: str
    amount: Decimal


@dataclass(frozen=True)
class MonthState:
    month: str
    status: str  # open or closed
    posted: Money
    invoices: int
    last_run: int | None  # that settled it
    sources: list[str]
    tariffs: list[str]  # the user's own that are in force for it
    by_charge: list[ChargeTotal]
    not_invoiced: Money
    next: str  # settle, invoice, close or nothing
    waiting: str  # the same in words


def list_months(access: LedgerAccess, month: str | None = None) -> list[MonthState]:
    """Those that have entries, were settled, or have rows that wait for their first run."""
    wanted = Selection(month=month).months()
    with access.reading() as store:
        closed, last = closings(store), _last_runs(store)
        months = sorted(each for each in {*last, *map(Month.parse, closed)} if not wanted or str(each) in wanted)
        rules, found = own_rules.rules_for(store, months, store.next_run()), []
        for each in months:
            settled = store.latest(MONTH, str(each))
            by_charge, posted, not_invoiced = _recalled(_amounts, store, each, last.get(each))
            moved_since = str(each) not in closed and each in last and (not settled or last[each].id > settled.run)
            unposted = _recalled(_unposted, store, each, last[each]) if moved_since else ""
            if settled or posted or unposted:
                action, waiting = _next(unposted, not_invoiced, str(each) in closed)
                state = MonthState(
                    month=str(each),
                    status="closed" if str(each) in closed else "open",
                    posted=posted,
                    invoices=len(store.records(INVOICE, ending=(each.last, each.last))),
                    last_run=settled.run if settled else None,
                    sources=list(dict.fromkeys(one.name for one in month_inputs.sources_in_force(store, each))),
                    tariffs=[one.key for one in rules.in_force(each) if one.kind == TARIFF],
                    by_charge=by_charge,
                    not_invoiced=not_invoiced,
                    next=action,
                    waiting=waiting,
                )
                found.append(state)
        return found


def _next(unposted: str, not_invoiced: Money, closed: bool) -> tuple[str, str]:
    if unposted:
        return "settle", unposted
    if not_invoiced:
        return "invoice", f"Not invoiced: {in_words(not_invoiced)}."
    return ("nothing", "") if closed else ("close", "All is invoiced, so it can be closed.")


def _last_runs(store: Store) -> dict[Month, StoredRun]:
    """For each month, the last run that posted to it, invoiced it or may have moved its input."""
    last: dict[Month, StoredRun] = {}
    for run in store.runs():
        months: Sequence[Month] = (
            Month.parse(run.months[:7]).through(Month.parse(run.months[-7:])) if run.months else []
        )
        if run.kind in ("input", "tariffs", "indices") or (run.kind == "undo" and not months):
            months = months_reached(store, store.records_of(run.id), watched=list(last))
        last |= dict.fromkeys(months, run)
    return last


def _recalled(work: Callable[[Store, Month], _Result], store: Store, month: Month, last: StoredRun | None) -> _Result:
    if (found := _worked_out.get(key := (work, month, last and last.hash))) is None:
        if len(_worked_out) > _REMEMBERED:
            _worked_out.clear()
        found = _worked_out[key] = work(store, month)
    return cast(_Result, found)


def _amounts(store: Store, month: Month) -> tuple[list[ChargeTotal], Money, Money]:
    posted = store.entries(month=str(month))
    waiting = uninvoiced(posted, in_force(issued_for(store, [month])))
    return _by_charge(posted), totals(posted), totals(waiting[come_to_something(waiting)] if waiting else waiting)


def _by_charge(posted: Entries) -> list[ChargeTotal]:
    groups = Groups(posted.charge, posted.currency)
    sums, firsts = groups.sums(posted.amount), posted[groups.first]
    found = (
        ChargeTotal(firsts.charge.item(n), firsts.currency.item(n), decimal(sums.item(n), 2))
        for n in range(groups.count)
    )
    return sorted((each for each in found if each.amount), key=lambda e: (e.currency, CHARGES.names.index(e.charge)))


def _unposted(store: Store, month: Month) -> str:
    if (now := outcome(store, month, store.next_run(), Layer())).errors:
        return f"It cannot be settled as it stands: {now.errors[0].faults[0].problem}."
    changes = difference(now.lines, store.entries(month=str(month)))
    return f"Its next settlement would move it by {in_words(totals(changes))}." if changes else ""
