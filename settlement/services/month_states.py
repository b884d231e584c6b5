"""Each month's state and totals, and what is waiting to be done in it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, TypeVar, cast

from auction.exact.labels import Groups
from auction.exact.numbers import decimal
from auction.market.gasdays import Month, parse_months
from auction.pricing.rulebook import Layer
from settlement.ledger.store import Store
from settlement.model.lines import CHARGES, Entries, difference
from settlement.model.statement import Money, in_words, totals
from settlement.services import month_inputs, own_rules
from settlement.services.access import LedgerAccess
from settlement.services.closed_months import closings
from settlement.services.invoicing.bills import come_to_something, uninvoiced
from settlement.services.invoicing.issued import in_force, issued_for
from settlement.services.ledger_rows import DAYS, SPANS
from settlement.services.reach import months_reached
from settlement.services.record_kinds import MONTH, TARIFF
from settlement.services.selection import Selection
from settlement.services.trials import outcome

_STANDING_DATA = ("input", "tariffs", "indices", "undo")  # the kinds of run that change it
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


class _LastRun(NamedTuple):
    id: int
    hash: str


@dataclass(frozen=True)
class _Posted:
    by_charge: list[ChargeTotal]
    totals: Money
    not_invoiced: Money
    invoices: int
    sources: list[str]


def list_months(access: LedgerAccess, month: str | None = None) -> list[MonthState]:
    """Those that have entries, were settled, or have rows that wait for their first run."""
    wanted = Selection(month=month).months()
    with access.reading() as store:
        closed = closings(store).keys()
        settled = {record.key: record.run for record in store.records(MONTH, keys=wanted or None)}
        last = _last_runs(store, lambda name: not wanted or name in wanted, closed)
        months = sorted(name for name in {*last, *closed} if not wanted or name in wanted)
        rules, found = own_rules.rules_for(store, list(map(Month.parse, months)), store.next_run()), []
        for name in months:
            posted = _recalled(_posted, store, each := Month.parse(name), last.get(name))
            moved_since = name not in closed and name in last and last[name].id > settled.get(name, 0)
            unposted = _recalled(_unposted, store, each, last[name]) if moved_since else ""
            if name in settled or posted.totals or unposted:
                action, waiting = _next(unposted, posted.not_invoiced, name in closed)
                state = MonthState(
                    month=name,
                    status="closed" if name in closed else "open",
                    posted=posted.totals,
                    invoices=posted.invoices,
                    last_run=settled.get(name),
                    sources=posted.sources,
                    tariffs=[one.key for one in rules.in_force(each) if one.kind == TARIFF],
                    by_charge=posted.by_charge,
                    not_invoiced=posted.not_invoiced,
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


def _last_runs(store: Store, wanted: Callable[[str], bool], closed: Collection[str]) -> dict[str, _LastRun]:
    """For each wanted month, the last run that posted to it, invoiced it or may have moved its input."""
    last: dict[str, _LastRun] = {}
    for span, number, digest in store.last_by_span():
        last |= {str(month): _LastRun(number, digest) for month in parse_months(span) if wanted(str(month))}
    for name, number in store.last_by_first_month(("bookings", *DAYS, *SPANS)).items():
        if wanted(name) and name not in last:
            last[name] = _LastRun(number, store.run(number).hash)
    since = min((run.id for name, run in last.items() if name not in closed), default=None)
    pending = {Month.parse(name) for name in last if name not in closed}
    for run in store.runs(kinds=_STANDING_DATA, after=since, newest_first=True) if pending else ():
        if not (pending := {month for month in pending if last[str(month)].id < run.id}):
            break
        reached = () if run.months else months_reached(store, store.records_of(run.id), watched=pending)
        last |= {str(month): _LastRun(run.id, run.hash) for month in pending.intersection(reached)}
    return last


def _recalled(work: Callable[[Store, Month], _Result], store: Store, month: Month, last: _LastRun | None) -> _Result:
    if (found := _worked_out.get(key := (work, month, last and last.hash))) is None:
        if len(_worked_out) > _REMEMBERED:
            _worked_out.clear()
        found = _worked_out[key] = work(store, month)
    return cast(_Result, found)


def _posted(store: Store, month: Month) -> _Posted:
    entries, issued = store.entries(month=str(month)), issued_for(store, [month])
    waiting = uninvoiced(entries, in_force(issued))
    not_invoiced = totals(waiting[come_to_something(waiting)] if waiting else waiting)
    sources = list(dict.fromkeys(each.name for each in month_inputs.sources_in_force(store, month)))
    return _Posted(_by_charge(entries), totals(entries), not_invoiced, len(issued), sources)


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
