"""Points 4.1 to 4.4: a rate on the capacity held, or on a day with an interruption on the gas allocated."""

import numpy as np

from auction.exact.column import Days, Exact
from auction.exact.spans import day_counts
from auction.pricing.eustream import neutrality_rate
from auction.tariffs.schema.common import stated
from settlement.charges.billing import Billing, ByDay, by_day
from settlement.charges.eustream.rates import Rated, rated_bookings
from settlement.charges.interruptions import Interrupted, deepest_cuts
from settlement.charges.lines import NO_LINES, per_booking
from settlement.model.lines import Lines

_READINGS = {"held": "eustream-neutrality", "allocated_since": "eustream-neutrality-since"}


class Levied(Rated):
    rate: Exact
    since: Days  # the month's first day on which it is charged


class LeviedCuts(Levied, Interrupted):
    pass


class LeviedDays(Levied, ByDay):
    pass


def charge(billing: Billing) -> Lines:
    rows = rated_bookings(billing).afresh().into(Levied)
    allocated_on = np.where(np.isnat(rows.booked), rows.term_start, rows.booked)
    rows.rate = rows.each(neutrality_rate, rows.decision, rows.point, allocated_on, rows.last).exact()
    if not (rows := rows[rows.rate.nonzero()]):
        return NO_LINES
    reading = rows.decision.map(lambda decision: _READINGS[stated(decision.neutrality).reading])
    rows.note("Rate", rows.rate, unit=f"{billing.operator.currency}/MWh", cite=rows.cite("neutrality"), reading=reading)

    rows.since = np.maximum(rows.first, rows.decision.days(lambda decision: stated(decision.neutrality).start))
    days = day_counts(rows.since, rows.last)
    held = rows.energy * days
    rows.note("Capacity of a gas day", rows.energy, "{} {}", rows.capacity, rows.unit, unit="MWh")
    rows.note("Capacity held", held, "{} × {} gas days", rows.energy, days, unit="MWh")

    if billing.tables.transfers and (sold := rows[np.isin(rows.key, billing.tables.transfers.key)].unwatched()):
        each = by_day(sold, LeviedDays)
        billing.weigh_days("neutrality", each.booking, each.gas_day, each.energy * (each.gas_day >= each.since))
    quantity = held + (change := _allocated_in_its_place(billing, rows))
    rows.note("Quantity", quantity, "{} + {}", held, change, unit="MWh", only=(quantity - held).nonzero())
    amount = rows.rate * quantity
    rows.note("Neutrality charge", amount, "{} × {} MWh", rows.rate, quantity)
    return per_booking("neutrality", rows, amount, quantity, "MWh")


def _allocated_in_its_place(billing: Billing, rows: Levied) -> Exact | int:
    """For each booking, what the gas allocated on its interrupted days adds to the capacity held."""
    cuts = deepest_cuts(billing, rows, LeviedCuts)
    if not (cuts := cuts[cuts.gas_day >= cuts.since]):
        return 0
    problem = "the neutrality charge of an interrupted day is on the gas allocated"
    cuts.refuse(~cuts.has_allocated, cuts.allocated, problem, "Give it in MWh")
    change, terms = cuts.allocated - cuts.energy, (cuts.gas_day, cuts.allocated, cuts.energy)
    cuts.note("Interruption on {}", change, "{} allocated in place of {} held", *terms, unit="MWh")
    billing.weigh_days("neutrality", cuts.booking, cuts.gas_day, change)
    rows.adopt(cuts, booking := np.searchsorted(rows.key, cuts.key))
    rows.note_sums("All interruptions", change, booking, unit="MWh")
    return change.sums(booking, len(rows))
