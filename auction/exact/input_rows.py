"""Rows that came from a user's file, so that a fault can name its place."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from auction import limits
from auction.errors import Findings, InputError, Place, Unpriceable
from auction.exact.column import Integers, Mask
from auction.exact.derivation import SILENT, Recorder, shown
from auction.exact.labels import Column, Groups, Labels, Names
from auction.exact.rows import Rows

Result = TypeVar("Result")


class InputRows(Rows):
    file: Names
    row: Integers
    sent_as: Names  # what its sender calls a row that came in no file
    origin: Integers  # which of the sheets that were read together

    def place(self, row: int) -> Place:
        name = self.sent_as.item(row)
        return {"file": name or self.file.item(row), "row": None if name else self.row.item(row)}

    def where(self, row: int, separator: str = ", ") -> str:
        return self.sent_as.item(row) or f"{self.file.item(row)}{separator}row {self.row[row]}"

    def each(self, function: Callable[..., Result], *columns: Column, blame: Column | None = None) -> Labels[Result]:
        """`function(*cells)` once for each distinct set of cells. Its faults are placed in the column to `blame`."""
        return self.unwatched().traced(lambda *cells: function(*cells[:-1]), *columns, blame=self._name_of(blame))

    def traced(
        self, formula: Callable[..., Result], *columns: Column, blame: Column | str | None = None
    ) -> Labels[Result]:
        """As `each`, for a formula whose last argument is its trace. The steps go to the rows."""
        groups, errors = Groups(*columns), dict[int, InputError]()
        recorders = {group: Recorder() for group in groups.ids[self.watched()].tolist()}
        firsts, results = groups.first.tolist(), []
        for group, cells in enumerate(zip(*([column.item(row) for row in firsts] for column in columns), strict=True)):
            try:
                results.append(formula(*cells, recorders.get(group, SILENT)))
            except InputError as error:
                errors[group] = error
        if errors:  # what is missing is said once, and what is wrong at every row
            wrong = np.isin(groups.ids, [group for group in errors if not isinstance(errors[group], Unpriceable)])
            wrong[groups.first[list(errors)]] = True
            self._raise(wrong, blame, lambda row: errors[groups.ids[row]])
        for row in self.watched():
            self._add(row, recorders[groups.ids[row]].steps)
        return Labels(groups.ids, results).merged()

    def refuse(self, wrong: Mask, blame: Column, problem: str, remedy: str) -> None:
        self._raise(wrong, blame, lambda _: InputError(problem, remedy))

    def placed(self, error: InputError, row: int, blame: Column | str | None) -> InputError:
        """The error, at the place in the user's file that a row came from."""
        name, value = error.faults[0].column or self._name_of(blame), None
        if hasattr(self, f"has_{name}") and not self.column(f"has_{name}").item(row):
            value = ""
        elif name and hasattr(self, name) and (cell := self.column(name).item(row)) is not None:
            value = shown(cell)
        return error.at(**self.place(row)).at(column=name, value=value)

    def _raise(self, wrong: Mask, blame: Column | str | None, error: Callable[[int], InputError]) -> None:
        findings, rows = Findings(), np.flatnonzero(wrong)[: limits.FAULTS_OF_A_KIND].tolist()
        findings.errors = [self.placed(error(row), row, blame) for row in rows]
        findings.raise_any()

    def _name_of(self, column: Column | str | None) -> str:
        """A file's own columns are declared first, so they are found before any that was copied from them."""
        if column is None or isinstance(column, str):
            return column or ""
        return next(name for name in self.column_types() if vars(self).get(name) is column)
