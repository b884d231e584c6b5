"""What an invoice says besides its items: its parties, its totals and its dates."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from pydantic import BaseModel

from auction.errors import Findings
from auction.exact.numbers import fixed
from auction.market.gasdays import DAY, Month
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents.items import Item
from settlement.documents.parties import Party
from settlement.documents.vat import HomeVat, Tax, taxes_on, total_of, vat_on

_USUAL_DUE_DAYS = 30


class Heading(BaseModel):
    number: str
    service: str  # that it is for, if that is invoiced apart
    corrects: str | None
    cancels: bool = False  # whether it takes back the whole document that it corrects
    reason: str = ""
    issued: str
    due: str
    seller: Party
    buyer: Party
    entries: list[int]  # of the ledger, that it bills


class Invoice(Heading):
    """All but its items, which only its documents hold."""

    kind: str
    month: str
    first: str
    last: str
    operator: str
    shipper: str
    currency: str
    taxes: list[Tax]
    net: str
    vat: str
    total: str
    home_vat: HomeVat | None = None


def draw_up(heading: Heading, items: Sequence[Item], earlier: Sequence[Invoice]) -> Invoice:
    """From one operator's items for one shipper and month, after the `earlier` documents of the same supply."""
    amounts = [(vat_on(item.line.charge, heading.buyer), item.amount) for item in items]
    return _with_totals(heading, items, taxes_on(amounts, [tax for each in earlier for tax in each.taxes]))


def draw_up_cancellation(heading: Heading, items: Sequence[Item], cancelled: Invoice) -> Invoice:
    """It takes back the very VAT that was stated, however that was rounded."""
    stated = {tax.rate: _opposite(tax.tax) for tax in cancelled.taxes}
    taxes = [tax.model_copy(update={"tax": stated[tax.rate]}) for tax in draw_up(heading, items, []).taxes]
    invoice = _with_totals(heading, items, taxes)
    if home := cancelled.home_vat:
        invoice.home_vat = home.model_copy(update={"vat": _opposite(home.vat)})
    return invoice


def _opposite(amount: str) -> str:
    return fixed(-Fraction(amount), 2)


def _with_totals(heading: Heading, items: Sequence[Item], taxes: list[Tax]) -> Invoice:
    net, vat = total_of(tax.base for tax in taxes), total_of(tax.tax for tax in taxes)
    line, month = items[0].line, Month.parse(items[0].line.month)
    return Invoice(
        **vars(heading),
        kind="credit note" if net + vat < 0 or (heading.cancels and net + vat == 0) else "invoice",
        month=line.month,
        first=str(month.first),
        last=str(month.last),
        operator=line.operator,
        shipper=line.shipper,
        currency=line.currency,
        taxes=taxes,
        net=fixed(net, 2),
        vat=fixed(vat, 2),
        total=fixed(net + vat, 2),
    )


def claim_day(month: Month, service: str) -> date:
    """A claim arises at the month's end, or with a separate service."""
    return date.fromisoformat(service[:10]) if service else month.last


def due_day(
    month: Month, service: str, issued: date, correcting: bool, terms: InvoiceTerms | None, findings: Findings
) -> date:
    """A correction's term runs from its issue."""
    days, claim = terms.due_days if terms else _USUAL_DUE_DAYS, claim_day(month, service)
    if correcting:
        return max(issued, claim) + DAY * days
    if terms and issued > claim + DAY * terms.issue_within_days:
        findings.warn(f"Invoices for {month} are issued after the {terms.issue_within_days} days of {terms.paragraph}.")
    if not service and month.number == 1 and days <= _USUAL_DUE_DAYS:
        return min(claim + DAY * days, (month + 1).last)  # January's is due on the last day of February
    return claim + DAY * days
