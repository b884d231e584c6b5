"""Article 16(4): in place of a discount, a multiple of the firm daily price back for each interrupted day."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import cast

from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.pricing.method import Holding
from auction.pricing.tar import product_price
from auction.tariffs.schema.tar import Tariff
from settlement.charges.billing import Case
from settlement.charges.interruptions import deepest
from settlement.charges.lines import BY_BOOKING, lines, one_each


def charge(case: Case) -> Iterator[Rows]:
    if not case.dated("interruptions") or not (bookings := case.priced()):
        return
    if not (rows := deepest(case, bookings[bookings.interruptible])):
        return

    def refund(kind: Holding, day: date, trace: Trace) -> Fraction:
        decision = cast(Tariff, case.operator.covering(day, kind.tariff))
        if not decision.interruption or not (multiple := decision.interruption.multiple):
            case.warn(f"{decision.id} pays nothing back for an interruption: its [interruption] has no `multiple`.")
            return Fraction(0)
        daily = product_price(decision, replace(kind, product="day", hours=None, interruptible=False), day, day, trace)
        terms = {
            "multiple": multiple,
            "daily": daily,
            "unit": decision.unit,
            "cite": decision.cite("interruption"),
        }
        trace.note("Refund for a day", multiple * daily, "{multiple} × the firm daily price {daily}", **terms)
        return multiple * daily * decision.coin

    refunds = rows.each(refund, "kind", "gas_day", column="gas_day").exact()
    rows.amount, rows.quantity = -refunds * rows.priced, one_each(rows)
    terms = {"day": rows.gas_day, "refund": refunds, "capacity": rows.priced}
    rows.note("Refund for {day}", rows.amount, "−{refund} × {capacity}", **terms, reading="tar-refund")
    yield lines("interruption", rows, BY_BOOKING, "d")
