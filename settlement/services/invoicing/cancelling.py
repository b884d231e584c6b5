"""Cancelling a document in full, so that its entries can be invoiced again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from auction.errors import InputError
from auction.market.gasdays import Month
from settlement.documents.invoices import Heading, draw_up_cancellation, due_day
from settlement.ledger import integrity
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.statement import Entry, each_entry
from settlement.services.access import LedgerAccess, required_reason
from settlement.services.doubts.amounts import listed
from settlement.services.invoicing.batches import Batch, Invoiced, Issue, totals_of
from settlement.services.invoicing.bills import Bill, supply_of
from settlement.services.invoicing.issued import IssuedInvoice, cancellations, in_force, issued_for
from settlement.services.invoicing.itemising import itemise
from settlement.services.invoicing.parties import sides_of_cancellation
from settlement.services.invoicing.reading import record_of


def cancel_invoice(access: LedgerAccess, number: str, issue: Issue) -> Invoiced:
    """The later documents of its supply build on it, so they are cancelled too. Asked again, it issues nothing."""
    issue = replace(issue, reason=required_reason(issue.reason))
    with issue.opening(access) as store:
        batch, target = Batch(access, store, issue), _named(store, number)
        month = Month.parse(target.month)
        issued = [each for each in issued_for(store, [month]) if supply_of(each) == supply_of(target)]
        if done_by := cancellations(issued).get(target.number):
            done = batch.finish([month], [each for each in issued if each.number == done_by], [])
        else:
            chain = in_force(issued)
            _cancel_from(access, store, batch, issue, chain, chain.index(target))
            done = batch.finish([month], [], list(_others_go_too(chain, target)))
    return done.written_to(issue.out)


def _named(store: Store, number: str) -> IssuedInvoice:
    if (found := record_of(store, number).read(IssuedInvoice)).cancels:
        remedy = f"To bill it again, use `gascap invoice --month {found.month}`"
        raise InputError(f"{found.number} is itself the cancellation of {found.corrects}", remedy)
    if not found.taxes:
        raise InputError(f"{found.number} has no items, so there is nothing to cancel")
    return found


def _cancel_from(
    access: LedgerAccess, store: Store, batch: Batch, issue: Issue, chain: Sequence[IssuedInvoice], first: int
) -> None:
    """The latest goes first, so that each takes the supply back to where the one before it left it."""
    month, positions = Month.parse(chain[0].month), range(len(chain) - 1, first - 1, -1)
    batch.check_date(str(month), max(chain[first:], key=lambda each: each.issued))
    posted = store.entries(month=str(month), shipper=chain[0].shipper)
    integrity.require_months_intact(store, [month], posted)
    bills = [_bill_of(chain[position], chain[:position], each_entry(posted)) for position in positions]
    for position, found in zip(positions, itemise(store, posted, bills), strict=True):
        cancelled = chain[position]
        sides = sides_of_cancellation(cancelled, batch.parties)
        heading = Heading(
            number=batch.number(cancelled.operator, sides.seller),
            service=cancelled.service,
            corrects=cancelled.number,
            cancels=True,
            reason=issue.reason,
            issued=str(issue.issued),
            due=str(due_day(month, cancelled.service, issue.issued, True, found.terms, access.findings)),
            seller=sides.seller,
            buyer=sides.buyer,
            entries=[],
        )
        items = [item.reversed(issue.reason) for item in found.items]
        batch.add(draw_up_cancellation(heading, items, cancelled), items)


def _bill_of(invoice: IssuedInvoice, earlier: Sequence[IssuedInvoice], entries: Sequence[Entry]) -> Bill:
    """A document takes all of a line's entries that are not billed yet, so the earlier ones were billed before it."""
    own, last = set(invoice.entries), max(invoice.entries)
    billed = [each for each in entries if int(each.entry) not in own and int(each.entry) < last]
    return Bill(supply_of(invoice), [each for each in entries if int(each.entry) in own], billed, earlier)


def _others_go_too(chain: Sequence[IssuedInvoice], target: IssuedInvoice) -> Iterator[Doubt]:
    position = chain.index(target)
    if later := [each.number for each in chain[position + 1 :]]:
        text = f"{target.number} was corrected by {listed(later)}, which must be cancelled with it"
        yield Doubt.of("corrections_go_too", text, totals_of(chain), totals_of(chain[:position]))
