"""A table of columns that can explain itself."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from auction import limits
from auction.errors import Findings, InputError, Unpriceable
from auction.exact.column import Array, Exact, Mask
from auction.exact.derivation import SILENT, Recorder, Step, step
from auction.exact.labels import Groups, Labels, concat

_UNWATCHED = np.array(None)


class Rows:
    """Columns as attributes. A selection copies a column only when it is used.

    Rows are also a trace. Those under `watch` gather the steps that are noted on them, and carry them through
    every selection and total, so an explanation comes from the very code that settles in bulk.
    """

    def __init__(self, length: int, **columns: Any) -> None:
        self._length = length
        self._origins: tuple[tuple[Rows, Array | None], ...] = ()
        self.steps: Array | None = None  # for each row a tuple of steps, or None if it is not watched
        vars(self).update(columns)

    def __len__(self) -> int:
        return self._length

    def __getattr__(self, name: str) -> Any:
        for origin, index in self._origins:
            if (column := getattr(origin, name, None)) is not None:
                setattr(self, name, column if index is None else column[index])
                return vars(self)[name]
        raise AttributeError(name)

    def __setattr__(self, name: str, column: Any) -> None:  # tells type checkers that any column may be set
        vars(self)[name] = column

    def _derived(self, index: Array | None) -> "Rows":
        rows = Rows(len(self) if index is None else len(index))
        rows._origins = ((self, index),)
        if self.steps is not None:
            rows.steps = self.steps.copy() if index is None else self.steps[index]
        return rows

    def __getitem__(self, selection: Array) -> "Rows":
        if selection.dtype != bool:
            return self._derived(selection)
        return self._derived(None if selection.all() else np.flatnonzero(selection))

    def copy(self) -> "Rows":
        """Columns set and steps noted on the copy leave the original alone."""
        return self._derived(None)

    def beside(self, other: "Rows") -> "Rows":
        """These rows, with the columns that they lack taken from as many other rows."""
        rows = self.copy()
        rows._origins += ((other, None),)
        return rows

    def names(self) -> list[str]:
        """The columns that were set on these very rows."""
        return [name for name in vars(self) if not name.startswith("_") and name != "steps"]

    def columns(self, *names: str) -> list[Any]:
        return [getattr(self, name) for name in names]

    def groups(self, *names: str) -> Groups:
        return Groups(*self.columns(*names))

    def item(self, name: str, row: int) -> Any:
        return getattr(self, name).item(row)

    def split(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Each distinct key's values, and then its rows."""
        groups = self.groups(*names)
        for group, first in enumerate(groups.first.tolist()):
            yield *(self.item(name, first) for name in names), self[groups.ids == group]

    @staticmethod
    def concat(parts: Sequence["Rows"], *names: str) -> "Rows":
        if len(parts) == 1:
            return parts[0].copy()
        rows = Rows(sum(map(len, parts)), **{n: concat([getattr(part, n) for part in parts]) for n in names})
        if any(part.steps is not None for part in parts):
            rows.steps = np.concatenate([np.full(len(p), None) if p.steps is None else p.steps for p in parts])
        return rows

    def reunited(self, parts: Sequence["Rows"], *names: str) -> "Rows":
        """These rows, with the steps and the named columns of `parts`, which divide them by `position`."""
        joined = Rows.concat(parts, "position", *names)
        order = np.empty(len(self), np.int64)
        order[joined.position] = np.arange(len(self))
        rows = self.copy()
        rows.steps = joined[order].steps
        for name in names:
            setattr(rows, name, getattr(joined, name)[order])
        return rows

    def unwatched(self) -> "Rows":
        rows = self.copy()
        rows.steps = None
        return rows

    def each(self, function: Callable[..., Any], *names: str, column: str = "") -> Labels:
        """`function(*key, trace)` once for each distinct key. Its faults are placed in `column` of their rows."""
        groups, errors = self.groups(*names), dict[int, InputError]()
        watched = set(groups.ids[self._watched()].tolist())
        results, steps = [], {}
        keys = zip(*([c.item(row) for row in groups.first.tolist()] for c in self.columns(*names)), strict=True)
        for group, key in enumerate(keys):
            recorder = Recorder() if group in watched else None
            try:
                results.append(function(*key, recorder or SILENT))
            except InputError as error:
                errors[group] = error
            if recorder:
                steps[group] = recorder.steps
        if errors:  # what is missing is said once, and what is wrong at every row
            wrong = np.isin(
                groups.ids, [group for group, error in errors.items() if not isinstance(error, Unpriceable)]
            )
            wrong[groups.first[list(errors)]] = True
            self._raise(wrong, column, lambda row: errors[groups.ids[row]])
        for row in self._watched():
            self._add(row, steps[groups.ids[row]])
        return Labels(groups.ids, results).merged()

    def placed(self, error: InputError, row: int, column: str = "") -> InputError:
        """The error, at the place in the user's file that a row came from."""
        column = error.faults[0].column or column
        value = self.item(column, row) if column and hasattr(self, column) else None
        blank = hasattr(self, f"has_{column}") and not self.item(f"has_{column}", row)
        shown = None if value is None else "" if blank else step("", value, "", (), {}).value
        return error.at(file=self.item("file", row), row=self.item("row", row), column=column, value=shown)

    def refuse(self, wrong: Mask, column: str, problem: str, remedy: str) -> None:
        self._raise(wrong, column, lambda _: InputError(problem, remedy))

    def _raise(self, wrong: Mask, column: str, error: Callable[[int], InputError]) -> None:
        findings, rows = Findings(), np.flatnonzero(wrong)[: limits.FAULTS_OF_A_KIND].tolist()
        findings.errors = [self.placed(error(row), row, column) for row in rows]
        findings.raise_any()

    def watch(self, wanted: Mask) -> "Rows":
        rows = self.copy()
        rows.steps = np.full(len(self), None)
        for row in np.flatnonzero(wanted):
            rows.steps[row] = ()
        return rows

    def _watched(self) -> list[int]:
        return [] if self.steps is None else np.flatnonzero(np.not_equal(self.steps, _UNWATCHED)).tolist()

    def _add(self, row: int, steps: tuple[Step, ...]) -> None:
        assert self.steps is not None
        self.steps[row] = tuple(dict.fromkeys((self.steps[row] or ()) + steps))

    def note(self, label: str, value: Any, formula: str = "", /, **details: Any) -> None:
        """As `Trace.note`, where any value may be a column."""
        for row in self._watched():
            known = {name: _item(detail, row) for name, detail in details.items()}
            if known.pop("only", True):
                self._add(row, (step(label, _item(value, row), formula, (), known),))

    def preface(self, steps: tuple[Step, ...]) -> None:
        """Put steps ahead of each watched row's last, which stays its result."""
        for row in self._watched() if steps else ():
            assert self.steps is not None
            self.steps[row] = (*self.steps[row][:-1], *steps, *self.steps[row][-1:])

    def totals(self, groups: Groups, *names: str) -> "Rows":
        """One row for each group: its first, with the named columns summed and the steps of them all."""
        totals = self[groups.first]
        for name in names:
            setattr(totals, name, groups.sums(getattr(self, name)))
        for row in self._watched():
            assert self.steps is not None
            totals._add(groups.ids[row], self.steps[row])
        return totals


def _item(value: Any, row: int) -> Any:
    return value.item(row) if isinstance(value, Labels | Exact | np.ndarray) else value
