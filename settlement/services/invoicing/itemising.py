"""A bill's items, from the runs that posted its entries."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from auction.errors import InputError
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer, Rulebook
from auction.tariffs.catalogue import Catalogue, Operator
from auction.tariffs.schema.common import InvoiceTerms
from settlement.documents.items import Figures, Item
from settlement.ledger.store import Store
from settlement.model.lines import Entries, added_up
from settlement.model.statement import Entry, each_line
from settlement.services.diff.amounts import causes_between
from settlement.services.diff.causes import for_shipper
from settlement.services.explaining import derivations
from settlement.services.invoicing.bills import Bill
from settlement.services.recomputing import layers_behind

Key = tuple[str, ...]


@dataclass(frozen=True)
class Itemised:
    items: list[Item]
    terms: InvoiceTerms | None


@dataclass(frozen=True)
class _Moved:
    was: Figures
    change: Figures
    described_by: Entry  # its latest, or its last billed one if the line no longer arises


def itemise(store: Store, posted: Entries, bills: Sequence[Bill]) -> list[Itemised]:
    """`posted` holds the entries of all the bills. Each run behind them is recomputed once."""
    moved = list(map(_moved_lines, bills))
    wanted = _among(posted, (each.described_by for lines in moved for each in lines))
    derived, operators, found = {each.line.entry: each for each in derivations(store, wanted)}, _Operators(store), []
    for lines in moved:
        items = []
        for each in lines:
            entry, explained = each.described_by, derived[each.described_by.entry]
            point = _printed_name(operators.of(entry), entry)
            item = Item(entry, explained.particulars, point, each.was, each.change)
            items.append(replace(item, steps=explained.calculation) if item.now else item)
        first = lines[0].described_by if lines else None
        found.append(Itemised(items, operators.of(first).nearest(_last_day(first)).invoice if first else None))
    return found


def _by_line(entries: Iterable[Entry]) -> dict[Key, list[Entry]]:
    lines = dict[Key, list[Entry]]()
    for entry in sorted(entries, key=lambda each: (each.key, int(each.entry))):
        lines.setdefault(entry.key, []).append(entry)
    return lines


def _moved_lines(bill: Bill) -> list[_Moved]:
    billed, found = _by_line(bill.billed), []
    for key, own in _by_line(bill.entries).items():
        if change := Figures.of(own):
            was = Figures.of(billed.get(key, []))
            found.append(_Moved(was, change, own[-1] if Figures.of([was, change]) else billed[key][-1]))
    return found


def _among(posted: Entries, entries: Iterable[Entry]) -> Entries:
    return posted[np.isin(posted.entry, [int(each.entry) for each in entries])]


def _last_day(entry: Entry) -> date:
    return Month.parse(entry.month).last


class _Operators:
    """Each entry's operator, under the tariffs that its run stored."""

    def __init__(self, store: Store) -> None:
        self._store, self._tariffs = store, dict[tuple[str, str], Catalogue]()

    def of(self, entry: Entry) -> Operator:
        if (key := (entry.run, entry.month)) not in self._tariffs:
            layers = layers_behind(self._store, self._store.run(int(entry.run)), entry.month)
            self._tariffs[key] = Rulebook.of(*(Layer(self._store.files.layer(each).tariffs) for each in layers)).tariffs
        return self._tariffs[key].operator(entry.operator)


def _printed_name(operator: Operator, entry: Entry) -> str:
    decisions = operator.nearest(_last_day(entry)), *reversed(operator.decisions)
    return next((each.points[entry.point].name for each in decisions if entry.point in each.points), entry.point)


def causes_of(store: Store, posted: Entries, bills: Sequence[Bill]) -> dict[Key, str]:
    """Why each line of a correction moved, in words for its shipper. Bills of the same runs are worked out together."""
    alike, found = dict[tuple[str, int, int], list[Entry]](), dict[Key, str]()
    for bill in bills:
        if bill.earlier:
            runs = [int(entry.run) for entry in bill.entries]
            alike.setdefault((bill.supply[0], min(runs) - 1, max(runs)), []).extend(bill.entries)
    for (month, earlier, later), entries in alike.items():
        lines = added_up(_among(posted, entries))
        with suppress(InputError):  # a month that only an auction posted to may not be settleable yet
            causes = causes_between(store, Month.parse(month), earlier, later, lines)
            found |= {line.key: for_shipper(own) for line, own in zip(each_line(lines), causes, strict=True)}
    return found
