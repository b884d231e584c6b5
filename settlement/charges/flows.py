"""The month's flows by gas day, and the capacity that was booked for them."""

from collections.abc import Callable, Sequence

from auction.exact.column import Exact
from auction.exact.labels import Column, Groups
from auction.exact.spans import held
from auction.market.gasdays import hours_in
from settlement.charges.billing import Billing, built_once
from settlement.model.tables import Bookings, Flows, PlacedShipperRows

Place = Callable[[PlacedShipperRows], Sequence[Column]]  # the columns in which a flow and its bookings agree


@built_once
def daily_flows(billing: Billing) -> Flows:
    """One row for each shipper, place and gas day on which gas flowed, in the order of the days."""
    if not (flows := billing.dated(billing.tables.flows, billing.tables.flows.gas_day)):
        return flows
    flows = flows[flows.gas.nonzero()]
    flows = flows[flows.gas_day.argsort(kind="stable")]
    terms, converted = (flows.gas_day, flows.quantity), flows.unit.among("kWh")
    flows.note("Gas on {}", flows.gas, "{} kWh ÷ 1000", *terms, unit="MWh", only=converted)
    return added(flows, Groups(flows.gas_day, flows.shipper, flows.point, flows.site, flows.direction, flows.volume))


def added(flows: Flows, groups: Groups) -> Flows:
    totals = flows.merged(groups)
    totals.gas = groups.sums(flows.gas)
    totals.note_sums("All gas on {}", flows.gas, groups.ids, totals.gas_day)
    return totals


def exit_flows(billing: Billing) -> Flows:
    flows = daily_flows(billing)
    return flows[flows.direction.among("exit")]


def booked_for(flows: Flows, bookings: Bookings, place: Place) -> Exact:
    return held(bookings, bookings.energy, place(bookings), place(flows), flows.gas_day)


def allowed_for(flows: Flows, bookings: Bookings, place: Place) -> Exact:
    """More or less than is booked on a clock-change day, because a kWh/h booking allows its rate for each hour."""
    booked, extra_hours = booked_for(flows, bookings, place), flows.each(hours_in, flows.gas_day).exact() - 24
    if not extra_hours.nonzero().any():
        return booked
    hourly = bookings.daily / 24 * (bookings.unit.among("kWh/h") & (bookings.hours == 0))
    return booked + extra_hours * held(bookings, hourly, place(bookings), place(flows), flows.gas_day)
