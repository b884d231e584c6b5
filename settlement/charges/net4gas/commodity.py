"""Point 1.1.2: gas that leaves the system pays a share of the NCG price, in crowns."""

from datetime import date
from fractions import Fraction
from functools import partial

from auction.errors import MissingIndex
from auction.exact.derivation import Trace
from auction.exact.labels import Labels
from auction.indices.series import Indices, missing
from auction.market.gasdays import DAY
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.net4gas import Tariff
from settlement.charges.billing import Billing
from settlement.charges.decisions import Decided, having
from settlement.charges.flows import exit_flows
from settlement.charges.lines import NO_LINES, per_point
from settlement.model.lines import Lines
from settlement.model.tables import Flows


class Exits(Flows, Decided):
    decision: Labels[Tariff]


def charge(billing: Billing) -> Lines:
    if not (flows := exit_flows(billing).into(Exits)):
        return NO_LINES
    flows.decision = billing.deciding(flows, flows.gas_day, Tariff)
    flows = having(flows, "commodity")
    price = flows.traced(partial(_price, billing.indices), flows.decision, flows.gas_day, blame=flows.gas_day).exact()
    amount = flows.gas * price
    flows.note("Flow of {}", amount, "{} MWh × {}", flows.gas_day, flows.gas, price)
    return per_point("commodity", flows, amount, flows.gas, "MWh")


def _price(indices: Indices, decision: Tariff, day: date, trace: Trace) -> Fraction:
    """The day's gas price, at the exchange rate of the day before. Either may fall back to an earlier one."""
    rule, series = stated(decision.commodity), f"eur_{decision.currency.lower()}"
    limit = rule.fallback_days if rule.reading == "limited" else None
    gas = indices.latest("ncg", day, limit) or indices.latest("ote", day)
    exchange = indices.latest(series, day - DAY, limit)
    if not gas or not exchange:
        before = " or any day before it" if limit is None else f" or the {limit} days before it"
        errors = [] if gas else [missing("ncg", day, f"{before}, and no ote value")]
        errors += [] if exchange else [missing(series, day - DAY, before)]
        raise MissingIndex.of(error.faults[0] for error in errors)
    price = rule.exit * gas.value * exchange.value

    fell_back = (gas.series, gas.period, exchange.period) != ("ncg", day, day - DAY)
    reading = fell_back and ("net4gas-fallback-unlimited" if limit is None else "net4gas-fallback")
    formula = f"{{}} × {{}} ({gas.series} of {gas.period}) × {{}} ({series} of {exchange.period})"
    details = {"unit": f"{decision.currency}/MWh", "cite": decision.cite("commodity"), "reading": reading}
    trace.note(f"Price for {day}", price, formula, rule.exit, gas.value, exchange.value, **details)
    return price
