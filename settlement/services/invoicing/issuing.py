"""Invoicing months: a document for each supply with entries that none covers yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from auction import progress
from auction.errors import Findings, InputError
from auction.market.gasdays import Month, span_of
from auction.market.names import fold, own_name
from auction.pricing.rulebook import Layer
from auction.tariffs.marks import PUBLISHED, caution, weakest
from settlement.documents.invoices import Heading, draw_up, due_day
from settlement.documents.items import Item
from settlement.ledger import integrity
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Entries
from settlement.services.access import LedgerAccess
from settlement.services.doubts.unposted import unposted
from settlement.services.invoicing.batches import Batch, Invoiced, Issue
from settlement.services.invoicing.bills import Bill, open_bills
from settlement.services.invoicing.exchange import Exchange
from settlement.services.invoicing.issued import in_force, issued_for
from settlement.services.invoicing.itemising import Itemised, Key, causes_of, itemise
from settlement.services.invoicing.parties import Sides, sides_of
from settlement.services.selection import Selection

_NO_CAUSE_KNOWN = "the month was settled again"


@dataclass(frozen=True)
class Order:
    """What is to be invoiced."""

    months: Sequence[Month]
    operator: str | None = None
    shipper: str | None = None
    separate_services: bool = False
    given: Layer = field(default_factory=Layer)  # for its exchange rates

    def wants_operator(self, operator: str) -> bool:
        return fold(self.operator or operator) == fold(operator)

    def wants(self, operator: str, shipper: str) -> bool:
        return self.wants_operator(operator) and own_name(self.shipper or shipper) == shipper


def invoice(access: LedgerAccess, order: Order, issue: Issue) -> Invoiced:
    """The answer also holds the months' earlier documents."""
    with issue.opening(access) as store:
        batch, posted = Batch(access, store, issue), _posted(store, order)
        issued = [each for each in issued_for(store, order.months) if order.wants(each.operator, each.shipper)]
        bills = open_bills(posted, in_force(issued), order.separate_services)
        sides = _checked(bills, batch, access.findings)
        causes, exchange = causes_of(store, posted, bills), Exchange(store, order.given, access.findings)
        itemised = itemise(store, posted, bills)
        for bill, own, found in zip(bills, sides, itemised, strict=True):
            month, operator, shipper, service = bill.supply
            progress.report(f"Invoicing {shipper}")
            due = due_day(Month.parse(month), service, issue.issued, bool(bill.earlier), found.terms, access.findings)
            heading = Heading(
                number=batch.number(operator, own.seller),
                service=service,
                corrects=_corrected(bill),
                reason=issue.reason if bill.earlier else "",
                issued=str(issue.issued),
                due=str(due),
                seller=own.seller,
                buyer=own.buyer,
                entries=[int(entry.entry) for entry in bill.entries],
            )
            items = [_with_why(item, causes, issue.reason) for item in found.items] if bill.earlier else found.items
            drawn = draw_up(heading, items, bill.earlier)
            drawn.home_vat = exchange.home_vat(drawn, bill.earlier)
            batch.add(drawn, items)
        done = batch.finish(order.months, issued, [*_doubts(store, bills), *_unconfirmed(bills, itemised)])
    return done.written_to(issue.out)


def _posted(store: Store, order: Order) -> Entries:
    posted = Selection(month=(months := span_of(order.months)), shipper=order.shipper).entries(store)
    integrity.require_months_intact(store, order.months, posted)
    if not (posted := posted[posted.operator.test(order.wants_operator)]):
        raise InputError(f"the ledger has no such entries for {months}", "Post them with `gascap settle`")
    return posted


def _checked(bills: Sequence[Bill], batch: Batch, findings: Findings) -> list[Sides]:
    """Every bill's parties and date, so that one attempt names all the faults."""
    sides = []
    for bill in bills:
        with findings.gathering():
            batch.check_date(bill.supply[0], bill.earlier[-1] if bill.earlier else None)
        with findings.gathering():
            sides.append(sides_of(bill, batch.parties, findings))
    findings.raise_any()
    return sides


def _corrected(bill: Bill) -> str | None:
    """The latest document with an entry that the bill corrects, else the supply's latest."""
    corrects = {int(entry.corrects or 0) for entry in bill.entries}
    found = [each for each in bill.earlier if corrects.intersection(each.entries)] or bill.earlier
    return found[-1].number if found else None


def _with_why(item: Item, causes: dict[Key, str], reason: str) -> Item:
    why = "; ".join(filter(None, (reason.rstrip("."), causes.get(item.line.key))))
    return replace(item, why=why or _NO_CAUSE_KNOWN)


def _doubts(store: Store, bills: Sequence[Bill]) -> Iterator[Doubt]:
    for month in dict.fromkeys(bill.supply[0] for bill in bills):
        yield from unposted(store, Month.parse(month), [bill.supply[2] for bill in bills if bill.supply[0] == month])
    for bill in bills:
        if other := next((each for each in bill.earlier if _vat_of(each) != _vat_of(bill.earlier[0])), None):
            text = f"{other.number} has another VAT treatment than {bill.earlier[0].number}, which it corrects"
            yield Doubt.of("vat_differs", f"{text}. `gascap invoices cancel {other.number}` takes it back", {}, {})


def _unconfirmed(bills: Sequence[Bill], itemised: Sequence[Itemised]) -> Iterator[Doubt]:
    for bill, found in zip(bills, itemised, strict=True):
        if (basis := weakest(*(item.particulars.basis for item in found.items if item.now))) != PUBLISHED:
            text = caution(f"The invoice of {bill.supply[1]} to {bill.supply[2]}", basis)
            yield Doubt.of("figure_unconfirmed", text.removesuffix("."), {}, {})


def _vat_of(heading: Heading) -> tuple[str, str]:
    return heading.buyer.vat, heading.buyer.vat_rate
