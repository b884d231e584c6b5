"""Interruption rows, each beside its booking."""

import numpy as np

from auction.exact.rows import Rows
from settlement.charges.billing import Case


def beside_bookings(cuts: Rows, bookings: Rows) -> Rows:
    """Each row that names one of `bookings`, with that booking's columns and steps. Faults stay the row's own."""
    if not cuts or not bookings:
        return Rows(0)
    at = np.minimum(np.searchsorted(bookings.key, cuts.key), len(bookings) - 1)
    found = bookings.key[at] == cuts.key
    cuts = cuts[found]
    rows = bookings[at[found]].beside(cuts)
    rows.file, rows.row = cuts.file, cuts.row
    return rows


def deepest(case: Case, bookings: Rows) -> Rows:
    """For each booking and gas day of the month on which some of it was withdrawn, the deepest cut."""
    if not (rows := beside_bookings(case.dated("interruptions"), bookings)):
        return rows
    remedy = "Give what was left of the booking, in its unit"
    rows.refuse(~rows.has_available, "available", f"{case.operator} needs the capacity that stayed available", remedy)
    rows = rows[rows.available < rows.capacity]
    # Equal cuts are told apart by their allocation, so that the order of rows changes nothing.
    chosen = rows[
        rows.groups("key", "gas_day").least(rows.available.ranks(), ~rows.has_allocated, rows.allocated.ranks())
    ]
    return chosen[np.argsort(chosen.gas_day, kind="stable")]
