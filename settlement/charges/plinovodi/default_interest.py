"""Articles 44(1) and 45(2): interest on a late payment, for the month's days of delay, at the user's rates."""

import numpy as np

from auction.exact.column import Exact
from auction.exact.labels import Groups, Names
from auction.market.gasdays import days_in_year
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing, ByDay, InMonth, by_day
from settlement.charges.lines import NO_LINES, details, per_shipper
from settlement.charges.plinovodi.sites import UnderAct
from settlement.model.lines import Lines
from settlement.model.tables import Payments


class Delays(Payments, InMonth, UnderAct):
    detail: Names


class DaysOfDelay(Delays, ByDay):
    rate: Exact


def charge(billing: Billing) -> Lines:
    late = billing.tables.payments.into(Delays)
    late.last = np.fmin(late.paid, billing.last)
    if not (late := late[(late.claim < late.last) & (late.last >= billing.first)]):
        return NO_LINES
    late.decision = billing.deciding(late, late.claim, Tariff)
    late.require("default_interest")
    grace = late.decision.array(lambda decision: stated(decision.default_interest).after_days, np.int64)
    late.first, late.detail = (
        np.maximum(late.claim + grace + 1, billing.first),
        details(late, late.invoice, late.amount),
    )

    days = by_day(late[late.first <= late.last], DaysOfDelay)
    rates = billing.tables.interest_rates[billing.tables.interest_rates.start.argsort()]
    at = np.searchsorted(rates.start, days.gas_day, side="right") - 1
    days.refuse(at < 0, days.claim, "no rate of interest covers the days of delay", "Add one to interest_rates.csv")
    days.rate = rates.rate[at]

    stretches, year = Groups(days.parent, days.rate), days_in_year(billing.month.year)
    parts, count = days.merged(stretches), Exact(stretches.sizes())
    interest = parts.amount * parts.rate / 100 * count / year
    terms, cite = (parts.invoice, parts.gas_day, parts.amount, parts.rate, count, year), parts.cite("default_interest")
    label = "Interest on invoice {} from {}"
    parts.note(label, interest, "{} × {}% × {} ÷ {} days", *terms, cite=cite, reading="plinovodi-interest")
    return per_shipper("default_interest", parts, interest, count, "d", parts.detail)
