"""Flow above booked capacity at a domestic exit: each day, for each shipper and site or connected group."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from math import prod

import numpy as np

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.numbers import plain
from auction.exact.rows import Rows
from auction.market.gasdays import days_in_year
from auction.market.units import MWH, MWH_PER_DAY
from auction.pricing.plinovodi import short_term_factors, yearly_tariff
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Case, cited, having
from settlement.charges.flows import booked_for, exits
from settlement.charges.lines import BY_POINT, lines
from settlement.charges.plinovodi.factors import group_factor
from settlement.charges.plinovodi.sites import at_exit_sites, sites_of


def charge(case: Case) -> Iterator[Rows]:
    if not (flows := exits(case)) or not (flows := flows[at_exit_sites(flows)]):
        return
    _warn_of_limits(case, flows)
    rows, bookings = _connected(case, flows), case.running("bookings")
    if bookings and (bookings := bookings[at_exit_sites(bookings)]):
        bookings = _connected(case, bookings)
    rows = rows.totals(rows.groups("gas_day", "shipper", "site"), "gas")
    rows.allowed = booked_for(rows, bookings, ("shipper", "site"))[1]
    rows = rows[rows.gas > rows.allowed]
    rows.decision = case.deciding(rows)
    if not (rows := having(rows, "overrun")):
        return

    def price(decision: Tariff, point: str, day: date, trace: Trace) -> Fraction:
        month, factor = case.month, decision.require("overrun").factor
        tariff = yearly_tariff(decision, point, "exit", False, month.year, trace)
        daily, days = prod(short_term_factors(decision, "day", day, None, trace)), days_in_year(month.year)
        for amendment in decision.amendments:
            if amendment.applies(day, None) and amendment.lacking != "all" and "overrun" in amendment.lacking:
                case.warn(f"Overruns are priced by the earlier formula, because we lack {amendment.number}.")
        found = Fraction(tariff * factor * daily / days)
        terms = {"tariff": tariff, "factor": factor, "daily": daily, "unit": decision.unit}
        trace.note("Price of a day's excess", found, f"{{tariff}} × {{factor}} × {{daily}} ÷ {days}", **terms)
        return found * decision.coin * MWH["kWh"] / MWH_PER_DAY[decision.capacity_unit]

    prices, flow, allowed = (
        rows.each(price, "decision", "point", "gas_day").exact(),
        rows.gas / MWH["kWh"],
        rows.allowed / MWH["kWh"],
    )
    prices = prices * _group_factors(case, rows)
    rows.amount, rows.quantity = (flow - allowed) * prices, flow - allowed
    terms = {
        "day": rows.gas_day,
        "flow": flow,
        "allowed": allowed,
        "price": prices,
        "cite": cited(rows, "overrun"),
    }
    rows.note(
        "Excess on {day}", rows.amount, "({flow} − {allowed}) kWh × {price}", **terms, reading="plinovodi-overrun"
    )
    yield lines("overrun", rows, BY_POINT, "kWh")


def _group_factors(case: Case, rows: Rows) -> Exact:
    """A connected group counts as one site, and as a distribution system if any of its sites is one."""
    sites, bookings = _connected(case, case.table("sites")), case.running("bookings")
    distribution = set(sites.site[sites.kind.among("distribution")].used().values)
    rows.booked = Exact.zeros(len(rows))
    if bookings and (bookings := bookings[at_exit_sites(bookings)]):
        rows.booked = booked_for(rows, _connected(case, bookings), ("site",))[0]

    def factor(decision: Tariff, site: str, booked: Fraction, trace: Trace) -> Fraction:
        reading, found = decision.require("overrun").reading, Fraction(1)
        if reading == "factored":
            kind, total = "distribution" if site in distribution else "", booked / MWH_PER_DAY[decision.capacity_unit]
            found = group_factor(decision, case.month.year, kind, total, trace)
        trace.note("Factor on the excess", found, reading=f"plinovodi-overrun-{reading}")
        return found

    return rows.each(factor, "decision", "site", "booked").exact()


def _connected(case: Case, rows: Rows) -> Rows:
    """With the group in place of the site, where it has one."""
    group, connected = sites_of(case, rows).group, rows.copy()
    connected.site = rows.site.where(group.among(""), group)
    return connected


def _warn_of_limits(case: Case, flows: Rows) -> None:
    """Article 35(3): a connected point may borrow its group's capacity, but not pass its own connection."""
    days = flows.unwatched().totals(flows.groups("site", "gas_day"), "gas")
    sites, kwh = sites_of(case, days), days.gas / MWH["kWh"]
    for row in np.flatnonzero(sites.has_connection_limit & (kwh > sites.connection_limit)).tolist():
        site, day, limit = (
            days.item("site", row),
            days.item("gas_day", row),
            plain(sites.item("connection_limit", row)),
        )
        case.warn(f"Site {site} took {plain(kwh.item(row))} kWh on {day}, past its connection limit of {limit} kWh/d.")
