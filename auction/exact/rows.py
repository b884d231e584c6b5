"""The base of typed tables. A subclass declares its columns, so that a misspelt one fails the type checker."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Self, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np

from auction.exact.column import Array, Exact, Integers, Mask
from auction.exact.derivation import Step, shown, step
from auction.exact.labels import Column, Groups, Labels, concat

Kind = TypeVar("Kind", bound="Rows")
Key = TypeVar("Key")

_UNWATCHED = np.array(None)
_COLUMNS = (Labels, Exact, np.ndarray)


class Rows:
    """Columns as attributes. A selection copies a column only when it is used.

    Rows are also a trace. Those under `watch` gather the steps that are noted on them, and carry them through
    every selection and total, so an explanation comes from the very code that settles in bulk.
    """

    def __init__(self, length: int) -> None:
        self._length = length
        self._origins: tuple[tuple[Rows, Array | None], ...] = ()
        self.steps: Array | None = None  # for each row a tuple of steps, or None if it is not watched

    def __len__(self) -> int:
        return self._length

    if not TYPE_CHECKING:  # or the type checker would take any name for a column

        def __getattr__(self, name):
            for origin, index in self._origins:
                if (column := getattr(origin, name, None)) is not None:
                    setattr(self, name, column if index is None else column[index])
                    return vars(self)[name]
            raise AttributeError(f"{type(self).__name__} has no column {name}")

    @classmethod
    def column_types(cls) -> Mapping[str, object]:
        return _declared(cast(type, cls))

    @classmethod
    def empty(cls) -> Self:
        return _empty(cast(type, cls)).into(cls)

    @classmethod
    def stacked(cls, parts: Sequence["Rows"], names: Sequence[str] = ()) -> Self:
        """The parts one under another, with this class's columns or the named ones."""
        if len(filled := [part for part in parts if part]) < 2:
            return filled[0].into(cls) if filled else cls.empty()
        rows = cls(sum(map(len, filled)))
        for name in names or cls.column_types():
            setattr(rows, name, concat([part.column(name) for part in filled]))
        if any(part.steps is not None for part in filled):
            rows.steps = np.concatenate([np.full(len(p), None) if p.steps is None else p.steps for p in filled])
        return rows

    def column(self, name: str) -> Column:
        """For readers and writers, which go by the names in a file. A formula uses the attribute."""
        return cast(Column, getattr(self, name))

    def _view(self, kind: type[Kind], index: Array | None) -> Kind:
        rows = kind(len(self) if index is None else len(index))
        rows._origins = ((self, index),)
        if self.steps is not None:
            rows.steps = self.steps.copy() if index is None else self.steps[index]
        return rows

    def __getitem__(self, selection: Array) -> Self:
        if selection.dtype != bool:
            return self._view(type(self), selection)
        return self._view(type(self), None if selection.all() else np.flatnonzero(selection))

    def into(self, kind: type[Kind], beside: "Rows | None" = None) -> Kind:
        """These rows as a wider table. Its further columns come from as many rows `beside`, or are set next."""
        rows = self._view(kind, None)
        if beside is not None:
            rows._origins += ((beside, None),)
        return rows

    def copy(self) -> Self:
        """Columns set and steps noted on the copy leave the original alone."""
        return self.into(type(self))

    def split(self, column: Labels[Key]) -> Iterator[tuple[Key, Self]]:
        """Each distinct value, with its rows."""
        groups = Groups(column)
        for group, first in enumerate(groups.first.tolist()):
            yield column.item(first), self[groups.ids == group]

    def merged(self, groups: Groups) -> Self:
        """One row for each group: its first, with the steps of them all."""
        firsts = self[groups.first]
        firsts.adopt(self, groups.ids)
        return firsts

    def watch(self, wanted: Mask) -> Self:
        rows = self.copy()
        rows.steps = np.full(len(self), None)
        for row in np.flatnonzero(wanted):
            rows.steps[row] = ()
        return rows

    def unwatched(self) -> Self:
        rows = self.copy()
        rows.steps = None
        return rows

    def afresh(self, only: Mask | None = None) -> Self:
        """Still watched, and without the steps so far, for an amount that does not use them."""
        rows = self.copy()
        for row in self.watched():
            if rows.steps is not None and (only is None or only[row]):
                rows.steps[row] = ()
        return rows

    def watched(self) -> list[int]:
        return [] if self.steps is None else np.flatnonzero(np.not_equal(self.steps, _UNWATCHED)).tolist()

    def steps_of(self, row: int) -> tuple[Step, ...]:
        return () if self.steps is None else self.steps[row] or ()

    def _add(self, row: int, steps: tuple[Step, ...]) -> None:
        assert self.steps is not None
        own = self.steps_of(row)
        if len(steps) == 1 and steps[0].label not in [each.label for each in own]:  # the usual case, and much quicker
            self.steps[row] = own + steps
        else:
            self.steps[row] = tuple(dict.fromkeys(own + steps))

    def adopt(self, other: "Rows", at: Integers) -> None:
        """Take up the steps of other rows, each into the row that `at` names."""
        for row in other.watched():
            self._add(at[row], other.steps_of(row))

    def note(self, label: str, value: object, formula: str = "", /, *terms: object, **details: object) -> None:
        """As `Trace.note`, where any value may be a column."""
        only = details.pop("only", True)
        for row in self.watched():
            if _cell(only, row):
                named = {name: _cell(detail, row) for name, detail in details.items()}
                self._add(row, (step(label, _cell(value, row), formula, [_cell(t, row) for t in terms], named),))

    def note_sums(self, label: str, parts: Exact, at: Integers, /, *terms: object, **details: object) -> None:
        """Add up in a step the parts that `at` gives to each row, where there are several."""
        if not (watched := self.watched()):
            return
        found: dict[int, list[Fraction]] = {row: [] for row in watched}
        for part in np.flatnonzero(np.isin(at, watched) & parts.nonzero()).tolist():
            found[at[part]].append(parts.item(part))
        for row, own in found.items():
            named = {name: _cell(detail, row) for name, detail in details.items()}
            if len(own) > 1 and named.get("only", True):
                formula = " + ".join(map(shown, own)).replace("+ -", "− ")
                self._add(row, (step(label, sum(own), formula, [_cell(each, row) for each in terms], named),))

    def preface(self, steps: tuple[Step, ...]) -> None:
        """Put steps ahead of each watched row's last, which stays its result."""
        for row in self.watched() if steps else ():
            assert self.steps is not None
            self.steps[row] = (*self.steps[row][:-1], *steps, *self.steps[row][-1:])


def _cell(value: object, row: int) -> object:
    return value.item(row) if isinstance(value, _COLUMNS) else value


@cache
def _declared(kind: type) -> Mapping[str, object]:
    return get_type_hints(kind, include_extras=True)


@cache
def _empty(kind: type) -> Rows:
    rows = Rows(0)
    for name, hint in _declared(kind).items():
        if hint is Exact:
            setattr(rows, name, Exact.zeros(0))
        else:
            setattr(rows, name, Labels.of([]) if get_origin(hint) is Labels else np.zeros(0, get_args(hint)[1]))
    return rows
