"""The decision that each flow falls under."""

from datetime import date

import numpy as np

from auction.errors import InputError
from auction.exact.derivation import Trace
from auction.exact.labels import Labels, lookup
from auction.exact.rows import Rows
from auction.exact.spans import by_day
from auction.market.units import VOLUME
from auction.tariffs.schema.common import Decision
from settlement.charges.billing import Case
from settlement.charges.flows import daily_flows
from settlement.charges.terms import holds_capacity

PLACE = ("shipper", "point", "direction")


def decided(case: Case) -> Rows:
    """The month's daily flows with their `decision`, and their `gas_unit`."""
    if not (rows := case.shared(daily_flows)):
        return rows
    rows.contracted = Labels.constant(None, len(rows))
    if (bookings := case.priced().unwatched()) and (
        bookings := bookings[holds_capacity(bookings) & (lookup(bookings.columns(*PLACE), rows.columns(*PLACE)) >= 0)]
    ):
        days = by_day(bookings[bookings.groups(*PLACE, "start", "last", "decision").first])
        places = days.groups(*PLACE, "gas_day")
        newest = days.decision.days(lambda decision: decision.valid_from)
        latest = days[places.least(-days.start.astype(np.int64), -newest.astype(np.int64))]
        volumes = np.bincount(places.ids[days.volume], minlength=places.count)
        at = lookup(rows.columns(*PLACE, "gas_day"), latest.columns(*PLACE, "gas_day"))
        mixed = (at >= 0) & ((volumes > 0) & (volumes < np.bincount(places.ids)))[at]
        problem = "the shipper holds both m3/d and energy bookings here on this day, so the flow has no one decision"
        rows.refuse(mixed, "gas_day", problem, "Settle the two contracts under separate shipper names")
        rows.contracted = latest.decision[at].where(at >= 0, rows.contracted)

    def decision(
        contracted: Decision | None, day: date, volume: bool, point: str, direction: str, trace: Trace
    ) -> Decision:
        found = contracted or case.operator.covering(day)
        found.check_point(point, direction)
        if volume != (found.capacity_unit == VOLUME):
            problem = f"the flow falls under {found.id}, and volume never converts to energy"
            raise InputError(problem, f"Give it in {found.capacity_unit.removesuffix('/d')}", column="unit")
        trace.note("Decision", found.id, cite=found.cite("scope"), reading="eustream-flow-decision")
        return found

    rows.decision = rows.each(decision, "contracted", "gas_day", "volume", "point", "direction", column="gas_day")
    rows.gas_unit = rows.decision.map(lambda each: each.capacity_unit.removesuffix("/d"))
    return rows
