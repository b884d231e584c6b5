"""A user's table while it is being checked."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from auction.basics import limits
from auction.basics.errors import Findings, InputError
from auction.basics.exact import Mask
from auction.basics.labels import Groups, Labels
from auction.basics.rows import Rows


class Table:
    """Rows and their faults. A check skips the rows whose cells it needs are already refused, so that one
    mistake makes one message and every other mistake is still found."""

    def __init__(self, rows: Rows, typed: dict[str, Labels], findings: Findings, *, every_fault: bool) -> None:
        self.rows = rows
        self.typed = typed  # each column as the user wrote it
        self.findings = findings
        self._flawed: dict[str, Mask] = {}
        self._most = len(rows) if every_fault else limits.FAULTS_OF_A_KIND

    def flawed(self, columns: Iterable[str]) -> Mask:
        mask = np.zeros(len(self.rows), bool)
        for column in columns:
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
            value = self.typed[name].item(row) if name in self.typed else None
            place = {"file": self.rows.item("file", row), "row": self.rows.item("row", row)}
            self.findings.errors.append(InputError(fault.problem, fault.remedy, **place, column=name, value=value))
        if len(rows) > self._most:
            problem = f"{len(rows) - self._most:,} more rows have a fault in column {column}"
            self.findings.errors.append(InputError(problem, file=self.rows.item("file", rows[-1])))
        self.skip(wrong, column)

    def refuse(self, wrong: Mask, column: str, problem: str, remedy: str, *, needs: Iterable[str] = ()) -> None:
        if wrong.any():
            self.report(wrong & ~self.flawed([column, *needs]), column, lambda _: InputError(problem, remedy))

    def refuse_repeats(self, column: str, *others: str, noun: str) -> None:
        groups = self.rows.groups(column, *others)
        first = groups.first[groups.ids]

        def error(row: int) -> InputError:
            earlier = self.rows.item("row", first[row])
            return InputError(f"repeats the {noun} of row {earlier}", "Remove one, or tell them apart")

        self.report((first != np.arange(len(first))) & ~self.flawed([column, *others]), column, error)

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
        return self.rows[~self.flawed(self._flawed)]
