"""Flow above booked capacity: once a month for each point and direction, on the largest daily excess."""

from collections.abc import Iterator
from fractions import Fraction

from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.pricing import eustream
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Case, cited, having
from settlement.charges.eustream.flows import PLACE, decided
from settlement.charges.flows import booked_for
from settlement.charges.lines import BY_POINT, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := having(case.shared(decided), "overrun")):
        return
    rows.booked, rows.allowed = booked_for(rows, case.running("bookings"), PLACE)
    rows.quantity = rows.gas - rows.allowed
    if not (rows := rows[rows.quantity > 0]):
        return
    rows = rows[rows.groups(*PLACE, "volume").least(-rows.quantity.ranks(), rows.gas_day)]
    terms = {"day": rows.gas_day, "flow": rows.gas, "allowed": rows.allowed, "unit": rows.gas_unit}
    rows.note("Largest excess, on {day}", rows.quantity, "{flow} − {allowed}", **terms, cite=cited(rows, "overrun"))

    def price(decision: Tariff, point: str, direction: str, booked: Fraction, trace: Trace) -> Fraction:
        rule = decision.require("overrun")
        if rule.multiple is None:
            case.warn(f"{decision.cite('overrun')} prices an overrun by a decree that we lack, so its amount is 0.")
            return Fraction(0)
        group = eustream.tariff_group(decision, booked)
        rate = eustream.initial_rate(decision, point, direction, False, group, case.month.year, case.indices, trace)
        season = rule.by_month[case.month.number - 1]
        price = Fraction(rule.multiple * season * rate)
        terms = {"multiple": rule.multiple, "season": season, "rate": rate, "unit": decision.unit}
        trace.note("Price of the excess", price, "{multiple} × {season} × {rate}", **terms, reading="eustream-overrun")
        return price

    rows.amount = rows.quantity * rows.each(price, "decision", "point", "direction", "booked", column="gas_day").exact()
    yield lines("overrun", rows, BY_POINT, rows.gas_unit, in_kind=True)
