"""A column of few distinct values, and the grouping of rows by such columns."""

from collections.abc import Callable, Sequence
from datetime import date
from fractions import Fraction
from typing import Generic, TypeAlias, TypeVar, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from auction.exact.column import Array, Days, Exact, Integers, Mask
from auction.exact.texts import Texts, as_arrow, distinct_texts

_DIRECT = 2**16

Value = TypeVar("Value", covariant=True)
Other = TypeVar("Other")


def _code_type(count: int) -> type[np.int8 | np.int32]:
    return np.int8 if count < 2**7 else np.int32


class Labels(Generic[Value]):
    """Each row's code into a list of values, so that a function runs once for each value, not each row."""

    def __init__(self, codes: Array, values: Sequence[Value]) -> None:
        self.codes = codes
        self.values = values

    @staticmethod
    def constant(value: Other, length: int) -> "Labels[Other]":
        return Labels(np.broadcast_to(np.int8(0), length), [value])

    @staticmethod
    def of(values: Sequence[Other]) -> "Labels[Other]":
        return Labels(np.arange(len(values)), values).merged()

    @staticmethod
    def concat(columns: Sequence["Labels[Other]"]) -> "Labels[Other]":
        filled = [column for column in columns if len(column)] or columns[:1]
        if all(column.values is filled[0].values for column in filled):
            return Labels(np.concatenate([column.codes for column in filled]), filled[0].values)
        values, recodes = _united({id(column.values): column.values for column in filled})
        codes = (each.codes if (table := recodes[id(each.values)]) is None else table[each.codes] for each in filled)
        return Labels(np.concatenate(list(codes)), values)

    def merged(self) -> "Labels[Value]":
        """With equal values under one code, as grouping needs."""
        if isinstance(self.values, Texts):
            return self
        seen: dict[Value, int] = {}
        recode = [seen.setdefault(value, len(seen)) for value in self.values]
        if len(seen) == 1:
            return Labels.constant(self.values[0], len(self))
        return Labels(np.array(recode, _code_type(len(seen))).take(self.codes), list(seen))

    def used(self) -> "Labels[Value]":
        """Without the values that no row has."""
        if len(self.values) == 1 and len(self):
            return self
        present = np.zeros(len(self.values), bool)
        present[self.codes] = True
        if present.all():
            return self
        codes = (present.cumsum(dtype=np.int32) - 1)[self.codes]
        if isinstance(self.values, Texts):
            return Labels(codes, cast(Sequence[Value], distinct_texts(self.values.array.filter(present))))
        return Labels(codes, [self.values[i] for i in np.flatnonzero(present).tolist()])

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Array) -> "Labels[Value]":
        if len(self.values) == 1 and rows.dtype != bool:
            return Labels(np.broadcast_to(np.int8(0), len(rows)), self.values)
        return Labels(self.codes[rows] if rows.dtype == bool else self.codes.take(rows), self.values)

    def item(self, row: int) -> Value:
        return self.values[int(self.codes[row])]

    def map(self, function: Callable[[Value], Other]) -> "Labels[Other]":
        used = self.used()
        return Labels(used.codes, [function(value) for value in used.values]).merged()

    def array(self, function: Callable[[Value], object], dtype: type | str) -> Array:
        used = self.used()
        found = np.array([function(value) for value in used.values], dtype)
        return found.repeat(len(self), axis=0) if len(found) == 1 else found.take(used.codes, axis=0)

    def test(self, predicate: Callable[[Value], object]) -> Mask:
        return self.array(lambda value: bool(predicate(value)), bool)

    def among(self, *values: object) -> Mask:
        if isinstance(self.values, Texts):
            return self.values.among(values)[self.codes]
        return self.test(set(values).__contains__)

    def exact(self, function: Callable[[Value], Fraction | int] = lambda value: cast(Fraction, value)) -> Exact:
        used = self.used()
        return Exact.of([function(value) for value in used.values])[used.codes]

    def days(self, function: Callable[[Value], date | None] = lambda value: cast(date, value)) -> Days:
        return self.array(function, "datetime64[D]")

    def ranks(self) -> Integers:
        """Integers in the order of the texts."""
        own = self.used() if 2 * len(self) < len(self.values) else self
        ranks: Array = pc.rank(as_arrow(own.values), tiebreaker="first").to_numpy().astype(np.int64)
        return ranks.take(own.codes)

    def where(self, keep: Mask, other: "Labels[Value]") -> "Labels[Value]":
        both = Labels.concat([self, other])
        return both[np.arange(len(self)) + np.where(keep, 0, len(self))]


