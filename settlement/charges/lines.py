"""From exact amounts to statement lines, each rounded once."""

from collections.abc import Sequence

import numpy as np

from auction.exact.column import Exact
from auction.exact.labels import Labels
from auction.exact.rows import Rows

LINE_KEYS = ("shipper", "booking", "point", "site", "direction", "detail", "product")

BY_BOOKING = ("booking", "shipper", "point", "site", "direction", "product")
BY_POINT = ("shipper", "point", "site", "direction")
BY_SHIPPER = ("shipper",)
BY_DETAIL = ("shipper", "detail")


def lines(charge: str, rows: Rows, by: Sequence[str], unit: str | Labels, *, in_kind: bool = False) -> Rows:
    """One line for each key in `by`, from the rows' exact `amount` and `quantity`.

    A line of 0.00 is left out, unless its quantity is itself owed: `in_kind`.
    """
    rows = _keyed(charge, rows, by, Labels.constant(unit, len(rows)) if isinstance(unit, str) else unit)
    if by is not BY_BOOKING:
        rows = rows.totals(rows.groups(*by, "quantity_unit"), "amount", "quantity")
    elif not (np.diff(rows.key) > 0).all():
        rows = rows.totals(rows.groups("key"), "amount", "quantity")
    exact, rows.amount, rows.quantity = rows.amount, rows.amount.rounded(2), rows.quantity.rounded(3)
    rows.note("Amount", rows.amount, "{exact}", exact=exact, places=2)
    return rows[rows.amount.nonzero() | (in_kind & rows.quantity.nonzero())]


def _keyed(charge: str, rows: Rows, by: Sequence[str], unit: Labels) -> Rows:
    """With the keys that this charge does not go by left blank."""
    rows = rows.copy()
    rows.charge, rows.quantity_unit = Labels.constant(charge, len(rows)), unit
    for name in set(LINE_KEYS) - set(by):
        setattr(rows, name, Labels.constant("", len(rows)))
    return rows


def instalments(charge: str, rows: Rows, cite: Labels) -> Rows:
    """A line for each booking, from its exact totals `before` and `within` the month."""
    through, later = rows.before + rows.within, rows.before.nonzero()
    paid, due = rows.before.rounded(2), through.rounded(2)
    rows.amount, rows.quantity = due - paid, rows.priced.rounded(3)
    rows.note("Total before {day}", paid, "{exact}", day=rows.first, exact=rows.before, places=2, only=later)
    rows.note("Total through {day}", due, "{exact}", day=rows.last, exact=through, places=2, only=later)
    rows.note("Amount", rows.amount, "{due} − {paid}", due=due, paid=paid, cite=cite, reading="instalments", only=later)
    rows.note("Amount", rows.amount, "{exact}", exact=through, places=2, cite=cite, only=~later)
    return _keyed(charge, rows, BY_BOOKING, capacity_units(rows))[rows.amount.nonzero()]


def capacity_units(rows: Rows) -> Labels:
    units: Labels = rows.decision.map(lambda decision: decision.capacity_unit)
    return units


def details(rows: Rows, *figures: Exact) -> Labels:
    """Each row's `label`, numbered where a shipper has it more than once, in an order that the file's cannot change."""
    groups = rows.groups("shipper", "label")
    order = np.lexsort((*(figure.ranks() for figure in figures), groups.ids))
    numbered = rows.copy()
    numbered.number = np.empty(len(rows), np.int64)
    numbered.number[order] = np.arange(len(rows)) - np.searchsorted(groups.ids[order], groups.ids[order]) + 1
    return numbered.each(lambda label, number, _: label if number == 1 else f"{label} #{number}", "label", "number")


def one_each(rows: Rows) -> Exact:
    """The quantity of a line that counts its days or months."""
    return Exact(np.ones(len(rows), np.int64))
