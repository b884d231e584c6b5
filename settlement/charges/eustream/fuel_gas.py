"""Gas for operational purposes: a percentage of the flow, owed in kind or, by agreement, in money."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

import numpy as np

from auction.exact.column import Mask
from auction.exact.derivation import Trace
from auction.exact.labels import lookup
from auction.exact.rows import Rows
from auction.exact.spans import by_day
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Case, cited, having
from settlement.charges.eustream.ceghix import ceghix
from settlement.charges.eustream.flows import decided
from settlement.charges.lines import BY_POINT, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := having(case.shared(decided), "fuel_gas")):
        return
    percent = rows.each(
        lambda d, way, point, _: getattr(d.fuel_gas, way)[point], "decision", "direction", "point"
    ).exact()
    rows.quantity = rows.gas * percent / 100
    terms = {"day": rows.gas_day, "flow": rows.gas, "percent": percent, "unit": rows.gas_unit}
    rows.note("Fuel gas for {day}", rows.quantity, "{flow} × {percent}%", **terms, cite=cited(rows, "fuel_gas"))
    payable = rows.decision.test(lambda decision: decision.fuel_gas.ceghix_surcharge is not None)
    rows.in_money = payable & rows.quantity.nonzero() & _agreed(case, rows)

    def price(decision: Tariff, day: date, in_money: bool, trace: Trace) -> Fraction:
        surcharge = decision.require("fuel_gas").ceghix_surcharge
        return ceghix(decision, day, case.indices, case.warn, trace) + surcharge if in_money else Fraction(0)

    prices = rows.each(price, "decision", "gas_day", "in_money", column="gas_day").exact()
    rows.amount = rows.quantity * prices
    terms = {"day": rows.gas_day, "gas": rows.quantity, "price": prices, "only": rows.in_money}
    rows.note(
        "In money for {day}",
        rows.amount,
        "{gas} × {price}, which is CEGHIX with the decision's surcharge",
        **terms,
    )
    yield lines("fuel_gas", rows, BY_POINT, rows.gas_unit, in_kind=True)


def _agreed(case: Case, flows: Rows) -> Mask:
    """An agreement that leaves its point or its direction blank covers them all."""
    agreed = np.zeros(len(flows), bool)
    if agreements := case.running("agreements").unwatched():
        days = by_day(agreements)
        days.any_point, days.any_direction = days.point.among(""), days.direction.among("")
        for any_point, any_direction, part in days.split("any_point", "any_direction"):
            keys = ["shipper", "gas_day", *["point"] * (not any_point), *["direction"] * (not any_direction)]
            agreed |= lookup(flows.columns(*keys), part.columns(*keys)) >= 0
    return agreed
