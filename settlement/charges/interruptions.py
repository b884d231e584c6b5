"""Interruption rows, each beside its booking."""

from typing import TypeVar

import numpy as np

from auction.exact.labels import Groups
from settlement.charges.billing import Billing, Priced
from settlement.model.tables import Interruptions


class Interrupted(Priced, Interruptions):
    pass


Kind = TypeVar("Kind", bound=Interrupted)
Held = TypeVar("Held", bound=Priced)


def in_month(billing: Billing) -> Interruptions:
    return billing.dated(billing.tables.interruptions, billing.tables.interruptions.gas_day)


def beside_bookings(cuts: Interruptions, bookings: Priced, kind: type[Kind]) -> Kind:
    """Each row that names one of `bookings`, with that booking's columns and steps. Faults stay the row's own."""
    if not cuts or not bookings:
        return kind.empty()
    at = np.minimum(np.searchsorted(bookings.key, cuts.key), len(bookings) - 1)
    found = bookings.key[at] == cuts.key
    rows = bookings[at[found]].into(kind, beside=cuts[found])
    rows.file, rows.row, rows.sent_as = cuts.file[found], cuts.row[found], cuts.sent_as[found]
    way, details = "this booking's share of a curtailment", {"unit": rows.unit, "reading": "curtailment-shares"}
    rows.note("Left on {}", rows.available, way, rows.gas_day, only=rows.curtailed, **details)
    return rows


def with_compensation(billing: Billing, bookings: Held) -> Held:
    """Those whose decision compensates an interruption. Where we lack its rule, an interruption is refused."""
    if bookings and (cuts := beside_bookings(in_month(billing), bookings, Interrupted)):
        cuts.refuse_if_lacking("interruption")
    return bookings[bookings.decision.test(lambda decision: getattr(decision, "interruption", None))]


def deepest_cuts(billing: Billing, bookings: Priced, kind: type[Kind]) -> Kind:
    """For each booking and gas day of the month on which some of it was withdrawn, the deepest cut."""
    if not (cuts := beside_bookings(in_month(billing), bookings, kind)):
        return cuts
    problem = f"{billing.operator} needs the capacity that stayed available"
    cuts.refuse(~cuts.has_available, cuts.available, problem, "Give what was left of the booking, in its unit")
    cuts = cuts[cuts.available < cuts.capacity]
    # Equal cuts are told apart by their allocation, so that the order of rows changes nothing.
    deepest = cuts[
        Groups(cuts.key, cuts.gas_day).least(cuts.available.ranks(), ~cuts.has_allocated, cuts.allocated.ranks())
    ]
    return deepest[np.argsort(deepest.gas_day, kind="stable")]
