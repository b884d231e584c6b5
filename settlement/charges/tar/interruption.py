"""Article 16(4): in place of a discount, a multiple of the firm daily price back for each interrupted day."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import partial
from typing import cast

from auction.exact.derivation import Trace
from auction.pricing.method import Holding, in_currency
from auction.pricing.tar import product_price
from auction.tariffs.marks import PUBLISHED, Mark
from auction.tariffs.schema.tar import Tariff
from settlement.charges.billing import Billing
from settlement.charges.capacity import PricedByKind, by_capacity_alone, priced_by_kind
from settlement.charges.interruptions import Interrupted, deepest_cuts
from settlement.charges.lines import NO_LINES, one_each, per_booking
from settlement.model.lines import Lines


class InterruptedDays(PricedByKind, Interrupted):
    pass


def charge(billing: Billing) -> Lines:
    bookings = priced_by_kind(billing)
    if not (days := deepest_cuts(billing, by_capacity_alone(bookings[bookings.interruptible]), InterruptedDays)):
        return NO_LINES
    refunds = days.traced(partial(_refund, billing), days.kind, days.gas_day, blame=days.gas_day)
    per_unit = refunds.exact(lambda each: each[0])
    refund = -per_unit * days.priced
    days.note("Refund for {}", refund, "−{} × {}", days.gas_day, per_unit, days.priced, reading="tar-refund")
    billing.weigh_days("interruption", days.booking, days.gas_day, -refund)
    return per_booking("interruption", days, refund, one_each(days), "d", refunds.map(lambda each: each[1]))


def _refund(billing: Billing, kind: Holding, day: date, trace: Trace) -> tuple[Fraction, Mark]:
    decision = cast(Tariff, billing.operator.covering(day, kind.tariff))
    decision.check_known("interruption")
    if not decision.interruption or not (multiple := decision.interruption.multiple):
        billing.warn(f"{decision.id} pays nothing back for an interruption: its [interruption] has no `multiple`.")
        return Fraction(0), PUBLISHED
    daily, basis = product_price(
        decision, replace(kind, product="day", hours=None, interruptible=False), day, day, trace
    )
    formula, cite = "{} × the firm daily price {}", decision.cite("interruption")
    trace.note("Refund for a day", multiple * daily, formula, multiple, daily, unit=decision.unit, cite=cite)
    return in_currency(multiple * daily, decision, trace), basis
