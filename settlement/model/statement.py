"""Statement lines as columns: their order, their text and their totals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from auction.exact.column import Exact
from auction.exact.derivation import Step
from auction.exact.labels import Labels
from auction.exact.rows import Rows
from auction.tables.bulk import as_texts, fixed_texts, label_texts

COLUMNS = (
    *("month", "operator", "shipper", "charge", "booking", "point", "site", "direction"),
    *("quantity", "quantity_unit", "amount", "currency"),
)
# What tells one line from another. `detail` names a service or a late invoice, of which a month may hold many.
TITLE = (*COLUMNS[:8], "detail")
KEYS = (*TITLE, "quantity_unit", "currency")
PLACES = {"quantity": 3, "amount": 2}


def no_lines() -> Rows:
    """With every column that a line or an entry may be asked for."""
    labels = {name: Labels.of([]) for name in (*KEYS, "product", "correction")}
    ids = dict.fromkeys(("id", "entry", "run", "corrects"), np.zeros(0, np.int64))
    return Rows(0, **labels, **ids, **dict.fromkeys(PLACES, Exact.zeros(0)))


def in_order(parts: Sequence[Rows], *extra: str) -> Rows:
    """All lines in the order of their keys, whatever order their input had."""
    if not (parts := [part for part in parts if part]):
        return no_lines()
    lines = Rows.concat(parts, *KEYS, *PLACES, *extra)
    words: list[Any] = []  # the ranks, packed into as few sort keys as 63 bits allow
    room = 0
    for column in lines.columns(*KEYS):
        if (bits := len(column.values).bit_length()) > 1:
            if bits > room:
                words, room = [*words, 0], 63
            words[-1], room = (words[-1] << bits) + column.ranks(), room - bits
    return lines[np.lexsort(words[::-1]) if len(words) > 1 else np.argsort(words[0])] if words else lines


def texts(lines: Rows, columns: Sequence[str]) -> pa.Table:
    def text(name: str) -> pa.Array:
        column = getattr(lines, name)
        if isinstance(column, Labels):
            return label_texts(column)
        if name in PLACES:
            return fixed_texts(column, PLACES[name])
        return pa.array(column, mask=column == 0).cast(pa.string()).fill_null("")  # ids count from 1; 0 is none

    return pa.table({name: text(name) for name in columns})


def records(lines: Rows, columns: Sequence[str]) -> Iterator[dict[str, Any]]:
    """For the few lines that a person or a page shows."""
    for record in as_texts(texts(lines, columns)).to_pylist():
        yield record | {name: Decimal(record[name]) for name in PLACES if name in record}


def totals(lines: Rows, *keys: str) -> list[dict[str, Any]]:
    """By `keys` and always by currency, because two currencies are never added."""
    names = (*keys, "currency")
    summed = lines.unwatched().totals(lines.groups(*names), "amount")
    return sorted(records(summed, (*names, "amount")), key=lambda record: [record[name] for name in names])


@dataclass(frozen=True)
class Explanation:
    """A statement line and the steps that arrive at its amount."""

    line: dict[str, Any]
    steps: tuple[Step, ...]

    @property
    def amount(self) -> Decimal:
        return Decimal(self.line["amount"])


def explanations(lines: Rows) -> list[Explanation]:
    """Of the lines that were watched."""
    if lines.steps is None or not (lines := lines[np.array([steps is not None for steps in lines.steps], bool)]):
        return []
    assert lines.steps is not None
    return [
        Explanation(line, (*steps[:-1], replace(steps[-1], value=str(line["amount"]), unit=line["currency"])))
        for line, steps in zip(records(lines, (*COLUMNS, "detail", "product")), lines.steps, strict=True)
    ]


class Statement:
    """The lines that are due for some months."""

    def __init__(self, rows: Rows, warnings: Sequence[str]) -> None:
        self._rows = rows
        self.warnings = tuple(warnings)

    def __len__(self) -> int:
        return len(self._rows)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """With Decimal quantities and amounts."""
        return frame(self._rows, COLUMNS)

    @property
    def totals(self) -> dict[str, Decimal]:
        """By currency."""
        return {total["currency"]: total["amount"] for total in totals(self._rows)}


def frame(lines: Rows, columns: Sequence[str]) -> pd.DataFrame:
    found: pd.DataFrame = as_texts(texts(lines, columns)).to_pandas()
    return found.assign(**{name: pd.Series(map(Decimal, found[name]), dtype=object) for name in PLACES})
