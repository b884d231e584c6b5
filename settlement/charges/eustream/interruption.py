"""Point 3.11, and section 3 from 2017: an interruptible booking pays for what stayed available, down to a floor."""

from auction.exact.column import Exact
from auction.tariffs.schema.common import stated
from settlement.charges.billing import Billing, built_once
from settlement.charges.eustream.rates import Rated, rated_bookings
from settlement.charges.interruptions import Interrupted, deepest_cuts, with_compensation
from settlement.charges.lines import NO_LINES, one_each, per_booking
from settlement.model.lines import Lines


class InterruptedDays(Rated, Interrupted):
    floor: Exact
    paid_share: Exact  # of the day's price


@built_once
def interrupted_days(billing: Billing) -> InterruptedDays:
    bookings = with_compensation(billing, rated_bookings(billing))
    if days := deepest_cuts(billing, bookings[bookings.interruptible], InterruptedDays):
        days.floor = days.decision.exact(lambda decision: stated(decision.interruption).floor)
        days.paid_share = (days.available / days.capacity).at_least(days.floor)
    return days


def charge(billing: Billing) -> Lines:
    if not (days := interrupted_days(billing)):
        return NO_LINES
    refund = -days.day_share * (1 - days.paid_share)
    terms = days.gas_day, days.day_share, days.available, days.capacity, days.floor
    days.note("Refund for {}", refund, "−{} × (1 − max({} ÷ {}, {}))", *terms, cite=days.cite("interruption"))
    billing.weigh_days("interruption", days.booking, days.gas_day, -refund)
    return per_booking("interruption", days, refund, one_each(days), "d")
