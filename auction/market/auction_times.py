"""The times at which auctions open: Regulation (EU) 2017/459, Articles 11 to 15 and 32, in Central European time."""

from datetime import date, datetime, time

from auction.market.gasdays import CENTRAL_EUROPE, DAY, HOUR, hours_in, starts_at
from auction.market.products import PRODUCTS

CLOCK_OPENS, FIRST_WITHIN_DAY_ROUND = time(9), time(19)
DAY_AHEAD_OPENS = {False: time(16, 30), True: time(17, 30)}  # by whether it is interruptible
_LEAD = 4 * HOUR


def within_day_opens(gas_day: date, hours: int) -> datetime:
    """The round that sells the whole day opens on its eve, and each later one four hours before its capacity."""
    if hours >= hours_in(gas_day):
        return datetime.combine(gas_day - DAY, FIRST_WITHIN_DAY_ROUND, CENTRAL_EUROPE)
    return (starts_at(gas_day + DAY) - hours * HOUR - _LEAD).astimezone(CENTRAL_EUROPE)


def opening_time(product: str, start: date, hours: int | None, interruptible: bool) -> time:
    if hours:
        return within_day_opens(start, hours).time()
    return DAY_AHEAD_OPENS[interruptible] if PRODUCTS.get(product) in ("day", "day_ahead") else CLOCK_OPENS
