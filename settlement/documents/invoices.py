"""What an invoice says: its items, its VAT and its dates."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from pydantic import BaseModel

from auction.errors import Findings
from auction.exact.derivation import Step
from auction.exact.numbers import decimal, fixed, rounded
from auction.market.gasdays import DAY, Month
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents.parties import VAT, Party
from settlement.model.statement import ExplainedEntry, Line

_USUAL_DUE_DAYS = 30


class Vat(BaseModel, frozen=True):
    category: str
    rate: str
    reason: str


class Tax(Vat, frozen=True):
    base: str
    tax: str


_INTEREST_VAT = Vat(category="E", rate="0", reason="Default interest is no consideration for a supply")


@dataclass(frozen=True)
class Item:
    """One line's entries added up, with the derivation of the latest."""

    line: Line
    description: str
    vat: Vat
    steps: tuple[Step, ...]


class Heading(BaseModel):
    number: str
    service: str  # that it is for, if that is invoiced apart
    corrects: str | None
    issued: str
    due: str


class Invoice(Heading):
    """All but its items, which only its documents hold."""

    kind: str
    month: str
    first: str
    last: str
    operator: str
    shipper: str
    currency: str
    seller: Party
    buyer: Party
    taxes: list[Tax]
    net: str
    vat: str
    total: str
    entries: list[int]


def draw_up(
    entries: Sequence[ExplainedEntry], heading: Heading, seller: Party, buyer: Party
) -> tuple[Invoice, list[Item]]:
    """From one operator's entries for one shipper and month."""
    by_line = groupby(sorted(entries, key=lambda each: each.line.key), lambda each: each.line.key)
    items = [item for _, own in by_line if (item := _item(list(own), buyer)).line.amount or item.line.quantity]
    taxes, line = _taxes(items), entries[0].line
    net, vat, month = _sum(tax.base for tax in taxes), _sum(tax.tax for tax in taxes), Month.parse(line.month)
    invoice = Invoice(
        **vars(heading),
        kind="credit note" if net + vat < 0 else "invoice",
        month=line.month,
        first=str(month.first),
        last=str(month.last),
        operator=line.operator,
        shipper=line.shipper,
        currency=line.currency,
        seller=seller,
        buyer=buyer,
        taxes=taxes,
        net=fixed(net, 2),
        vat=fixed(vat, 2),
        total=fixed(net + vat, 2),
        entries=[int(each.line.entry) for each in entries],
    )
    return invoice, items


def _sum(amounts: Iterable[str | Decimal]) -> Fraction:
    return sum(map(Fraction, amounts), Fraction(0))


def _item(entries: list[ExplainedEntry], buyer: Party) -> Item:
    lines, latest = [each.line for each in entries], entries[-1]
    amount, quantity = (
        decimal(_sum(each.amount for each in lines), 2),
        decimal(_sum(each.quantity for each in lines), 3),
    )
    steps = latest.steps
    if len(lines) > 1:
        parts = " + ".join(f"{each.amount} (entry {each.entry})" for each in lines)
        steps += (Step("On this document", str(amount), latest.line.currency, parts),)
    category, reason = VAT[buyer.vat]
    vat = Vat(category=category, rate=buyer.vat_rate, reason=reason and (buyer.vat_reason or reason))
    line = replace(latest.line, amount=amount, quantity=quantity)
    return Item(
        line, _description(line, latest.product), _INTEREST_VAT if line.charge == "default_interest" else vat, steps
    )


def _description(line: Line, product: str) -> str:
    """Article 43(2) of the Slovenian act wants capacity shown by direction and by type of product."""
    parts = (
        f"{line.direction} {line.charge}".strip().replace("_", " ").capitalize(),
        product and f"{product.replace('_', '-')} product",
        f"{line.point} {line.site}".strip(),
        line.booking and f"booking {line.booking}",
        line.detail,
    )
    return ", ".join(filter(None, parts))


def _taxes(items: Sequence[Item]) -> list[Tax]:
    """VAT is worked out once for each category and rate, on the sum of its items."""
    alike: dict[tuple[str, str], list[Item]] = {}
    for item in items:
        alike.setdefault((item.vat.category, item.vat.rate), []).append(item)
    taxes = []
    for (_, rate), own in alike.items():
        base = _sum(item.line.amount for item in own)
        taxes.append(
            Tax(**vars(own[0].vat), base=fixed(base, 2), tax=fixed(rounded(base * Fraction(rate) / 100, 2), 2))
        )
    return taxes


def due_day(
    month: Month, service: str, issued: date, correcting: bool, terms: InvoiceTerms | None, findings: Findings
) -> date:
    """A claim arises at the month's end, or with a separate service. A correction's term runs from its issue."""
    days = terms.due_days if terms else _USUAL_DUE_DAYS
    claim = date.fromisoformat(service[:10]) if service else month.last
    if correcting:
        return max(issued, claim) + DAY * days
    if terms and issued > claim + DAY * terms.issue_within_days:
        findings.warn(f"Invoices for {month} are issued after the {terms.issue_within_days} days of {terms.paragraph}.")
    if not service and month.number == 1 and days <= _USUAL_DUE_DAYS:
        return min(claim + DAY * days, (month + 1).last)  # January's is due on the last day of February
    return claim + DAY * days
