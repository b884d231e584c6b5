"""Articles 35 to 37: flow above booked capacity at a domestic exit, by day, shipper and site or connected group."""

from datetime import date
from fractions import Fraction
from functools import partial
from math import prod

import numpy as np

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.labels import Groups
from auction.exact.numbers import plain
from auction.market.gasdays import days_in_year
from auction.market.units import MWH, MWH_PER_DAY
from auction.pricing.method import in_currency
from auction.pricing.plinovodi import short_term_factors, yearly_tariff
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing
from settlement.charges.decisions import having
from settlement.charges.flows import added, allowed_for, booked_for, exit_flows
from settlement.charges.lines import NO_LINES, per_point
from settlement.charges.plinovodi.factors import group_factor
from settlement.charges.plinovodi.sites import UnderAct, at_exit_sites, connected, sites_of
from settlement.model.lines import Lines
from settlement.model.tables import Bookings, Flows


class Excesses(Flows, UnderAct):
    allowed: Exact


def charge(billing: Billing) -> Lines:
    flows, bookings = exit_flows(billing), billing.running()
    if not (flows := flows[at_exit_sites(flows)]):
        return NO_LINES
    _warn_of_limits(billing, flows)
    bookings = bookings[at_exit_sites(bookings)]
    flows.site, bookings.site = connected(billing, flows.site), connected(billing, bookings.site)

    days = added(flows, Groups(flows.gas_day, flows.shipper, flows.site)).into(Excesses)
    days.allowed = allowed_for(days, bookings, lambda rows: [rows.shipper, rows.site])
    days = days[days.gas > days.allowed]
    days.decision = billing.deciding(days, days.gas_day, Tariff)
    days = having(days, "overrun")

    price = days.traced(partial(_price, billing), days.decision, days.point, days.gas_day).exact()
    factor = _group_factors(billing, days, bookings)
    flow, allowed = days.gas / MWH["kWh"], days.allowed / MWH["kWh"]
    days.note("Taken on {}", flow, "{} MWh", days.gas_day, days.gas, unit="kWh")
    days.note("Allowed on {}", allowed, "the shipper's bookings at the site", days.gas_day, unit="kWh")
    amount, terms = (flow - allowed) * price * factor, (days.gas_day, flow, allowed, price, factor)
    formula = "({} − {}) kWh × {} × {}"
    days.note("Excess on {}", amount, formula, *terms, cite=days.cite("overrun"), reading="plinovodi-overrun")
    return per_point("overrun", days, amount, flow - allowed, "kWh")


def _price(billing: Billing, decision: Tariff, point: str, day: date, trace: Trace) -> Fraction:
    """Of one kWh, in the currency."""
    tariff, factor = yearly_tariff(decision, point, "exit", False, day.year, trace), stated(decision.overrun).factor
    daily, year = short_term_factors(decision, "day", day, None, trace), days_in_year(day.year)
    price, terms = tariff * factor * prod(daily) / year, (tariff, factor, *daily, year)
    trace.note("Price of a day's excess", price, "{} × {} × {} × {} ÷ {}", *terms, unit=decision.unit)
    for amendment in decision.amendments:
        if amendment.applies(day, None) and amendment.lacking != "all" and "overrun" in amendment.lacking:
            billing.warn(f"Overruns are priced by the earlier formula, because we lack {amendment.number}.")
    return in_currency(price, decision, trace) * MWH["kWh"] / MWH_PER_DAY[decision.capacity_unit]


def _group_factors(billing: Billing, days: Excesses, bookings: Bookings) -> Exact:
    """A connected group counts as one site, and as a distribution system if any of its sites is one."""
    sites = billing.tables.sites
    distribution = set(connected(billing, sites.site[sites.kind.among("distribution")]).used().values)

    def factor(decision: Tariff, site: str, booked: Fraction, trace: Trace) -> Fraction:
        reading, found = stated(decision.overrun).reading, Fraction(1)
        if reading == "factored":
            kind, total = "distribution" if site in distribution else "", booked / MWH_PER_DAY[decision.capacity_unit]
            found = group_factor(decision, billing.month.year, kind, total, trace)
        trace.note("Factor on the excess", found, reading=f"plinovodi-overrun-{reading}")
        return found

    return days.traced(factor, days.decision, days.site, booked_for(days, bookings, lambda rows: [rows.site])).exact()


def _warn_of_limits(billing: Billing, flows: Flows) -> None:
    """Article 35(3): a connected point may borrow its group's capacity, but not pass its own connection."""
    days = added(flows.unwatched(), Groups(flows.site, flows.gas_day))
    sites, kwh = sites_of(billing, days.site), days.gas / MWH["kWh"]
    for row in np.flatnonzero(sites.has_connection_limit & (kwh > sites.connection_limit)).tolist():
        taken, limit = f"{plain(kwh.item(row))} kWh on {days.gas_day[row]}", plain(sites.connection_limit.item(row))
        billing.warn(f"Site {days.site.item(row)} took {taken}, past its connection limit of {limit} kWh/d.")
