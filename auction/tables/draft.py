"""A user's table while it is being checked."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from auction import limits
from auction.errors import Findings, InputError
from auction.exact.column import Array, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import Groups, Labels

Typed = Callable[[str, int], str | None]
Kind = TypeVar("Kind", bound=InputRows, covariant=True)
Other = TypeVar("Other", bound=InputRows)
Result = TypeVar("Result")


class Draft(Generic[Kind]):
    """Rows and their faults. A check skips the rows whose cells it needs are already refused, so that one
    mistake makes one message and every other mistake is still found."""

    def __init__(self, rows: Kind, typed: Typed, findings: Findings, *, every_fault: bool = False) -> None:
        self.rows = rows
        self.typed = typed  # (column, row) to the cell as the user wrote it
        self.findings = findings
        self.replacing: list[int] = []  # the origins whose rows take the place of earlier ones
        self.replaced = np.zeros(len(rows), bool)
        self._flawed: dict[str, Mask] = {}
        self._most = len(rows) if every_fault else limits.FAULTS_OF_A_KIND

    @staticmethod
    def stacked(kind: type[Other], drafts: Sequence["Draft[InputRows]"], findings: Findings) -> "Draft[Other]":
        """Several files' tables as one. `origin` is the position of each row's table."""
        sizes = [len(draft.rows) for draft in drafts]
        origin, starts = np.repeat(np.arange(len(drafts)), sizes), np.cumsum([0, *sizes])
        read = [name for name in kind.column_types() if drafts and hasattr(drafts[0].rows, name)]
        rows = kind.stacked([draft.rows for draft in drafts if draft.rows], read)
        rows.origin = origin
        whole = Draft(rows, lambda name, row: drafts[origin[row]].typed(name, row - starts[origin[row]]), findings)
        for column in {column for draft in drafts for column in draft._flawed}:
            whole.skip(np.concatenate([draft.flawed([column]) for draft in drafts]), column)
        return whole

    def groups(self, *names: str) -> Groups:
        return Groups(*map(self.rows.column, names))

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
            placed = InputError(fault.problem, fault.remedy, **self.rows.place(row))
            self.findings.errors.append(placed.at(column=name, value=self.typed(name, row)))
        if len(rows) > self._most:
            problem = f"{len(rows) - self._most:,} more rows have a fault in column {column}"
            self.findings.errors.append(InputError(problem, file=self.rows.file.item(rows[-1])))
        self.skip(wrong, column)

    def refuse(self, wrong: Mask, column: str, problem: str, remedy: str, *, needs: Iterable[str] = ()) -> None:
        if wrong.any():
            self.report(wrong & ~self.flawed([column, *needs]), column, lambda _: InputError(problem, remedy))

    def give_way(self, *keys: str) -> None:
        """Leave out each row whose key a later, replacing file holds too."""
        if self.replacing:
            groups, origin = self.groups(*keys), self.rows.origin
            last = np.zeros(groups.count, np.int64)
            np.maximum.at(last, groups.ids, origin * np.isin(origin, self.replacing))
            self.replaced = origin < last[groups.ids]
            self.skip(self.replaced, keys[0])

    def refuse_repeats(self, keys: Sequence[str], content: Sequence[str], noun: str) -> None:
        """A file may hold a key once. Another file may hold it again with the same content, which counts once."""
        repeated = self.groups(*keys)
        if repeated.count == len(self.rows):
            return
        at = np.flatnonzero((np.bincount(repeated.ids)[repeated.ids] > 1) & ~self.flawed(keys) & ~self.replaced)
        rows, sound, place = self.rows[at], ~self.flawed(), self.rows.where

        def first_alike(*names: str) -> Array:
            groups, first = Groups(*map(rows.column, (*keys, *names))), np.arange(len(self.rows))
            first[at] = at[groups.first[groups.ids]]
            return first

        def differs(row: int) -> InputError:
            columns = zip(content, map(self.rows.column, content), strict=True)
            name = next(name for name, column in columns if column.item(row) != column.item(anywhere[row]))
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
            groups = Groups(self.groups(*names).ids, self.replaced)
            self.skip(self.rows.origin != self.rows.origin[groups.first[groups.ids]], names[0])

    def check(self, column: str, rule: Callable[..., object], *names: str) -> None:
        self.derive(column, rule, *names, default=None)

    def derive(self, column: str, function: Callable[..., Result], *names: str, default: Result) -> Labels[Result]:
        """`function(*key)` once for each distinct key. Where it refuses, `column` is at fault."""
        skipped, columns = self.flawed(names), list(map(self.rows.column, names))
        groups = Groups(skipped, *columns)
        results, errors = [default] * groups.count, {}
        for group, first in enumerate(groups.first.tolist()):
            try:
                if not skipped[first]:
                    results[group] = function(*(each.item(first) for each in columns))
            except InputError as error:
                errors[group] = error
        if errors:
            self.report(np.isin(groups.ids, list(errors)), column, lambda row: errors[groups.ids[row]])
        self.skip(skipped, column)
        return Labels(groups.ids, results).merged()

    def sound(self) -> Kind:
        return self.rows[~self.flawed()] or self.rows.empty()  # a check that found no sound row may have set no column
