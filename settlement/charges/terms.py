"""The contracts and terms that bookings make up."""

import numpy as np

from auction.exact.column import Array, Mask
from auction.exact.labels import Groups
from auction.exact.rows import Rows
from auction.exact.spans import unbroken
from auction.pricing.methods import method_of
from auction.pricing.revisions import corrected
from auction.tariffs.catalogue import Operator


def with_terms(bookings: Rows, operator: Operator) -> Rows:
    """`holding` numbers each contract's bookings at one point and direction. Its method says which join in a term."""
    rows = bookings.copy()
    rows.holding, rows.term_start, rows.term_end = rows.key, rows.start, rows.end
    if rows.contract.values is rows.booking.values:  # every booking is a contract of its own
        return rows
    rows.holding = rows.groups("contract", "shipper", "point", "direction", "volume").ids
    rows.term_start, rows.term_end = rows.start.copy(), rows.end.copy()
    joins = method_of(operator).joins
    joining = rows.each(lambda *key: joins(operator, *key[:-1]), "product", "tariff", "booked", "start").among(True)
    rows.term_start[joining], rows.term_end[joining] = _joined(rows[joining])
    # An empty booking stays in the term around it, and so under its decision, but it lengthens no other's.
    if (real := joining & holds_capacity(rows)).sum() < joining.sum():
        rows.term_start[real], rows.term_end[real] = _joined(rows[real])
    return rows


@corrected
def holds_capacity(bookings: Rows) -> Mask:
    """Whether each booking counts for others: in a term, and in the choice of a flow's decision."""
    mask: Mask = bookings.daily.nonzero()
    return mask


def _joined(rows: Rows) -> tuple[Array, Array]:
    """Years and quarters join if they were booked on one day. Months are sold one at a time, so they never are."""
    booked = np.where(rows.product.among("month"), np.datetime64("NaT", "D"), rows.booked)
    return unbroken(Groups(rows.holding, booked, rows.product).ids, rows.start, rows.end)
