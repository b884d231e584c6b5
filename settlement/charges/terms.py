"""The contracts and terms that bookings make up."""

import numpy as np

from auction.exact.column import Days, Integers, Mask
from auction.exact.labels import Groups
from auction.exact.spans import unbroken
from auction.pricing.methods import joins
from auction.revisions import corrected
from auction.tariffs.catalogue import Operator
from settlement.model.tables import Bookings


class Contracted(Bookings):
    holding: Integers  # the same for one contract's bookings at one point and direction
    term_start: Days
    term_end: Days


def with_terms(bookings: Bookings, operator: Operator) -> Contracted:
    rows = bookings.into(Contracted)
    rows.holding, rows.term_start, rows.term_end = rows.key, rows.start, rows.end
    if not rows or rows.contract.values is rows.booking.values:  # every booking is a contract of its own
        return rows
    rows.holding = Groups(rows.contract, rows.shipper, rows.point, rows.direction, rows.volume).ids
    rows.term_start, rows.term_end = rows.start.copy(), rows.end.copy()
    joining = rows.each(lambda *cells: joins(operator, *cells), rows.product, rows.tariff, rows.booked, rows.start)
    joined = joining.among(True)
    rows.term_start[joined], rows.term_end[joined] = _terms(rows[joined])
    # An empty booking stays in the term around it, and so under its decision, but it lengthens no other's.
    if (real := joined & holds_capacity(rows)).sum() < joined.sum():
        rows.term_start[real], rows.term_end[real] = _terms(rows[real])
    return rows


@corrected
def holds_capacity(bookings: Bookings) -> Mask:
    """Whether each booking counts for others: in a term, and in the choice of a flow's decision."""
    return bookings.daily.nonzero()


def _terms(rows: Contracted) -> tuple[Days, Days]:
    """Years and quarters join if they were booked on one day. Months are sold one at a time, so they never are."""
    booked = np.where(rows.product.among("month"), np.datetime64("NaT", "D"), rows.booked)
    return unbroken(Groups(rows.holding, booked, rows.product).ids, rows.start, rows.end)
