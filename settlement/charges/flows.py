"""The month's flows by gas day, and the capacity that was booked for them."""

from collections.abc import Sequence

from auction.exact.column import Exact
from auction.exact.rows import Rows
from auction.exact.spans import held
from auction.market.gasdays import hours_in
from settlement.charges.billing import Case


def daily_flows(case: Case) -> Rows:
    """One row for each shipper, place and gas day on which `gas` flowed, in the order of the days."""
    if not (rows := case.dated("flows")):
        return rows
    rows = rows[rows.gas.nonzero()]
    rows = rows[rows.gas_day.argsort(kind="stable")]
    return rows.totals(rows.groups("gas_day", "shipper", "point", "site", "direction", "volume"), "gas")


def exits(case: Case) -> Rows:
    rows = case.shared(daily_flows)
    return rows[rows.direction.among("exit")] if rows else rows


def booked_for(flows: Rows, bookings: Rows, keys: Sequence[str]) -> tuple[Exact, Exact]:
    """The capacity booked for each flow, and the flow that it allows: more or less on a clock-change day,
    because a kWh/h booking allows its rate for each hour."""
    if not bookings:
        return Exact.zeros(len(flows)), Exact.zeros(len(flows))

    def total(amounts: Exact) -> Exact:
        return held(bookings, amounts, bookings.columns(*keys), flows.columns(*keys), flows.gas_day)

    booked, extra_hours = total(bookings.energy), flows.each(lambda day, _: hours_in(day) - 24, "gas_day").exact()
    if not extra_hours.nonzero().any():
        return booked, booked
    return booked, booked + total(
        bookings.daily * (bookings.unit.among("kWh/h") & (bookings.hours == 0))
    ) * extra_hours / 24
