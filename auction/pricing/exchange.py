"""The exchange rate of a bundle's side: the last that was published before its auction starts."""

from datetime import date, time

from auction.errors import MissingIndex
from auction.indices.series import Indices, Observation, missing
from auction.market.auction_times import opening_time
from auction.market.gasdays import DAY
from auction.pricing.quotes import Request
from auction.revisions import corrected

# By preference: the European Central Bank's rate, and a national bank's. Each with the time by which it is out.
_SERIES = {"ecb": time(16), "eur": time(14, 30)}
_STALE_AFTER = 7 * DAY  # which spans Easter and Christmas
# Where the auction's day is not given: how long before its product it may be held.
_HELD_WITHIN = {"year": 20 * 366 * DAY, "quarter": 335 * DAY, "month": 31 * DAY}


@corrected
def rate_for(
    currency: str, product: Request, start: date, held: date | None, indices: Indices
) -> tuple[Observation, str]:
    """With a note, where it is not what the rule asks for."""
    day, opens = held or start, opening_time(product.product, start, product.hours, product.interruptible)
    earliest = (held or start - _HELD_WITHIN.get(product.product, DAY)) - _STALE_AFTER
    names = {f"{source}_{currency.lower()}": out for source, out in _SERIES.items()}
    for name, out in names.items():
        if found := indices.latest(name, last := day - DAY * (opens <= out), (last - earliest).days):
            return found, ""
    for name in names:
        if found := indices.get(name, day):
            return found, f"The exchange rate is that of {day} itself, because no earlier one is loaded."
    if stale := [found.period for name in names if (found := indices.latest(name, day))]:
        problem = f"the last rate of {currency} before the auction is of {max(map(str, stale))}, which is stale"
        raise MissingIndex(problem, "Give the European Central Bank's file of rates with --indices")
    raise missing(f"eur_{currency.lower()}", day, " or any day before it")
