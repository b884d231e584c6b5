"""What is posted and not yet invoiced, sorted into the documents that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from auction.exact.column import Mask
from auction.exact.labels import Groups
from settlement.documents.invoices import Invoice
from settlement.model.lines import Entries
from settlement.model.statement import Entry, each_entry

Supply = tuple[str, str, str, str]  # a month, an operator, a shipper, and a service that is invoiced apart


@dataclass(frozen=True)
class Bill:
    """One document's entries, and what the same supply was billed before."""

    supply: Supply
    entries: list[Entry]
    billed: list[Entry]
    earlier: Sequence[Invoice]  # in force, oldest first


def supply_of(invoice: Invoice) -> Supply:
    return invoice.month, invoice.operator, invoice.shipper, invoice.service


def uninvoiced(posted: Entries, in_force: Sequence[Invoice]) -> Entries:
    return posted[~np.isin(posted.entry, [number for each in in_force for number in each.entries])]


def come_to_something(entries: Entries) -> Mask:
    """Changes that leave a charge's amount and quantity as they were need no document."""
    charges = Groups(
        entries.month, entries.operator, entries.shipper, entries.charge, entries.detail, entries.quantity_unit
    )
    return (charges.sums(entries.amount).nonzero() | charges.sums(entries.quantity).nonzero())[charges.ids]


def open_bills(posted: Entries, in_force: Sequence[Invoice], separate_services: bool) -> list[Bill]:
    """A service that was billed stays with its first document, whatever `separate_services` says now."""
    if not (fresh := uninvoiced(posted, in_force)) or not (counting := come_to_something(fresh)).any():
        return []
    earlier = dict[Supply, list[Invoice]]()
    for invoice in in_force:
        earlier.setdefault(supply_of(invoice), []).append(invoice)
    by_number = {int(each.entry): each for each in each_entry(posted[posted.rows_in(fresh) >= 0])}
    billed = {
        supply: [by_number[number] for each in own for number in each.entries if number in by_number]
        for supply, own in earlier.items()
    }
    home = {entry.key: supply for supply, entries in billed.items() for entry in entries}
    found, needed = dict[Supply, list[Entry]](), set[Supply]()
    for number, counts in zip(fresh.entry.tolist(), counting.tolist(), strict=True):
        entry = by_number[number]
        service = entry.detail if separate_services and entry.charge == "service" else ""
        supply = home.get(entry.key, (entry.month, entry.operator, entry.shipper, service))
        found.setdefault(supply, []).append(entry)
        needed |= {supply} if counts else set()
    return [Bill(supply, found[supply], billed.get(supply, []), earlier.get(supply, [])) for supply in sorted(needed)]
