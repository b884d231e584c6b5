"""The flow-based charge of Regulation (EU) 2017/460, Article 4(3): a price for each kWh at a point."""

from datetime import date
from fractions import Fraction
from functools import partial

from auction.exact.derivation import Trace
from auction.exact.labels import Labels
from auction.market.units import MWH
from auction.tariffs.schema.tar import Tariff
from settlement.charges.billing import Billing
from settlement.charges.decisions import Decided
from settlement.charges.flows import daily_flows
from settlement.charges.lines import NO_LINES, per_point
from settlement.model.lines import Lines
from settlement.model.tables import Flows


class DecidedFlows(Flows, Decided):
    decision: Labels[Tariff]


def charge(billing: Billing) -> Lines:
    if not (flows := daily_flows(billing).into(DecidedFlows)):
        return NO_LINES
    flows.refuse(flows.volume, flows.unit, "this tariff charges for energy", "Give MWh or kWh")
    flows.decision = billing.deciding(flows, flows.gas_day, Tariff)
    cells = flows.decision, flows.point, flows.direction, flows.gas_day
    price = flows.traced(partial(_price, billing), *cells, blame=flows.gas_day).exact()
    amount = flows.gas * price
    flows.note("Flow of {}", amount, "{} MWh × {}", flows.gas_day, flows.gas, price)
    return per_point("commodity", flows, amount, flows.gas, "MWh")


def _price(billing: Billing, decision: Tariff, point: str, direction: str, day: date, trace: Trace) -> Fraction:
    """Of one MWh. Of several that hold the day, the latest to start counts."""
    decision.check_known("commodity")
    if not decision.commodity or not (prices := decision.commodity.firm(direction).get(point)):
        billing.warn(f"{decision.id} has no commodity charge at {point} {direction}, so its flows pay none.")
        return Fraction(0)
    if not (holding := [each for each in prices if each.covers(day)]):
        raise decision.lacks(f"the commodity price at {point} {direction} on {day}")
    listed = max(holding, key=lambda each: decision.span(each)[0]).price
    price, unit = listed * decision.coin / MWH["kWh"], f"{decision.currency}/MWh"
    trace.note("Commodity price", price, "{} for a kWh", listed, unit=unit, cite=decision.cite("commodity"))
    return price
