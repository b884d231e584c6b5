"""The CEGHIX price of a gas day, through its whole chain of fallbacks."""

from collections.abc import Callable, Iterator
from datetime import date
from fractions import Fraction
from itertools import islice

import numpy as np

from auction.exact.derivation import Trace
from auction.exact.numbers import counted
from auction.indices.series import Indices, Observation, missing
from auction.market.gasdays import DAY
from auction.revisions import corrected
from auction.tariffs.schema.eustream import Tariff

_SATURDAY = 5


def _published(indices: Indices, day: date) -> Observation | None:
    """A weekend's value is dated its Saturday."""
    weekend = day.weekday() >= _SATURDAY and indices.get("ceghix_weekend", day - DAY * (day.weekday() - _SATURDAY))
    return weekend or indices.get("ceghix", day)


def _earlier(indices: Indices, day: date) -> Iterator[tuple[date, Fraction]]:
    """The days before it that have a value, latest first."""
    weekends = {saturday + DAY * n for saturday in indices.days("ceghix_weekend") for n in (0, 1)}
    for each in sorted({*indices.days("ceghix"), *weekends}, reverse=True):
        if each < day and (found := _published(indices, each)):
            yield each, found.value


@corrected
def working_days(first: date, last: date, indices: Indices, trace: Trace) -> int:
    holidays = indices.holidays_in("sk_holiday", first, last)
    count = int(np.busday_count(first, last + DAY, holidays=holidays))
    less = f", less the holidays {', '.join(map(str, holidays))}" if holidays else ""
    trace.note(
        f"Working days with no CEGHIX, {first} to {last}", count, f"Monday to Friday{less}", reading="eustream-holidays"
    )
    return count


def ceghix(decision: Tariff, day: date, indices: Indices, warn: Callable[[str], None], trace: Trace) -> Fraction:
    label, unit = f"CEGHIX for {day}", "EUR/MWh"
    if found := _published(indices, day):
        trace.note(label, found.value, f"{found.series} of {found.period}", unit=unit)
        return found.value
    last, rule = next(_earlier(indices, day), None), decision.ceghix
    if not last or not rule:
        raise missing("ceghix", day, " or any day before it" if rule else "")
    details = {"unit": unit, "cite": decision.cite("ceghix"), "reading": rule.reading}
    if working_days(last[0] + DAY, day, indices, trace) <= rule.working_days:
        trace.note(label, last[1], f"the last known value, of {last[0]}", **details)
        return last[1]
    both = (value - ncg.value for each, value in _earlier(indices, day) if (ncg := indices.get("ncg", each)))
    spreads, ncg = list(islice(both, rule.spread_days)), indices.get("ncg", day)
    if not spreads or not ncg:
        lacking = "no earlier day has both it and ncg" if ncg else "there is no ncg for the day to stand in"
        raise missing("ceghix", day, f": the last is more than {rule.working_days} working days old, and {lacking}")
    if len(spreads) < rule.spread_days:
        days = counted(len(spreads), "day")
        warn(f"CEGHIX for {day} rests on {days} with both ceghix and ncg, not {rule.spread_days}.")
    spread = sum(spreads, Fraction(0)) / len(spreads)
    trace.note("Spread for {}", spread, "the mean of CEGHIX − ncg over {} earlier days", day, len(spreads), unit=unit)
    trace.note(label, ncg.value + spread, "ncg {} + {}", ncg.value, spread, **details)
    return ncg.value + spread
