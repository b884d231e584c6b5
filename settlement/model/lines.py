"""Statement lines and ledger entries as columns: their order, and the difference between two sets of them."""

from datetime import date
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from auction.exact.column import Array, Exact, Integers, Mask
from auction.exact.labels import Groups, Labels, Names, lookup
from auction.exact.rows import Rows
from auction.market.names import Vocabulary
from auction.tariffs.marks import PUBLISHED, Mark

COLUMNS = (
    *("month", "operator", "shipper", "charge", "booking", "point", "site", "direction"),
    *("quantity", "quantity_unit", "amount", "currency"),
)
ENTRY_COLUMNS = (*COLUMNS, "run", "entry", "corrects", "detail")
TITLE = (*COLUMNS[:8], "detail")
KEYS = (*TITLE, "quantity_unit", "currency")  # what tells one line from another
PLACES = {"quantity": 3, "amount": 2}
_CHARGES = (
    *("capacity", "premium", "minimum_premium", "neutrality", "interruption", "simultaneous_discount", "emergency"),
    *("commodity", "fuel_gas", "own_use", "overrun", "renomination", "metering", "framework_fee", "imbalance"),
    *("service", "default_interest"),
)
CHARGES = Vocabulary("charge", dict.fromkeys(_CHARGES, ()))


class Amounts(Rows):
    month: Names
    operator: Names
    shipper: Names
    charge: Names
    booking: Names
    point: Names
    site: Names
    direction: Names
    detail: Names  # names a service or a late invoice, of which a month may hold many
    quantity: Exact
    quantity_unit: Names
    amount: Exact
    currency: Names

    def key_columns(self) -> list[Names]:
        return [getattr(self, name) for name in KEYS]

    def rows_in(self, other: "Amounts") -> Integers:
        """For each row, the other's row for the same line, or −1."""
        return lookup(self.key_columns(), other.key_columns())


class Particulars(NamedTuple):
    """What an invoice says of a line, beyond its columns. Only a watched line has any."""

    product: str = ""
    interruptible: bool = False
    period: tuple[date, date] | None = None  # of its booking
    price: Fraction | None = None  # of one unit of its quantity, before the amount is rounded
    basis: Mark = PUBLISHED


class Lines(Amounts):
    """What is due."""

    particulars: Labels[Particulars]
    basis: Labels[Mark]  # the least known of the figures that it rests on


def statement_columns(lines: Amounts) -> tuple[str, ...]:
    """With `basis` only where a line rests on a figure that is not published."""
    marked = isinstance(lines, Lines) and lines and not lines.basis.among(PUBLISHED).all()
    return (*COLUMNS, "basis") if marked else COLUMNS


class Changes(Amounts):
    """What brings the posted amounts to those that are due."""

    corrects: Integers  # the line's latest entry, or 0
    reverses: Mask  # whether the line no longer arises


class Entries(Amounts):
    entry: Integers
    run: Integers
    corrects: Integers


class PostedLines(Entries):
    """Each line's entries added up, under the `entry` and `run` of the latest."""

    count: Integers


Kind = TypeVar("Kind", bound=Amounts)


def in_order(lines: Kind) -> Kind:
    """In the order of their keys, whatever order their input had."""
    words: list[Array] = []  # the ranks, packed into as few sort keys as 63 bits allow
    room = 0
    for column in lines.key_columns():
        if (bits := len(column.values).bit_length()) > 1:
            if bits > room:
                words, room = [*words, np.zeros(1, np.int64)], 63
            words[-1], room = (words[-1] << bits) + column.ranks(), room - bits
    return lines[np.lexsort(words[::-1]) if len(words) > 1 else np.argsort(words[0])] if words else lines


def _summed(rows: Kind, groups: Groups) -> Kind:
    totals = rows[groups.first]
    totals.quantity, totals.amount = groups.sums(rows.quantity), groups.sums(rows.amount)
    return totals


def _largest(values: Integers, groups: Groups) -> Integers:
    largest = np.zeros(groups.count, np.int64)
    np.maximum.at(largest, groups.ids, values)
    return largest


def added_up(entries: Entries) -> PostedLines:
    groups = Groups(*entries.key_columns())
    lines = _summed(entries.into(PostedLines), groups)
    lines.entry, lines.run, lines.count = _largest(entries.entry, groups), _largest(entries.run, groups), groups.sizes()
    return lines


def difference(due: Amounts, posted: Amounts) -> Changes:
    """Where `posted` are entries, each change names the one that it corrects."""
    new, old = due.unwatched().into(Changes), posted.unwatched().into(Changes)
    new.corrects, new.reverses = np.zeros(len(new), np.int64), np.zeros(len(new), bool)
    if not old:
        return new
    old.quantity, old.amount, old.reverses = -posted.quantity, -posted.amount, np.ones(len(old), bool)
    old.corrects = posted.entry if isinstance(posted, Entries) else np.zeros(len(old), np.int64)
    both = Changes.stacked([new, old])
    groups = Groups(*both.key_columns())
    changes = _summed(both, groups)
    changes.corrects = _largest(both.corrects, groups)
    return in_order(changes[changes.amount.nonzero() | changes.quantity.nonzero()])


def numbered(changes: Changes, run: int, first: int) -> Entries:
    entries = changes.into(Entries)
    entries.entry, entries.run = np.arange(first, first + len(entries)), np.full(len(entries), run)
    return entries
