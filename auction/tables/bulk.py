"""The writer's way for a million rows: the same CSV and JSON, built a column at a time."""

from collections.abc import Collection, Iterable
from typing import TextIO

import pyarrow as pa
import pyarrow.compute as pc

from auction.basics.exact import Exact
from auction.basics.labels import Labels
from auction.basics.numbers import fixed
from auction.tables.writer import FORMULA_STARTS

_ROWS_AT_ONCE = 100_000
_FORMULA = f"^[{''.join(sorted(FORMULA_STARTS, key='-'.__eq__))}]"  # a hyphen stands last in a class


def label_texts(labels: Labels) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(labels.codes, pa.array(labels.values, pa.string()))


def fixed_texts(column: Exact, places: int) -> pa.Array:
    column = column.rounded(places)
    if column.numerator.dtype == object:
        return pa.array([fixed(column.item(row), places) for row in range(len(column))], pa.string())
    units = pa.array(column.numerator).cast(pa.decimal128(19, 0))
    return units.view(pa.decimal128(19, places)).cast(pa.string())


def joined(parts: Iterable[pa.Array | str]) -> memoryview:
    """Each row's parts end to end, and the rows end to end, as UTF-8."""
    rows = pc.binary_join_element_wise(*parts, "")
    return memoryview(rows.buffers()[2])[: pc.sum(pc.binary_length(rows)).as_py()]


def _escaped(column: pa.ChunkedArray, form: str, text: bool) -> pa.Array:
    array = column.combine_chunks()
    if pa.types.is_dictionary(array.type):
        return pa.DictionaryArray.from_arrays(array.indices, _escaped(pa.chunked_array([array.dictionary]), form, text))
    if not text or not pc.any(pc.match_substring_regex(array, f'{_FORMULA}|[",\\\\]')).as_py():
        return array
    if form == "json":  # names hold no control characters, so these two are all that JSON must escape
        return pc.replace_substring_regex(array, r'(["\\])', r"\\\1")
    array = pc.replace_substring_regex(array, f"({_FORMULA})", r"'\1", max_replacements=1)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(array, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(array, '[",]'), quoted, array)


def write_bulk(table: pa.Table, numbers: Collection[str], form: str, out: TextIO) -> None:
    """`table` holds text alone. `numbers` names the columns in which a leading minus is no formula."""
    names = table.column_names
    columns = [_escaped(table[name], form, name not in numbers) for name in names]
    if form == "json":
        leads = [f',\n  {{"{names[0]}": "', *(f'", "{name}": "' for name in names[1:])]
        head, end, tail = "[", '"}', "\n]\n"
    else:
        leads = ["", *[","] * (len(names) - 1)]
        head, end, tail = ",".join(names) + "\n", "\n", ""
    out.write(head)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        cells = [column.slice(start, _ROWS_AT_ONCE).cast(pa.string()) for column in columns]
        text = str(joined([*(part for pair in zip(leads, cells, strict=True) for part in pair), end]), "utf-8")
        out.write(text[1:] if form == "json" and start == 0 else text)
    out.write(tail)
