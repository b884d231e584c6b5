"""The documents that a ledger has issued, and the numbers of the next ones."""

from collections import Counter
from collections.abc import Sequence

from auction.errors import InputError
from auction.market.gasdays import Month
from settlement.documents.invoices import Invoice
from settlement.documents.parties import Party
from settlement.ledger.manifests import StoredFile
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.services.record_kinds import INVOICE


class IssuedInvoice(Invoice):
    files: list[StoredFile]

    def record(self) -> Record:
        return Record(INVOICE, self.number, canonical(self), self.operator, "", self.last)


def issued_for(store: Store, months: Sequence[Month]) -> list[IssuedInvoice]:
    """Oldest first."""
    return [record.read(IssuedInvoice) for record in store.records(INVOICE, ending=(months[0].last, months[-1].last))]


def cancellations(issued: Sequence[Invoice]) -> dict[str | None, str]:
    """From each cancelled document's number to that of its cancellation."""
    return {each.corrects: each.number for each in issued if each.cancels}


def in_force(issued: Sequence[IssuedInvoice]) -> list[IssuedInvoice]:
    """Those that bill something: not cancelled, no cancellations, and not the first release's empty ones."""
    cancelled = cancellations(issued)
    return [each for each in issued if each.taxes and not each.cancels and each.number not in cancelled]


class Numbers:
    """Each operator's run without gaps, because they are taken inside the writer's transaction."""

    def __init__(self, store: Store) -> None:
        self._store, self._counts, self._taken = store, Counter(store.count_by_contract(INVOICE)), set[str]()

    def next(self, operator: str, seller: Party) -> str:
        self._counts[operator] += 1
        number = f"{seller.prefix or operator.upper()}-{self._counts[operator]:06}"
        if number in self._taken or self._store.latest(INVOICE, number):
            raise seller.placed(InputError(f"{number} is another operator's", "Give each its own prefix"), "prefix")
        self._taken.add(number)
        return number
