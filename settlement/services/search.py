"""Finding an amount, a booking, a shipper, an auction, an invoice or a run by what a person types."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from auction.errors import InputError
from auction.market.names import own_name
from settlement.ledger.store import Store
from settlement.model.lines import added_up
from settlement.model.statement import each_entry, in_words
from settlement.services.access import LedgerAccess
from settlement.services.auction_states import KINDS
from settlement.services.invoicing.issued import IssuedInvoice
from settlement.services.record_kinds import INVOICE

MOST = 50  # of each kind
COLUMNS = ("kind", "id", "text")
_AMOUNT = re.compile(r"[-−]?([\d ,.'’]*?\d)(?:[.,](\d{1,2}))?\s*([A-Za-z]{3}|€|Kč)?")


@dataclass(frozen=True)
class Found:
    kind: str  # entry, booking, shipper, auction, invoice or run
    id: str
    text: str


def search(access: LedgerAccess, text: str, shipper: str | None = None) -> list[Found]:
    """A name is found by any part, in any case. An amount is found with either sign."""
    if not (text := own_name(text)):
        raise InputError("nothing to search for", "Give an amount, or a part of a name or number", column="text")
    with access.reading() as store:
        amount = _amount(text)
        kinds = (
            _invoices(store, text, amount, shipper),
            _auctions(store, text),
            _names(store, "booking", text, shipper),
            _names(store, "shipper", text, shipper),
            _amounts(store, amount, shipper) if amount else iter(()),
            _runs(store, text) if shipper is None else iter(()),
        )
        return [found for kind in kinds for found in islice(kind, MOST)]


def _amount(text: str) -> Decimal | None:
    found = _AMOUNT.fullmatch(text)
    return Decimal(f"{re.sub('[^0-9]', '', found[1]) or 0}.{found[2] or '':0<2}") if found else None


def _invoices(store: Store, text: str, amount: Decimal | None, shipper: str | None) -> Iterator[Found]:
    for record in store.records(INVOICE):
        if (named := text.casefold() in record.key.casefold()) or (amount and f"{amount:f}" in record.content):
            invoice = record.read(IssuedInvoice)
            sums = {abs(Decimal(each)) for each in (invoice.net, invoice.vat, invoice.total)}
            if (named or amount in sums) and shipper in (None, invoice.shipper):
                about = f"{invoice.kind} of {invoice.operator} to {invoice.shipper} for {invoice.month}"
                yield Found("invoice", invoice.number, f"{about}: {in_words({invoice.currency: invoice.total})}")


def _auctions(store: Store, text: str) -> Iterator[Found]:
    for name in store.subjects(KINDS):
        if text.casefold() in name.casefold():
            yield Found("auction", name, "")


def _names(store: Store, column: str, text: str, shipper: str | None) -> Iterator[Found]:
    return (Found(column, name, "") for name in store.containing(column, text, MOST, shipper=shipper))


def _amounts(store: Store, amount: Decimal, shipper: str | None) -> Iterator[Found]:
    """Entries of that amount, and the corrected lines that add up to it."""
    for entry in each_entry(store.entries(amount=[f"{amount:f}", f"-{amount:f}"], shipper=shipper, limit=MOST)):
        yield Found("entry", entry.entry, f"{entry.title}: {in_words({entry.currency: entry.amount})}")
    for month in store.corrected_months():
        lines = added_up(store.entries(month=month, shipper=shipper))
        alike = ~(lines.amount - Fraction(amount)).nonzero() | ~(lines.amount + Fraction(amount)).nonzero()
        for line in each_entry(lines[alike & (lines.count > 1)]):
            yield Found("entry", line.entry, f"{line.title}: {in_words({line.currency: line.amount})} as corrected")


def _runs(store: Store, text: str) -> Iterator[Found]:
    if (found := re.fullmatch(r"(?:run )?([0-9]{1,15})", text.lower())) and 0 < int(found[1]) < store.next_run():
        run = store.run(int(found[1]))
        yield Found("run", str(run.id), " ".join(filter(None, (run.kind, run.subject, run.months))))
