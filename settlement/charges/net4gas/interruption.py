"""Point 1.11: compensation for a nomination that was reduced on interruptible capacity."""

from datetime import date
from typing import cast

import numpy as np

from auction.exact.column import Exact
from auction.exact.labels import Groups, Labels
from auction.market.products import MONTHS_IN, period_around
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.net4gas import Interruption, Tariff
from settlement.charges.billing import Billing
from settlement.charges.capacity import PricedByKind, by_capacity_alone, priced_by_kind, rates_on
from settlement.charges.interruptions import Interrupted, beside_bookings, in_month, with_compensation
from settlement.charges.lines import NO_LINES, one_each, per_booking
from settlement.model.lines import Lines


class Reductions(PricedByKind, Interrupted):
    period: Labels[tuple[date, date]]  # of the product, around the gas day
    asked: Exact
    granted: Exact
    share: Exact  # of Cpp that is refunded
    count: Exact  # of gas days


def charge(billing: Billing) -> Lines:
    if not in_month(billing):
        return NO_LINES
    bookings, parts = with_compensation(billing, priced_by_kind(billing)), []
    bookings = by_capacity_alone(bookings[bookings.interruptible])
    for decision, own in bookings.split(bookings.decision):
        rule = stated(cast(Tariff, decision).interruption)
        if days := _reductions(billing, rule, own):
            billing.weigh_days("interruption", days.booking, days.gas_day, days.share * (days.gas_day >= billing.first))
            parts.append(_refunds(billing, rule, _capped(billing, days) if rule.reading == "whole_product" else days))
    return Lines.stacked(parts)


def _reductions(billing: Billing, rule: Interruption, bookings: PricedByKind) -> Reductions:
    """Each booking's days with their deepest reduction. A cap needs the period's earlier months too."""
    cuts = billing.tables.interruptions if rule.reading == "whole_product" else in_month(billing)
    days = beside_bookings(cuts, bookings, Reductions)
    days.period = days.each(period_around, days.product, days.start, days.gas_day)
    days = days[~days.restored & (days.gas_day <= billing.last) & (days.period.days(max) >= billing.first)]
    days.refuse(
        ~days.has_nominated, days.nominated, f"{billing.operator} needs the nominated quantity", "Give it in MWh"
    )
    days.refuse(
        ~days.has_confirmed, days.confirmed, f"{billing.operator} needs the confirmed quantity", "Give it in MWh"
    )
    days.asked, days.granted = (each.rounded(rule.nomination_places) for each in (days.nominated, days.confirmed))
    days.refuse(~days.asked.nonzero(), days.nominated, "a nomination of 0 would be the denominator", "Remove the row")

    days = days[days.granted < days.asked]
    for name, given, whole in (("Nominated", days.nominated, days.asked), ("Confirmed", days.confirmed, days.granted)):
        places, moved = rule.nomination_places, (given - whole).nonzero()
        days.note(name + " for {}", whole, "{}", days.gas_day, given, places=places, unit="MWh", only=moved)
    reduction = (days.asked - days.granted) / days.asked
    days.share, days.count = (reduction / rule.full_refund_at).at_most(1), one_each(days)
    days = days[Groups(days.key, days.gas_day).least(-reduction.ranks())]
    days = days[np.argsort(days.gas_day, kind="stable")]
    terms, cite = (days.gas_day, days.asked, days.granted, days.asked, rule.full_refund_at), days.cite("interruption")
    days.note("Share refunded for {}", days.share, "min(1, ({} − {}) ÷ {} ÷ {})", *terms, cite=cite)
    return days


def _capped(billing: Billing, days: Reductions) -> Reductions:
    """One row for each period, with the share that its earlier months have left."""
    periods, earlier = Groups(days.key, days.period), days.gas_day < billing.first
    spent = periods.sums(days.share * earlier).at_most(1)[periods.ids][~earlier]
    days = days[~earlier]
    periods = Groups(days.key, days.period)
    rows, asked, spent = days.merged(periods), periods.sums(days.share), spent[periods.first]
    rows.share, rows.count = asked.at_most(1 - spent), periods.sums(days.count)
    rows.note_sums("Shares of the month", days.share, periods.ids)
    rows.note("Share refunded in the period's earlier months", spent, only=spent.nonzero())
    rows.note("Share within the period's cap", rows.share, "min({}, 1 − {})", asked, spent)
    return rows


def _refunds(billing: Billing, rule: Interruption, rows: Reductions) -> Lines:
    rates, whole = rates_on(billing, rows, rows.gas_day), rule.reading == "whole_product"
    per_unit = rates.exact(lambda rate: rate.daily * rate.days)
    price = per_unit * rows.priced
    rows.note("Price of the {}", price, "{} × {}", rows.product, per_unit, rows.priced)
    premium = rows.premium * rows.premium_base * rows.product.among(*MONTHS_IN)
    terms = rows.product, rows.premium, rows.capacity, rows.unit
    rows.note("Premium for the {}", premium, "{} on {} {}", *terms, only=premium.nonzero())
    days = 1 if whole else rates.exact(lambda rate: rate.days)
    refund = -rows.share * (price + premium) / days
    formula = "−{} × ({} for the capacity + {} of premium)" + ("" if whole else " ÷ {} days")
    reading = f"net4gas-{rule.reading}"
    rows.note("Refund for {}", refund, formula, rows.gas_day, rows.share, price, premium, days, reading=reading)
    return per_booking("interruption", rows, refund, rows.count, "d")
