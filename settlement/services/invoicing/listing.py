"""What was issued, and what is still to be invoiced."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from auction.exact.labels import Groups
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from auction.market.names import Vocabulary
from auction.pricing.quotes import argument
from settlement.documents.invoices import Invoice
from settlement.model.lines import Entries
from settlement.services.access import LedgerAccess
from settlement.services.invoicing.bills import come_to_something, uninvoiced
from settlement.services.invoicing.issued import cancellations, in_force, issued_for
from settlement.services.invoicing.issuing import Order


@dataclass(frozen=True, kw_only=True)
class Listed:
    number: str = ""
    kind: str = ""
    month: str
    operator: str
    shipper: str
    issued: str = ""
    due: str = ""
    net: Decimal
    vat: Decimal | None = None
    total: Decimal | None = None
    currency: str
    corrects: str | None = None
    status: str  # issued, cancelled, cancellation, draft or not invoiced


STATUSES = Vocabulary("status", dict.fromkeys(("issued", "cancelled", "cancellation", "not invoiced"), ()))
COLUMNS = tuple(Listed.__annotations__)
_COPIED = ("number", "kind", "month", "operator", "shipper", "issued", "due", "currency", "corrects")


def as_listed(invoices: Sequence[Invoice], *, drafts: bool = False) -> list[Listed]:
    cancelled = cancellations(invoices)

    def status(invoice: Invoice) -> str:
        return "cancellation" if invoice.cancels else "cancelled" if invoice.number in cancelled else "issued"

    return [
        Listed(
            **{name: getattr(each, name) for name in _COPIED},
            net=Decimal(each.net),
            vat=Decimal(each.vat),
            total=Decimal(each.total),
            status="draft" if drafts else status(each),
        )
        for each in invoices
    ]


def list_invoices(access: LedgerAccess, order: Order, status: str | None = None) -> list[Listed]:
    """Of every month, if the order names none."""
    found, status = list[Listed](), status and argument("status", STATUSES, status)
    with access.reading() as store:
        for month in order.months or map(Month.parse, store.distinct("month")):
            issued = issued_for(store, [month])
            found += as_listed(issued)
            if status in (None, "not invoiced"):
                found += _waiting(uninvoiced(store.entries(month=str(month)), in_force(issued)))
    return [each for each in found if order.wants(each.operator, each.shipper) and status in (None, each.status)]


def _waiting(entries: Entries) -> Iterator[Listed]:
    if not entries or not (entries := entries[come_to_something(entries)]):
        return
    supplies = Groups(entries.operator, entries.shipper)
    nets, firsts = supplies.sums(entries.amount), entries[supplies.first]
    for row in sorted(range(len(firsts)), key=lambda row: (firsts.operator.item(row), firsts.shipper.item(row))):
        yield Listed(
            month=firsts.month.item(row),
            operator=firsts.operator.item(row),
            shipper=firsts.shipper.item(row),
            net=decimal(nets.item(row), 2),
            currency=firsts.currency.item(row),
            status="not invoiced",
        )
