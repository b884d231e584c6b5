"""Table 3: gas for operational purposes is a percentage of the flow, owed in kind or, by agreement, in money."""

from datetime import date
from fractions import Fraction

import numpy as np

from auction.exact.column import Mask
from auction.exact.derivation import Trace
from auction.exact.labels import Labels, lookup
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Billing, ByDay, InMonth, by_day
from settlement.charges.decisions import having
from settlement.charges.eustream.ceghix import ceghix
from settlement.charges.eustream.flows import decided_flows
from settlement.charges.lines import NO_LINES, per_point
from settlement.model.lines import Lines
from settlement.model.tables import Agreements, Flows


class AgreedDays(Agreements, InMonth, ByDay):
    pass


def charge(billing: Billing) -> Lines:
    if not (flows := having(decided_flows(billing), "fuel_gas")):
        return NO_LINES
    percent, unit = flows.each(_percent, flows.decision, flows.point, flows.direction).exact(), flows.gas_unit()
    gas = flows.gas * percent / 100
    flows.note(
        "Fuel gas for {}", gas, "{} × {}%", flows.gas_day, flows.gas, percent, unit=unit, cite=flows.cite("fuel_gas")
    )

    def price(decision: Tariff, day: date, in_money: bool, trace: Trace) -> Fraction:
        if not in_money or (surcharge := stated(decision.fuel_gas).ceghix_surcharge) is None:
            return Fraction(0)
        index = ceghix(decision, day, billing.indices, billing.warn, trace)
        trace.note("Price for {}", index + surcharge, "{} + {}", day, index, surcharge, cite=decision.cite("fuel_gas"))
        return index + surcharge

    payable = flows.decision.test(lambda decision: stated(decision.fuel_gas).ceghix_surcharge is not None)
    in_money = payable & gas.nonzero() & _agreed(billing, flows)
    prices = flows.traced(price, flows.decision, flows.gas_day, in_money, blame=flows.gas_day).exact()
    amount = gas * prices
    flows.note("In money for {}", amount, "{} × {}", flows.gas_day, gas, prices, only=in_money)
    return per_point("fuel_gas", flows, amount, gas, unit, in_kind=True)


def _percent(decision: Tariff, point: str, direction: str) -> Fraction:
    table = stated(decision.fuel_gas)
    return (table.entry if direction == "entry" else table.exit)[point]


def _agreed(billing: Billing, flows: Flows) -> Mask:
    """An agreement that leaves its point or its direction blank covers them all."""
    agreed, blank = np.zeros(len(flows), bool), Labels.constant("", len(flows))
    if days := by_day(billing.touching(billing.tables.agreements.unwatched(), InMonth), AgreedDays):
        covered = days.shipper, days.gas_day, days.point, days.direction
        for point in (flows.point, blank):
            for direction in (flows.direction, blank):
                agreed |= lookup([flows.shipper, flows.gas_day, point, direction], covered) >= 0
    return agreed
