"""What is owed: each line as its entries leave it, with the totals."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from auction.exact.labels import Groups
from auction.exact.numbers import decimal
from settlement.model.lines import COLUMNS, Amounts, PostedLines, added_up, in_order
from settlement.model.statement import Money, totals
from settlement.services.access import LedgerAccess
from settlement.services.selection import Selection

LINE_COLUMNS = (*COLUMNS, "detail", "entry", "count")


@dataclass(frozen=True)
class Total:
    shipper: str
    operator: str
    currency: str
    amount: Decimal


@dataclass(frozen=True)
class Owed:
    lines: PostedLines  # without those that came to nothing
    totals: list[Total]
    by_currency: Money

    def page(self, after: int, limit: int) -> PostedLines:
        return self.lines[np.arange(min(after, len(self.lines)), min(after + limit, len(self.lines)))]


def read_statement(access: LedgerAccess, wanted: Selection) -> Owed:
    with access.reading() as store:
        lines = added_up(wanted.entries(store))
    lines = in_order(lines[lines.amount.nonzero() | lines.quantity.nonzero()])
    return Owed(lines, _totals(lines), totals(lines))


def _totals(lines: Amounts) -> list[Total]:
    groups = Groups(lines.shipper, lines.operator, lines.currency)
    sums, firsts = groups.sums(lines.amount), lines[groups.first]
    found = (
        Total(firsts.shipper.item(n), firsts.operator.item(n), firsts.currency.item(n), decimal(sums.item(n), 2))
        for n in range(groups.count)
    )
    return sorted(found, key=lambda each: (each.shipper, each.operator, each.currency))


def posted_months(access: LedgerAccess, shipper: str | None = None) -> list[str]:
    with access.reading() as store:
        return store.distinct("month", shipper=shipper)
