"""Flow above booked capacity: once a month for each point and direction, on the largest daily excess."""

from fractions import Fraction
from functools import partial

from auction.exact.column import Exact
from auction.exact.derivation import Trace
from auction.exact.labels import Groups
from auction.pricing import eustream
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Billing
from settlement.charges.decisions import having
from settlement.charges.eustream.flows import DecidedFlows, decided_flows, place
from settlement.charges.flows import allowed_for, booked_for
from settlement.charges.lines import NO_LINES, per_point
from settlement.model.holdings import holdings
from settlement.model.lines import Lines


class Excesses(DecidedFlows):
    allowed: Exact
    excess: Exact


def charge(billing: Billing) -> Lines:
    if not (days := having(decided_flows(billing), "overrun").into(Excesses)):
        return NO_LINES
    usable = holdings(billing.running(), billing.tables.transfers)
    days.allowed = allowed_for(days, usable, place)
    days.excess = days.gas - days.allowed
    if not (days := days[days.excess > 0]):
        return NO_LINES
    days = days[Groups(*place(days), days.volume).least(-days.excess.ranks(), days.gas_day)]
    terms, unit = (days.gas_day, days.gas, days.allowed), days.gas_unit()
    days.note("Allowed on {}", days.allowed, "the shipper's bookings here", days.gas_day, unit=unit)
    days.note("Largest excess, on {}", days.excess, "{} − {}", *terms, unit=unit, cite=days.cite("overrun"))

    cells = days.decision, days.point, days.direction, booked_for(days, usable, place)
    price = days.traced(partial(_price, billing), *cells, blame=days.gas_day).exact()
    days.note("Overrun charge", amount := days.excess * price, "{} × {}", days.excess, price)
    return per_point("overrun", days, amount, days.excess, unit, in_kind=True)


def _price(billing: Billing, decision: Tariff, point: str, direction: str, booked: Fraction, trace: Trace) -> Fraction:
    rule, month = stated(decision.overrun), billing.month
    if rule.multiple is None or rule.by_month is None:
        billing.warn(f"{decision.cite('overrun')} prices an overrun by a decree that we lack, so its amount is 0.")
        return Fraction(0)
    group = eustream.tariff_group(decision, booked)
    rate = eustream.initial_rate(decision, point, direction, False, group, month.year, billing.indices, trace)
    season = rule.by_month[month.number - 1]
    price, terms = rule.multiple * season * rate, (rule.multiple, season, rate)
    trace.note("Price of the excess", price, "{} × {} × {}", *terms, unit=decision.unit, reading="eustream-overrun")
    return price