def _united(lists: dict[int, Sequence[Other]]) -> tuple[Sequence[Other], dict[int, Array | None]]:
    """Several lists' values, each once, and each list's new codes, or None where they are the old ones."""
    longest = max(lists, key=lambda key: len(lists[key]))
    if isinstance(many := lists[longest], Texts):
        whole: Texts = many
        recodes: dict[int, Array | None] = {longest: None}
        for key in (key for key in lists if key != longest):
            whole, recodes[key] = whole.joined_by(cast(Sequence[str], lists[key]))
        return cast(Sequence[Other], whole), recodes
    seen: dict[Other, int] = {}
    codes = {key: [seen.setdefault(value, len(seen)) for value in values] for key, values in lists.items()}
    return list(seen), {key: np.array(each, _code_type(len(seen))) for key, each in codes.items()}


Names = Labels[str]
Column: TypeAlias = Labels[object] | Exact | Array


def concat(columns: Sequence[Column]) -> Column:
    """Of columns of one kind."""
    if isinstance(columns[0], Labels):
        return Labels.concat(cast(Sequence[Labels[object]], columns))
    if isinstance(columns[0], Exact):
        return Exact.concat(cast(Sequence[Exact], columns))
    return np.concatenate(cast(Sequence[Array], columns))


def _codes(column: Column) -> tuple[Array, int]:
    """Integers below the count, equal where the values are."""
    if isinstance(column, Labels):
        return column.codes, len(column.values)
    if isinstance(column, Exact):
        return column.ranks(), len(column)
    integers = column.view({"M": np.int64, "b": np.int8}.get(column.dtype.kind, column.dtype))
    low, high = (int(integers.min()), int(integers.max())) if len(integers) else (0, 0)
    if high - low <= _DIRECT:
        return (integers - low if low else integers), high - low + 1
    if integers.dtype == object:
        values, codes = np.unique(integers, return_inverse=True)
        return codes, len(values)
    encoded = pa.array(integers).dictionary_encode()
    return encoded.indices.to_numpy(), len(encoded.dictionary)


def _keys(columns: Sequence[Column]) -> tuple[Array, int]:
    """As `_codes`, of several columns together, in the narrowest integers that hold them."""
    key: Array = np.zeros(len(columns[0]), np.int16)
    span = 1
    for codes, count in map(_codes, columns):
        if span * count >= 2**62:
            key, span = _codes(key)
        if count > 1:
            span *= count
            key = key.astype(np.int16 if span < 2**15 else np.int32 if span < 2**31 else np.int64, copy=False) * count
            np.add(key, codes, out=key, casting="unsafe")
    return key, span


class Groups:
    """The rows that agree in every one of some columns: each row's group, and each group's first row."""

    def __init__(self, *columns: Column) -> None:
        length = len(columns[0])
        key, span = _keys(columns)
        if span > max(2 * length, _DIRECT):
            key, span = _codes(key)
        # With few enough keys, a table with a place for each is faster than hashing.
        key, first = key.astype(np.intp, copy=False), np.full(span, length, np.int32)
        np.minimum.at(first, key, np.arange(length, dtype=np.int32))
        present = np.flatnonzero(first < length)
        present = present[np.argsort(first[present], kind="stable")]  # groups are numbered as they first appear
        self.first, self.count = first[present], len(present)
        first[present] = np.arange(self.count)
        self.ids = first.take(key)

    def sums(self, column: Exact) -> Exact:
        return column.sums(self.ids, self.count)

    def sizes(self) -> Integers:
        return np.bincount(self.ids, minlength=self.count)

    def least(self, *keys: Array) -> Array:
        """For each group, its row that sorts first by `keys`."""
        order = np.lexsort((*reversed(keys), self.ids))
        return order[np.searchsorted(self.ids[order], np.arange(self.count))]


def joint_groups(left: Sequence[Column], right: Sequence[Column]) -> tuple[Array, Array]:
    """Group ids for two tables at once, equal where their keys are."""
    ids = Groups(*(concat(pair) for pair in zip(left, right, strict=True))).ids
    return ids[: len(left[0])], ids[len(left[0]) :]


def lookup(wanted: Sequence[Column], table: Sequence[Column]) -> Array:
    """For each wanted key, a row of `table` that has it, or −1."""
    wanted_ids, table_ids = joint_groups(wanted, table)
    rows = np.full(len(wanted_ids) + len(table_ids), -1)
    rows[table_ids] = np.arange(len(table_ids))
    return rows[wanted_ids]
