"""A user's table while it is being checked."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from auction import limits
from auction.errors import Findings, InputError, Place
from auction.exact.column import Array, Mask
from auction.exact.labels import Groups, Labels
from auction.exact.rows import Rows

Typed = Callable[[str, int], str | None]


class Table:
    """Rows and their faults. A check skips the rows whose cells it needs are already refused, so that one
    mistake makes one message and every other mistake is still found."""

    def __init__(self, rows: Rows, typed: Typed, findings: Findings, *, every_fault: bool = False) -> None:
        self.rows = rows
        self.typed = typed  # (column, row) to the cell as the user wrote it
        self.findings = findings
        self._flawed: dict[str, Mask] = {}
        self._most = len(rows) if every_fault else limits.FAULTS_OF_A_KIND

    @staticmethod
    def stacked(tables: Sequence["Table"]) -> "Table":
        """Several files' tables as one. `origin` is the position of each row's table."""
        sizes = [len(table.rows) for table in tables]
        origin, starts = np.repeat(np.arange(len(tables)), sizes), np.cumsum([0, *sizes])
        rows = Rows.concat([table.rows for table in tables], *tables[0].rows.names())
        rows.origin = origin
        whole = Table(
            rows, lambda name, row: tables[origin[row]].typed(name, row - starts[origin[row]]), tables[0].findings
        )
        for column in {column for table in tables for column in table._flawed}:
            whole.skip(np.concatenate([table.flawed([column]) for table in tables]), column)
        return whole

    def flawed(self, columns: Iterable[str] | None = None) -> Mask:
        mask = np.zeros(len(self.rows), bool)
        for column in self._flawed if columns is None else columns:
            if column in self._flawed:
                mask |= self._flawed[column]
        return mask

    def skip(self, wrong: Mask, column: str) -> None:
        """Leave rows out without a message, because their fault is reported elsewhere."""
        if wrong.any():
            self._flawed[column] = self.flawed([column]) | wrong

    def report(self, wrong: Mask, column: str, error: Callable[[int], InputError]) -> None:
        rows = np.flatnonzero(wrong).tolist()
        for row in rows[: self._most]:
            fault = error(row).faults[0]
            name = fault.column or column
            value = self.typed(name, row)
            place: Place = {"file": self.rows.item("file", row), "row": self.rows.item("row", row)}
            self.findings.errors.append(InputError(fault.problem, fault.remedy, **place, column=name, value=value))
        if len(rows) > self._most:
            problem = f"{len(rows) - self._most:,} more rows have a fault in column {column}"
            self.findings.errors.append(InputError(problem, file=self.rows.item("file", rows[-1])))
        self.skip(wrong, column)

    def refuse(self, wrong: Mask, column: str, problem: str, remedy: str, *, needs: Iterable[str] = ()) -> None:
        if wrong.any():
            self.report(wrong & ~self.flawed([column, *needs]), column, lambda _: InputError(problem, remedy))

    def refuse_repeats(self, keys: Sequence[str], content: Sequence[str], noun: str) -> None:
        """A file may hold a key once. Another file may hold it again with the same content, which counts once."""
        repeated = self.rows.groups(*keys)
        if repeated.count == len(self.rows):
            return
        at = np.flatnonzero((np.bincount(repeated.ids)[repeated.ids] > 1) & ~self.flawed(keys))
        rows, sound = self.rows[at], ~self.flawed()

        def first_alike(*names: str) -> Array:
            groups, first = rows.groups(*keys, *names), np.arange(len(self.rows))
            first[at] = at[groups.first[groups.ids]]
            return first

        def place(row: int) -> str:
            return f"{self.rows.item('file', row)}, row {self.rows.item('row', row)}"

        def differs(row: int) -> InputError:
            name = next(n for n in content if self.rows.item(n, row) != self.rows.item(n, anywhere[row]))
            problem = f"{place(anywhere[row])} gives the same {noun} with another {name.removeprefix('has_')}"
            return InputError(problem, "Make them agree, or remove one")

        own, in_file, anywhere = np.arange(len(self.rows)), first_alike("origin"), first_alike()
        remedy = "Remove one, or tell them apart"
        self.report(in_file != own, keys[0], lambda r: InputError(f"repeats the {noun} of {place(in_file[r])}", remedy))
        self.report((in_file == own) & (first_alike(*content) != anywhere) & sound & sound[anywhere], keys[0], differs)
        self.skip(anywhere != own, keys[0])

    def skip_copies(self, *names: str) -> None:
        """Rows with no id: one that an earlier file holds too counts once."""
        if len(self.rows) and self.rows.origin[0] != self.rows.origin[-1]:
            groups = self.rows.groups(*names)
            self.skip(self.rows.origin != self.rows.origin[groups.first[groups.ids]], names[0])

    def derive(self, column: str, function: Callable[..., Any], *names: str, default: Any = None) -> Labels:
        """`function(*key)` once for each distinct key. Where it refuses, `column` is at fault."""
        skipped = self.flawed(names)
        groups = Groups(skipped, *self.rows.columns(*names))
        results, errors = [default] * groups.count, {}
        for group, first in enumerate(groups.first.tolist()):
            try:
                if not skipped[first]:
                    results[group] = function(*(self.rows.item(name, first) for name in names))
            except InputError as error:
                errors[group] = error
        if errors:
            self.report(np.isin(groups.ids, list(errors)), column, lambda row: errors[groups.ids[row]])
        self.skip(skipped, column)
        return Labels(groups.ids, results).merged()

    def sound(self) -> Rows:
        return self.rows[~self.flawed()]
