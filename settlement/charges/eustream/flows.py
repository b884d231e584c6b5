"""The decision that each flow falls under."""

from collections.abc import Sequence
from datetime import date
from typing import cast

import numpy as np

from auction.errors import InputError
from auction.exact.derivation import Trace
from auction.exact.labels import Column, Groups, Labels, lookup
from auction.market.units import VOLUME
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Billing, ByDay, built_once, by_day
from settlement.charges.decisions import Decided
from settlement.charges.eustream.rates import Rated, rated_bookings
from settlement.charges.flows import daily_flows
from settlement.charges.terms import holds_capacity
from settlement.model.tables import Flows, PlacedShipperRows


class DecidedFlows(Flows, Decided):
    decision: Labels[Tariff]


class RatedDays(Rated, ByDay):
    pass


def place(rows: PlacedShipperRows) -> Sequence[Column]:
    return rows.shipper, rows.point, rows.direction


@built_once
def decided_flows(billing: Billing) -> DecidedFlows:
    """Under the decision of the shipper's booking there, else under the one that covers the day."""
    if not (flows := daily_flows(billing).into(DecidedFlows)):
        return DecidedFlows.empty()

    def decision(booked: Tariff | None, day: date, volume: bool, point: str, direction: str, trace: Trace) -> Tariff:
        found = booked or cast(Tariff, billing.operator.covering(day))
        found.check_point(point, direction)
        if volume != (found.capacity_unit == VOLUME):
            problem = f"the flow falls under {found.id}, and volume never converts to energy"
            raise InputError(problem, f"Give it in {found.capacity_unit.removesuffix('/d')}", column="unit")
        trace.note("Decision", found.id, cite=found.cite("scope"), reading="eustream-flow-decision")
        return found

    cells = _booked_under(billing, flows), flows.gas_day, flows.volume, flows.point, flows.direction
    flows.decision = flows.traced(decision, *cells, blame=flows.gas_day)
    return flows


def _booked_under(billing: Billing, flows: Flows) -> Labels[Tariff | None]:
    """The decision of the latest-starting booking in force at each flow's place, if there is one."""
    none: Labels[Tariff | None] = Labels.constant(None, len(flows))
    bookings = rated_bookings(billing).unwatched()
    if not (bookings := bookings[holds_capacity(bookings) & (lookup(place(bookings), place(flows)) >= 0)]):
        return none
    distinct = Groups(*place(bookings), bookings.start, bookings.last, bookings.decision)
    days = by_day(bookings[distinct.first], RatedDays)
    places, newest = Groups(*place(days), days.gas_day), days.decision.days(lambda decision: decision.valid_from)
    latest = days[places.least(-days.start.astype(np.int64), -newest.astype(np.int64))]
    at = lookup([*place(flows), flows.gas_day], [*place(latest), latest.gas_day])

    volumes = np.bincount(places.ids[days.volume], minlength=places.count)
    mixed = (at >= 0) & ((volumes > 0) & (volumes < places.sizes()))[at]
    problem = "the shipper holds both m3/d and energy bookings here on this day, so the flow has no one decision"
    flows.refuse(mixed, flows.gas_day, problem, "Settle the two contracts under separate shipper names")
    return none.where(at < 0, latest.decision[at])
