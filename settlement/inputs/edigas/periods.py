"""UTC intervals as hours of gas days, and which message has the last word on each hour."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from itertools import groupby

from auction.errors import InputError
from auction.market.gasdays import DAY, HOUR, gas_day_of, hours_in, starts_at, within_limits
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.messages import Message

_MOMENT = r"(\d{4}-\d\d-\d\dT\d\d:\d\d(?::00)?Z)"


def interval(element: Element) -> tuple[datetime, datetime]:
    try:
        if not (found := re.fullmatch(f"{_MOMENT}/{_MOMENT}", element.text, re.ASCII)):
            raise ValueError
        start, end = map(datetime.fromisoformat, found.groups())
        within_limits(start.date()), within_limits(end.date())
    except InputError as error:
        raise element.placed(error) from None
    except ValueError:
        raise element.fault("not an interval", "Edig@s writes it like 2019-04-09T04:00Z/2019-04-10T04:00Z") from None
    if end <= start:
        raise element.fault("it ends before it starts")
    return start, end


def hours_by_day(element: Element) -> dict[date, range]:
    """Each gas day that the interval touches, with its hours there, counted from 0."""
    start, end = interval(element)
    if start.minute or end.minute:
        raise element.fault("not in whole hours")
    day, found = gas_day_of(start), {}
    while (opens := starts_at(day)) < end:
        found[day] = range(max(0, (start - opens) // HOUR), min(hours_in(day), (end - opens) // HOUR))
        day += DAY
    return found


def not_gas_days(element: Element, day: date) -> InputError:
    whole = "/".join(f"{starts_at(each):%Y-%m-%dT%H:%MZ}" for each in (day, day + DAY))
    return element.fault("not whole gas days", f"Gas day {day} is {whole}")


@dataclass(frozen=True)
class Stated:
    """What one message says of some hours of one gas day."""

    message: Message
    element: Element
    subject: tuple[str, ...]  # such as the shipper and the point
    day: date
    hours: range
    figure: Fraction
    direction: str = ""
    account: str = ""  # blank stands for all of them
    rank: int = 0  # a higher one replaces a lower, whenever it was made
    replaces: bool = True  # a correction adds to what is there


def prevailing(statements: Iterable[Stated]) -> Iterator[tuple[Stated, list[int]]]:
    """Each with those of its hours for which no message of a higher rank, or no later one, speaks."""

    def order(each: Stated) -> tuple[object, ...]:
        return each.subject, each.day, -each.rank, -each.message.created.timestamp(), each.message.document

    for _, own in groupby(sorted(statements, key=order), key=lambda each: (each.subject, each.day)):
        above: list[Stated] = []
        for _, alike in groupby(own, key=lambda each: each.message):
            same_message = list(alike)
            for each in same_message:
                taken = {hour for other in above if _speaks_for(other, each) for hour in other.hours}
                if left := [hour for hour in each.hours if hour not in taken]:
                    yield each, left
            above += [each for each in same_message if each.replaces]


def _speaks_for(higher: Stated, lower: Stated) -> bool:
    """A final allocation may turn a provisional one's direction round."""
    account = higher.account == lower.account or not (higher.account and lower.account)
    return account and (higher.direction == lower.direction or higher.rank > lower.rank)
