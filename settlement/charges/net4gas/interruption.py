"""Compensation for a nomination that was reduced on interruptible capacity."""

from collections.abc import Iterator

import numpy as np

from auction.exact.rows import Rows
from auction.market.products import MONTHS_IN, period_around
from auction.tariffs.schema.net4gas import Tariff
from settlement.charges.billing import Case, having
from settlement.charges.capacity import rates_on
from settlement.charges.interruptions import beside_bookings
from settlement.charges.lines import BY_BOOKING, lines, one_each


def charge(case: Case) -> Iterator[Rows]:
    if not case.dated("interruptions") or not (bookings := having(case.priced(), "interruption")):
        return
    for decision, part in bookings[bookings.interruptible].split("decision"):
        whole = decision.interruption.reading == "whole_product"
        if rows := _reductions(case, decision, part, whole):
            yield _refunds(case, decision, _capped(case, rows) if whole else rows, whole)


def _reductions(case: Case, decision: Tariff, bookings: Rows, whole: bool) -> Rows:
    """Each booking's days with their refunded `share`. A cap needs the period's earlier months too."""
    if not (rows := beside_bookings(case.table("interruptions") if whole else case.dated("interruptions"), bookings)):
        return rows
    rule = decision.require("interruption")
    rows.period = rows.each(lambda p, s, day, _: period_around(p, s, day), "product", "start", "gas_day")
    rows = rows[~rows.restored & (rows.gas_day <= case.last) & (rows.period.days(lambda span: span[1]) >= case.first)]
    for name in ("nominated", "confirmed"):
        rows.refuse(~getattr(rows, f"has_{name}"), name, f"{case.operator} needs the {name} quantity", "Give it in MWh")
    rows.asked, rows.granted = (each.rounded(rule.nomination_places) for each in (rows.nominated, rows.confirmed))
    rows.refuse(~rows.asked.nonzero(), "nominated", "a nomination of 0 would be the denominator", "Remove the row")
    rows.cut = (rows.asked - rows.granted) / rows.asked
    rows = rows[rows.cut.nonzero()]
    rows = rows[rows.groups("key", "gas_day").least(-rows.cut.ranks())]
    rows = rows[np.argsort(rows.gas_day, kind="stable")]
    rows.share = (rows.cut / rule.full_refund_at).at_most(1)
    terms = {"day": rows.gas_day, "asked": rows.asked, "granted": rows.granted, "full": rule.full_refund_at}
    formula = "min(1, ({asked} − {granted}) ÷ {asked} ÷ {full})"
    rows.note("Share refunded for {day}", rows.share, formula, **terms, cite=decision.cite("interruption"))
    return rows


def _capped(case: Case, rows: Rows) -> Rows:
    """One row for each period, with the share that its earlier months have left."""
    periods, earlier = rows.groups("key", "period"), rows.gas_day < case.first
    rows.spent = periods.sums(rows.share * earlier).at_most(1)[periods.ids]
    rows = rows[~earlier]
    rows.quantity = one_each(rows)
    rows = rows.totals(rows.groups("key", "period"), "share", "quantity")
    asked, rows.share = rows.share, rows.share.at_most(1 - rows.spent)
    rows.note("Share within the period's cap", rows.share, "min({asked}, 1 − {spent})", asked=asked, spent=rows.spent)
    return rows


def _refunds(case: Case, decision: Tariff, rows: Rows, whole: bool) -> Rows:
    rates = rates_on(case, rows)
    premium = rows.premium * rows.premium_base * rows.product.among(*MONTHS_IN)
    price = rates.exact(lambda rate: rate.daily * rate.days) * rows.priced
    days = 1 if whole else rates.exact(lambda rate: rate.days)
    rows.amount = -rows.share * (price + premium) / days
    rows.note(
        "Refund for {day}",
        rows.amount,
        "−{share} × ({price} for the capacity + {premium} of premium)" + ("" if whole else " ÷ {days} days"),
        day=rows.gas_day,
        share=rows.share,
        price=price,
        premium=premium,
        days=days,
        reading=f"net4gas-{decision.require('interruption').reading}",
    )
    if not whole:
        rows.quantity = one_each(rows)
    return lines("interruption", rows, BY_BOOKING, "d")
