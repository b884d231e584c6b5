"""The neutrality charge: on the capacity held, or on a day with an interruption on the gas allocated."""

from collections.abc import Iterator

import numpy as np

from auction.exact.rows import Rows
from auction.exact.spans import day_counts
from auction.pricing.eustream import neutrality_rate
from settlement.charges.billing import Case, cited
from settlement.charges.interruptions import deepest
from settlement.charges.lines import BY_BOOKING, lines

_READINGS = {"held": "eustream-neutrality", "allocated_since": "eustream-neutrality-since"}


def charge(case: Case) -> Iterator[Rows]:
    if not (priced := case.priced()):
        return
    rows = case.running("bookings").beside(priced)  # without the steps of the capacity rate
    rows.allocated_on = np.where(np.isnat(rows.booked), rows.term_start, rows.booked)
    rows.levy = rows.each(lambda *key: neutrality_rate(*key[:-1]), "decision", "point", "allocated_on", "last").exact()
    if not (rows := rows[rows.levy.nonzero()]):
        return
    rows.since = np.maximum(rows.first, rows.decision.days(lambda decision: decision.neutrality.start))
    days, cite = day_counts(rows.since, rows.last), cited(rows, "neutrality")
    reading = rows.decision.map(lambda decision: _READINGS[decision.neutrality.reading])
    rows.note("Rate", rows.levy, unit=f"{case.operator.currency}/MWh", cite=cite, reading=reading)
    rows.quantity = rows.energy * days
    rows.note("Capacity held", rows.quantity, "{energy} × {days} gas days", energy=rows.energy, days=days, unit="MWh")
    if (cuts := deepest(case, rows)) and (cuts := cuts[cuts.gas_day >= cuts.since]):
        problem = "the neutrality charge of an interrupted day is on the gas allocated"
        cuts.refuse(~cuts.has_allocated, "allocated", problem, "Give it in MWh")
        cuts.quantity = cuts.allocated - cuts.energy
        terms = {"day": cuts.gas_day, "allocated": cuts.allocated, "held": cuts.energy, "unit": "MWh"}
        cuts.note("Interruption on {day}", cuts.quantity, "{allocated} allocated in place of {held} held", **terms)
        parts = Rows.concat([rows, cuts], "key", "quantity")
        parts = parts.totals(parts.groups("key"), "quantity")
        rows = parts.beside(rows[np.searchsorted(rows.key, parts.key)])
    rows.amount = rows.quantity * rows.levy
    rows.note("Neutrality charge", rows.amount, "{rate} × {quantity} MWh", rate=rows.levy, quantity=rows.quantity)
    yield lines("neutrality", rows, BY_BOOKING, "MWh")
