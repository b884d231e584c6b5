"""One operator's month: what every charge works from."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from auction.errors import Findings, InputError
from auction.exact.derivation import Trace
from auction.exact.labels import Labels
from auction.exact.rows import Rows
from auction.exact.spans import day_counts
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.tariffs.catalogue import Operator

NOTHING = Rows(0)


class Case:
    def __init__(
        self,
        month: Month,
        operator: Operator,
        tables: Mapping[str, Rows],
        indices: Indices,
        findings: Findings,
        price: Callable[["Case"], Rows],
    ) -> None:
        self.month, self.operator, self.indices, self.warn = month, operator, indices, findings.warn
        self.first, self.last = np.datetime64(month.first), np.datetime64(month.last)
        self._tables, self._price = tables, price
        self._shared: dict[object, Rows | InputError] = {}

    def table(self, name: str) -> Rows:
        """The operator's rows of any date. Test it before using a column: an empty table has none."""
        return self._tables.get(name, NOTHING).copy()

    def dated(self, name: str, column: str = "gas_day") -> Rows:
        """The rows dated in the month."""
        rows = self.table(name)
        return rows[(getattr(rows, column) >= self.first) & (getattr(rows, column) <= self.last)] if rows else rows

    def running(self, name: str) -> Rows:
        """The rows whose `start` to `end` touches the month, with their `first` and `last` day and `days` in it."""
        if not (rows := self.table(name)):
            return rows
        rows = rows[(rows.start <= self.last) & (rows.end >= self.first)]
        rows.first, rows.last = np.maximum(rows.start, self.first), np.minimum(rows.end, self.last)
        rows.days = day_counts(rows.first, rows.last)
        return rows

    def shared(self, build: Callable[["Case"], Rows]) -> Rows:
        """What several charges need, built once. Each gets a copy to add its own columns and steps to."""
        if build not in self._shared:
            try:
                self._shared[build] = build(self)
            except InputError as error:
                self._shared[build] = error
        if isinstance(found := self._shared[build], InputError):
            raise found
        return found.copy()

    def priced(self) -> Rows:
        """The month's bookings, each with its `decision`, its capacity as the tariff counts it (`priced`), and
        the exact capacity amounts `before` the month, since instalments last restarted, and `within` it."""
        return self.shared(self._price)

    def deciding(self, rows: Rows, column: str = "gas_day") -> Labels:
        """The decision that covers each row's day."""

        def covering(day: Any, trace: Trace) -> Any:
            return self.operator.covering(day)

        return rows.each(covering, column, column=column)


def cited(rows: Rows, section: str) -> Labels:
    """Each row's paragraph, from its `decision`."""
    labels: Labels = rows.decision.map(lambda decision: decision.cite(section))
    return labels


def having(rows: Rows, section: str) -> Rows:
    """The rows whose decision has a charge that follows from other input, and is simply absent otherwise."""
    return rows[rows.decision.test(lambda decision: getattr(decision, section))] if rows else rows


def require(rows: Rows, section: str) -> None:
    """For input that exists only to be charged: a decision without that charge is an error."""
    rows.each(lambda decision, trace: bool(decision.require(section)), "decision")
