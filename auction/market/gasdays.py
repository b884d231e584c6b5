"""Gas days, which run from 06:00 Central European time and are named by their first date, and their months."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from auction import limits
from auction.errors import InputError

DAY = timedelta(days=1)
HOUR = timedelta(hours=1)
CENTRAL_EUROPE = ZoneInfo("Europe/Brussels")


def starts_at(day: date) -> datetime:
    """In UTC, because local times cannot be subtracted across a clock change."""
    return datetime.combine(day, time(6), CENTRAL_EUROPE).astimezone(UTC)


def gas_day_of(moment: datetime) -> date:
    local = moment.astimezone(CENTRAL_EUROPE)
    return local.date() - DAY * (local.hour < 6)


@lru_cache(maxsize=4096)
def hours_in(day: date) -> int:
    return (starts_at(day + DAY) - starts_at(day)) // HOUR


def days_in_year(year: int) -> int:
    return 365 + calendar.isleap(year)


def day_count(first: date, last: date) -> int:
    return (last - first).days + 1


def within_limits(day: date) -> date:
    if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
        span = f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}"
        raise InputError(f"outside the years {span}", "Check the year", value=str(day))
    return day


def iso_day(value: object) -> date:
    """A date given as an argument, where no file's style can settle another spelling."""
    if isinstance(value, date):
        return within_limits(date(value.year, value.month, value.day))
    try:
        day = date.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError("not a date", "Write it like 2019-10-01", value=str(value)) from None
    return within_limits(day)


@dataclass(frozen=True, order=True)
class Month:
    year: int
    number: int

    @staticmethod
    def of(day: date) -> "Month":
        return Month(day.year, day.month)

    @staticmethod
    def parse(text: str) -> "Month":
        match = re.fullmatch(r"([1-9][0-9]{3})-(0?[1-9]|1[0-2])", text.strip())
        if not match:
            raise InputError("not a month", "Write it like 2019-01", column="month", value=text)
        return Month.of(within_limits(date(int(match[1]), int(match[2]), 1)))

    @property
    def first(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def last(self) -> date:
        return (self + 1).first - DAY

    @property
    def days(self) -> int:
        return self.last.day

    def __add__(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    def __sub__(self, other: "Month") -> int:
        return (self.year - other.year) * 12 + self.number - other.number

    def through(self, last: "Month") -> list["Month"]:
        return [self + offset for offset in range(last - self + 1)]

    def __str__(self) -> str:
        return f"{self.year}-{self.number:02}"


def parse_months(text: str) -> list[Month]:
    """`2019-01`, or the range `2019-01..2019-12`."""
    first, dots, last = text.partition("..")
    months = Month.parse(first).through(Month.parse(last if dots else first))
    if not months:
        raise InputError("the range ends before it starts", "Swap its months", column="month", value=text)
    return months


def span_of(months: Sequence[Month]) -> str:
    return f"{months[0]}..{months[-1]}" if len(months) > 1 else str(months[0])


def month_count(first: date, last: date) -> int:
    return Month.of(last) - Month.of(first) + 1
