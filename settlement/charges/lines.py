"""From exact amounts to statement lines, each rounded once. A line of 0.00 is left out."""

from collections.abc import Callable

import numpy as np

from auction.exact.column import Exact
from auction.exact.labels import Groups, Labels, Names
from auction.exact.rows import Rows
from auction.tariffs.marks import PUBLISHED, Mark
from settlement.charges.billing import Priced
from settlement.model.lines import Lines, Particulars
from settlement.model.tables import Bookings, PlacedShipperRows, ShipperRows

NO_LINES = Lines.empty()


def per_booking(
    charge: str, rows: Bookings, amount: Exact, quantity: Exact, unit: str | Names, basis: Labels[Mark] | None = None
) -> Lines:
    lines = _of_bookings(charge, rows, amount, quantity, unit)
    lines.basis = lines.basis if basis is None else basis
    return _rounded(lines if (np.diff(rows.key) > 0).all() else _summed(lines, Groups(rows.key)))


def per_point(
    charge: str, rows: PlacedShipperRows, amount: Exact, quantity: Exact, unit: str | Names, *, in_kind: bool = False
) -> Lines:
    """`in_kind` keeps a line of 0.00, because its quantity is itself owed."""
    lines = _of_shippers(charge, rows, amount, quantity, unit)
    lines.point, lines.site, lines.direction = rows.point, rows.site, rows.direction
    totals = _summed(lines, groups := Groups(places(rows).ids, lines.quantity_unit))
    if in_kind:
        totals.note_sums("Quantity", quantity, groups.ids, unit=totals.quantity_unit)
    return _rounded(totals, in_kind)


def per_shipper(
    charge: str, rows: ShipperRows, amount: Exact, quantity: Exact, unit: str, detail: Names | None = None
) -> Lines:
    lines = _of_shippers(charge, rows, amount, quantity, unit)
    lines.detail = lines.detail if detail is None else detail
    return _rounded(_summed(lines, Groups(lines.shipper, lines.detail)))


def instalments(
    charge: str, rows: Priced, before: Exact, within: Exact, cite: Names, basis: Labels[Mark] | None = None
) -> Lines:
    """A line for each booking, from its exact totals before and within the month."""
    through, later = before + within, before.nonzero()
    paid, due = before.rounded(2), through.rounded(2)
    amount = due - paid
    rows.note("Total before {}", paid, "{}", rows.first, before, places=2, only=later)
    rows.note("Total through {}", due, "{} + {} = {}", rows.last, before, within, through, places=2, only=later)
    rows.note("Amount", amount, "{} − {}", due, paid, cite=cite, reading="instalments", only=later)
    rows.note("Amount", amount, "{}", through, places=2, cite=cite, only=~later)
    lines = _of_bookings(charge, rows, amount, rows.priced.rounded(3), rows.capacity_unit())
    lines.basis = lines.basis if basis is None else basis
    _note_prices(lines, within, rows.priced)
    return lines[amount.nonzero()]


def places(rows: PlacedShipperRows) -> Groups:
    return Groups(rows.shipper, rows.point, rows.site, rows.direction)


def details(rows: ShipperRows, label: Names, *figures: Exact) -> Names:
    """Each row's label, numbered where a shipper has it more than once, in an order that the file's cannot change."""
    groups, numbers = Groups(rows.shipper, label), np.empty(len(rows), np.int64)
    order = np.lexsort((*(figure.ranks() for figure in figures), groups.ids))
    numbers[order] = np.arange(len(rows)) - np.searchsorted(groups.ids[order], groups.ids[order]) + 1
    return rows.each(lambda text, number: text if number == 1 else f"{text} #{number}", label, numbers)


def one_each(rows: Rows) -> Exact:
    """The quantity of a line that counts its days or months."""
    return Exact(np.ones(len(rows), np.int64))


def _of_shippers(charge: str, rows: ShipperRows, amount: Exact, quantity: Exact, unit: str | Names) -> Lines:
    lines, blank = rows.into(Lines), Labels.constant("", len(rows))
    lines.charge, lines.amount, lines.quantity = Labels.constant(charge, len(rows)), amount, quantity
    lines.quantity_unit = Labels.constant(unit, len(rows)) if isinstance(unit, str) else unit
    lines.booking = lines.point = lines.site = lines.direction = lines.detail = blank
    lines.particulars, lines.basis = Labels.constant(Particulars(), len(rows)), Labels.constant(PUBLISHED, len(rows))
    lines.month = lines.currency = blank  # the engine fills them in
    return lines


def _of_bookings(charge: str, rows: Bookings, amount: Exact, quantity: Exact, unit: str | Names) -> Lines:
    def particulars(row: int) -> Particulars:
        period = rows.start.item(row), rows.end.item(row)
        return Particulars(rows.product.item(row), bool(rows.interruptible[row]), period)

    lines = _of_shippers(charge, rows, amount, quantity, unit)
    lines.booking, lines.point, lines.site, lines.direction = rows.booking, rows.point, rows.site, rows.direction
    _set_particulars(lines, particulars)
    return lines


def _note_prices(lines: Lines, amount: Exact, quantity: Exact) -> None:
    def priced(row: int) -> Particulars:
        units = quantity.item(row)
        return lines.particulars.item(row)._replace(price=amount.item(row) / units if units else None)

    _set_particulars(lines, priced)


def _set_particulars(lines: Lines, of_row: Callable[[int], Particulars]) -> None:
    if watched := lines.watched():
        codes = np.zeros(len(lines), np.int64)
        codes[watched] = np.arange(1, len(watched) + 1)
        lines.particulars = Labels(codes, [Particulars(), *map(of_row, watched)]).merged()


def _summed(lines: Lines, groups: Groups) -> Lines:
    totals = lines.merged(groups)
    totals.amount, totals.quantity = groups.sums(lines.amount), groups.sums(lines.quantity)
    totals.note_sums("Sum", lines.amount, groups.ids)
    return totals


def _rounded(lines: Lines, in_kind: bool = False) -> Lines:
    _note_prices(lines, lines.amount, lines.quantity)
    exact, lines.amount, lines.quantity = lines.amount, lines.amount.rounded(2), lines.quantity.rounded(3)
    lines.note("Amount", lines.amount, "{}", exact, places=2)
    return lines[lines.amount.nonzero() | (in_kind & lines.quantity.nonzero())]
