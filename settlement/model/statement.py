"""Lines as people and programs take them: as text, one by one, as totals and as DataFrames."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, cast

import numpy as np
import pyarrow as pa

from auction.exact.column import Exact
from auction.exact.derivation import Step
from auction.exact.labels import Groups, Labels, Names
from auction.exact.numbers import decimal
from auction.tables.bulk import as_texts, fixed_texts, label_texts
from settlement.model.lines import COLUMNS, ENTRY_COLUMNS, KEYS, PLACES, TITLE, Amounts, Entries, Lines, Particulars

if TYPE_CHECKING:
    import pandas as pd

Money = dict[str, Decimal]  # by currency, because two currencies are never added


@dataclass(frozen=True)
class Line:
    month: str
    operator: str
    shipper: str
    charge: str
    booking: str
    point: str
    site: str
    direction: str
    quantity: Decimal
    quantity_unit: str
    amount: Decimal
    currency: str
    detail: str

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(getattr(self, name) for name in KEYS)

    @property
    def title(self) -> str:
        return ", ".join(filter(None, self.key[: len(TITLE)]))


@dataclass(frozen=True)
class Entry(Line):
    run: str
    entry: str
    corrects: str  # blank for a line's first entry


@dataclass(frozen=True)
class ExplainedLine:
    line: Line
    particulars: Particulars
    steps: tuple[Step, ...]

    @property
    def product(self) -> str:
        return self.particulars.product

    def record(self) -> dict[str, object]:
        return vars(self.line) | {"product": self.product, "basis": self.particulars.basis}


@dataclass(frozen=True)
class ExplainedEntry(ExplainedLine):
    line: Entry
    calculation: tuple[Step, ...]  # its line's steps without the posting's; none if the line no longer arises


def texts(lines: Amounts, columns: Sequence[str]) -> pa.Table:
    def text(name: str) -> pa.Array:
        column = lines.column(name)
        if isinstance(column, Labels):
            return label_texts(cast(Names, column))
        if isinstance(column, Exact):
            return fixed_texts(column, PLACES.get(name, PLACES["amount"]))
        return pa.array(column, mask=column == 0).cast(pa.string()).fill_null("")  # ids count from 1; 0 is none

    return pa.table({name: text(name) for name in columns})


def records(lines: Amounts, columns: Sequence[str]) -> Iterator[dict[str, object]]:
    figures = [name for name in columns if isinstance(lines.column(name), Exact)]
    for part in as_texts(texts(lines, columns)).to_batches(10_000):
        for record in part.to_pylist():
            yield record | {name: Decimal(record[name]) for name in figures}


def each_line(lines: Amounts) -> list[Line]:
    return [Line(**record) for record in records(lines, (*COLUMNS, "detail"))]  # type: ignore[arg-type]


def each_entry(entries: Entries) -> list[Entry]:
    return [Entry(**record) for record in records(entries, ENTRY_COLUMNS)]  # type: ignore[arg-type]


def totals(lines: Amounts) -> Money:
    currencies = Groups(lines.currency)
    sums = currencies.sums(lines.amount)
    found = {lines.currency.item(row): decimal(sums.item(n), 2) for n, row in enumerate(currencies.first.tolist())}
    return dict(sorted(found.items()))


def totals_by_shipper(lines: Amounts) -> dict[str, Money]:
    groups, found = Groups(lines.shipper, lines.currency), dict[str, Money]()
    sums, firsts = groups.sums(lines.amount), lines[groups.first]
    for row in np.lexsort((firsts.currency.ranks(), firsts.shipper.ranks())).tolist():
        found.setdefault(firsts.shipper.item(row), {})[firsts.currency.item(row)] = decimal(sums.item(row), 2)
    return found


def in_words(money: Mapping[str, Decimal | str]) -> str:
    return ", ".join(f"{Decimal(amount):,f} {currency}" for currency, amount in money.items()) or "nothing"


def explained(lines: Lines) -> list[ExplainedLine]:
    """Of the lines that were watched."""
    lines, found = lines[np.array(lines.watched(), np.int64)], []
    for row, line in enumerate(each_line(lines)):
        *steps, last = lines.steps_of(row)
        result = replace(last, value=str(line.amount), unit=line.currency)
        found.append(
            ExplainedLine(line, lines.particulars.item(row)._replace(basis=lines.basis.item(row)), (*steps, result))
        )
    return found


def frame(lines: Amounts, columns: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd

    found: pd.DataFrame = as_texts(texts(lines, columns)).to_pandas()
    return found.assign(**{name: pd.Series(map(Decimal, found[name]), dtype=object) for name in PLACES})
