"""The writer's way for a million rows: the same CSV and JSON, built a column at a time."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TextIO, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from auction.exact.column import Exact
from auction.exact.labels import Labels
from auction.exact.numbers import fixed
from auction.exact.texts import as_arrow, as_list
from auction.tables.writer import FORMULA_STARTS

_ROWS_AT_ONCE = 25_000
_THREADS = min(4, os.cpu_count() or 1)
_FORMULA = f"^[{''.join(sorted(FORMULA_STARTS, key='-'.__eq__))}]"  # a hyphen stands last in a class


Item = TypeVar("Item")
Result = TypeVar("Result")


def in_parallel(function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """In order, and only a few ahead. Arrow's kernels release the interpreter's lock, so threads do help."""
    if len(items) < 2:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(_THREADS) as pool:
        ahead: deque[Future[Result]] = deque()
        for item in items:
            ahead.append(pool.submit(copy_context().run, function, item))
            if len(ahead) > 2 * _THREADS:
                yield ahead.popleft().result()
        yield from (each.result() for each in ahead)


def arrow_bytes(content: bytes) -> pa.Buffer:
    """A copy that Arrow owns. Its reading threads release their input late, and one that has to ask a closing
    interpreter to free Python's bytes aborts the process."""
    stream = pa.BufferOutputStream()
    stream.write(content)
    return stream.getvalue()


def label_texts(labels: Labels[str]) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(np.ascontiguousarray(labels.codes), as_arrow(labels.values))


def fixed_texts(column: Exact, places: int) -> pa.Array:
    """As text, or as decimals that Arrow casts to the same text."""
    column = column.rounded(places)
    if column.numerator.dtype == object:
        return pa.array([fixed(column.item(row), places) for row in range(len(column))], pa.string())
    return pa.array(column.numerator).cast(pa.decimal128(19, 0)).view(pa.decimal128(19, places))


def as_texts(table: pa.Table) -> pa.Table:
    return table.cast(pa.schema(dict.fromkeys(table.column_names, pa.string())))


def joined(columns: Sequence[pa.Array], separator: str, end: str) -> Iterator[bytes]:
    """The rows as UTF-8, many at a time."""
    columns = _neighbours_joined(columns, separator) if len(columns[0]) > _ROWS_AT_ONCE else columns

    def part(start: int) -> bytes:
        cells = [column.slice(start, _ROWS_AT_ONCE).cast(pa.string()) for column in columns]
        rows = pc.binary_join_element_wise(*cells[:-1], pc.binary_join_element_wise(cells[-1], "", end), separator)
        return bytes(rows.buffers()[2][: pc.sum(pc.binary_length(rows)).as_py()])

    return in_parallel(part, range(0, len(columns[0]), _ROWS_AT_ONCE))


def _neighbours_joined(columns: Sequence[pa.Array], separator: str) -> list[pa.Array]:
    """Columns of a few distinct texts are joined once for each pair of texts, not for each row."""
    found = [columns[0]]
    for right in columns[1:]:
        left = found[-1]
        coded = all(pa.types.is_dictionary(each.type) for each in (left, right))
        if coded and len(left.dictionary) * len(right.dictionary) <= _ROWS_AT_ONCE:
            pairs = [f"{a}{separator}{b}" for a in as_list(left.dictionary) for b in as_list(right.dictionary)]
            codes = left.indices.to_numpy().astype(np.int16) * len(right.dictionary) + right.indices.to_numpy()
            found[-1] = label_texts(Labels(codes, pairs))
        else:
            found.append(right)
    return found


def _escaped(texts: pa.Array, form: str) -> pa.Array:
    if not pc.any(pc.match_substring_regex(texts, f'{_FORMULA}|[",\\\\]')).as_py():
        return texts
    if form == "json":  # names hold no control characters, so these two are all that JSON must escape
        return pc.replace_substring_regex(texts, r'(["\\])', r"\\\1")
    texts = pc.replace_substring_regex(texts, f"({_FORMULA})", r"'\1", max_replacements=1)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(texts, '[",]'), quoted, texts)


def write_bulk(table: pa.Table, form: str, out: TextIO) -> None:
    """Users' text is in the table's dictionary columns. The others hold numbers."""
    names, columns = table.column_names, [column.combine_chunks() for column in table.columns]
    for position, column in enumerate(columns):
        if pa.types.is_dictionary(column.type):
            columns[position] = pa.DictionaryArray.from_arrays(column.indices, _escaped(column.dictionary, form))
    if form == "csv":
        out.write(",".join(names) + "\n")
        out.writelines(part.decode() for part in joined(columns, ",", "\n"))
        return
    leads = [f',\n  {{"{names[0]}": "', *(f'", "{name}": "' for name in names[1:])]
    keys = [label_texts(Labels.constant(lead, len(table))) for lead in leads]
    out.write("[")
    for number, part in enumerate(
        joined([each for pair in zip(keys, columns, strict=True) for each in pair], "", '"}')
    ):
        out.write(part[not number :].decode())
    out.write("\n]\n")
