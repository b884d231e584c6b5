"""Each shipper's lines of one month in brief: enough to tell whether any of them changed, and what they come to."""

import hashlib
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
from pydantic import BaseModel

from auction.exact.column import Array, Exact
from auction.exact.integers import narrow
from auction.exact.labels import Groups, Labels
from auction.exact.texts import as_arrow
from settlement.model.lines import KEYS, PLACES, Amounts, Lines, Particulars
from settlement.model.statement import totals_by_shipper


class Account(BaseModel):
    digest: str  # SHA-256 over every column of every line
    lines: int
    totals: dict[str, Decimal]  # by currency


def accounts_of(lines: Amounts) -> dict[str, Account]:
    """By shipper, of one month's lines in their order."""
    if not (lines := lines[lines.amount.nonzero() | lines.quantity.nonzero()]):
        return {}
    kinds, ids = _kinds(lines), as_arrow(lines.booking.values).take(np.ascontiguousarray(lines.booking.codes))
    ends, letters = np.frombuffer(ids.buffers()[1], np.int32, len(ids) + 1), memoryview(ids.buffers()[2])
    figures = [lines.quantity.rounded(PLACES["quantity"]).numerator, lines.amount.rounded(PLACES["amount"]).numerator]
    lengths, shippers = np.diff(ends), lines.shipper

    hashes, counts = {name: hashlib.sha256() for name in shippers.used().values}, dict[str, int]()
    edges = (np.diff(shippers.codes) != 0) | (np.diff(lines.operator.codes) != 0)
    for start, stop in pairwise([0, *(np.flatnonzero(edges) + 1).tolist(), len(lines)]):
        name = shippers.item(start)
        counts[name] = counts.get(name, 0) + stop - start
        hashes[name].update(f"{stop - start}:".encode())
        hashes[name].update(kinds[start:stop].tobytes())
        hashes[name].update(lengths[start:stop].astype("<i4").tobytes())
        hashes[name].update(letters[ends[start] : ends[stop]])
        for column in figures:
            hashes[name].update(_as_bytes(column[start:stop]))
    return {
        name: Account(digest=hashes[name].hexdigest(), lines=counts[name], totals=money)
        for name, money in totals_by_shipper(lines).items()
    }


def _kinds(lines: Amounts) -> Array:
    """For each line, a digest of its texts other than its shipper and its booking. Few of those are distinct."""
    columns = [getattr(lines, name) for name in KEYS if name not in ("shipper", "booking")]
    groups = Groups(*columns)
    texts = ("\x1f".join(column.item(row) for column in columns) for row in groups.first.tolist())
    return np.array([hashlib.sha256(text.encode()).digest()[:16] for text in texts], "V16").take(groups.ids)


def _as_bytes(integers: Array) -> bytes:
    """The same for the same numbers, whatever type their whole column needs."""
    integers = narrow(integers)
    return repr(integers.tolist()).encode() if integers.dtype == object else integers.astype("<i8").tobytes()


def totals_as_lines(month: str, accounts: Mapping[str, Account]) -> Lines:
    """One line for each shipper and currency, which stands in for all of theirs in any total."""
    owed = [(name, *total) for name, account in accounts.items() for total in account.totals.items()]
    lines = Lines(len(owed))
    for name in KEYS:
        setattr(lines, name, Labels.constant("", len(owed)))
    lines.month = Labels.constant(month, len(owed))
    lines.shipper, lines.currency = Labels.of([each[0] for each in owed]), Labels.of([each[1] for each in owed])
    lines.amount, lines.quantity = Exact.of([Fraction(each[2]) for each in owed]).rounded(2), Exact.zeros(len(owed))
    lines.particulars = Labels.constant(Particulars(), len(owed))
    lines.basis = Labels.constant(Particulars().basis, len(owed))
    return lines
