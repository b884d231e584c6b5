"""Metering: each meter's monthly amount, for the days on which the shipper holds exit capacity at its point."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from auction.exact.derivation import Trace
from auction.exact.labels import lookup
from auction.exact.rows import Rows
from auction.exact.spans import by_day, held
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Case, cited, having
from settlement.charges.lines import BY_POINT, lines, one_each

_PLACE = ("point", "site")


def charge(case: Case) -> Iterator[Rows]:
    if not (meters := case.table("meters")) or not (bookings := case.running("bookings")):
        return
    metered = lookup(bookings.columns(*_PLACE), meters.columns(*_PLACE)) >= 0
    if not (bookings := bookings[metered & bookings.direction.among("exit") & bookings.daily.nonzero()]):
        return
    days = by_day(bookings.totals(bookings.groups(*BY_POINT, "first", "last"), "daily"))
    days = days.totals(days.groups(*BY_POINT, "gas_day"), "daily")
    days.decision = case.deciding(days)
    if not (days := having(days, "metering")):
        return
    total = held(bookings, bookings.daily, bookings.columns(*_PLACE), days.columns(*_PLACE), days.gas_day)
    days.share, days.quantity = (days.daily / total).where(~days.site.among(""), 1), one_each(days)
    rows = days.totals(days.groups(*BY_POINT, "decision"), "share", "quantity")
    at_place: dict[tuple[str, str], list[int]] = {}
    for row in np.argsort(meters.meter.ranks()).tolist():
        at_place.setdefault((meters.item("point", row), meters.item("site", row)), []).append(row)

    def monthly(decision: Tariff, point: str, site: str, trace: Trace) -> Fraction:
        rule, amounts = decision.require("metering"), []
        for row in at_place[point, site]:
            size = rule.size_factors[sum(meters.item("nominal_flow", row) > bound for bound in rule.flow_bounds)]
            reductions = min(int(meters.item("pressure_reductions", row)), len(rule.reduction_factors) - 1)
            terms = {
                "tariff": rule.tariff[case.month.year],
                "f1": size,
                "f2": rule.reduction_factors[reductions] if site else 0,
            }
            amounts.append(terms["tariff"] * (terms["f1"] + terms["f2"]))
            trace.note(
                "Meter {meter}", amounts[-1], "{tariff} × ({f1} + {f2})", meter=meters.item("meter", row), **terms
            )
        return sum(amounts, Fraction(0))

    amounts = rows.each(monthly, "decision", *_PLACE).exact()
    rows.amount = amounts * rows.share / case.month.days
    formula = f"{{amounts}} ÷ {case.month.days} days × {{share}} days, each at the shipper's share of a site's capacity"
    rows.note("Metering", rows.amount, formula, amounts=amounts, share=rows.share, cite=cited(rows, "metering"))
    yield lines("metering", rows, BY_POINT, "d")
