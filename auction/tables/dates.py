"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta

from auction.errors import InputError
from auction.market.gasdays import CENTRAL_EUROPE, HOUR, gas_day_of, starts_at, within_limits

# A date may carry midnight, as spreadsheets add it, or the hour at which its gas day starts.
_TIME = r"(?:[T ]+(?:0?[06]:00(?::00(?:\.0+)?)?(?: ?AM)?|12:00(?::00)? ?AM)(?:Z|[+-]0[012]:?00)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?|(\d\d)(\d\d)){_TIME}", re.A)
_DOTTED = re.compile(rf"(\d\d?)\. ?(\d\d?)\. ?(\d{{4}}|\d\d)\.?{_TIME}", re.A)
_SLASHED = re.compile(rf"(\d\d?)[/-](\d\d?)[/-](\d{{4}}){_TIME}|(\d\d?)/(\d\d?)/(\d\d){_TIME}", re.A)
_NAMED = re.compile(r"(?:(\d\d?)[ .-]+([a-z]{3,9})|([a-z]{3,9})\.? (\d\d?)),?[ .-]+(\d{4}|\d\d)", re.A | re.I)
_SERIAL = re.compile(r"(\d{5})(?:[.,]0+)?", re.A)
_HOUR = re.compile(r"(.+?)(?:[T ](\d\d?):00(?::00(?:\.0+)?)? ?(Z|[+-]\d\d(?::?00)?)?)?", re.A)
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)


def _numbers(match: re.Match[str]) -> list[int]:
    return [int(part) for part in match.groups() if part]


def is_dotted(text: str) -> bool:
    return bool(_DOTTED.fullmatch(_spaced(text)))


def _spaced(text: str) -> str:
    return " ".join(text.split())


def shown_order(texts: Iterable[str]) -> str | None:
    """`dmy` or `mdy`, if the file's own dates with slashes prove one and only one."""
    orders = set()
    for match in filter(None, map(_SLASHED.fullmatch, texts)):
        first, second, _ = _numbers(match)
        if (first > 12) != (second > 12):
            orders.add("dmy" if first > 12 else "mdy")
    return orders.pop() if len(orders) == 1 else None


def parse_day(text: str, order: str | None) -> date:
    text = _spaced(text)
    if match := _SERIAL.fullmatch(text):
        return within_limits(_EXCEL_EPOCH + timedelta(int(match[1])))
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = _numbers(match)
    elif match := _DOTTED.fullmatch(text):
        day, month, year = _numbers(match)
    elif match := _SLASHED.fullmatch(text):
        day, month, year = _numbers(match)
        if not order and day != month and max(day, month) <= 12:
            raise InputError("ambiguous: day or month may come first", "Say which with --dates dmy or --dates mdy")
        if order == "mdy" or (not order and month > 12):
            day, month = month, day
    elif match := _NAMED.fullmatch(text):
        name = (match[2] or match[3]).lower()
        month = next((number for number, full in enumerate(_MONTHS, 1) if full.startswith(name)), 0)
        day, year = int(match[1] or match[4]), int(match[5])
    else:
        raise InputError("not a date", "Write it like 2019-10-01")
    if year < 100 and not _YEAR_FIRST.fullmatch(text):
        year += 1900 if year >= 90 else 2000
    try:
        found = date(year, month, day)
    except ValueError:
        raise InputError("no such date", "Write it like 2019-10-01") from None
    return within_limits(found)


def hour_starting(text: str, order: str | None, fold: int) -> tuple[date, int]:
    """Its gas day, and its hour of that from 1. With no offset it is Central European, and with no time midnight."""
    refusal = InputError("not the start of an hour", "Write it like 2019-10-01 06:00")
    if not (match := _HOUR.fullmatch(_spaced(text))) or ":" in match[1] or int(match[2] or 0) > 23:
        raise refusal
    try:
        clock = time.fromisoformat(f"{int(match[2] or 0):02}:00{match[3] or ''}")
    except ValueError:
        raise refusal from None
    moment = datetime.combine(parse_day(match[1], order), clock, clock.tzinfo or CENTRAL_EUROPE).replace(fold=fold)
    if moment.astimezone(UTC).astimezone(moment.tzinfo).hour != moment.hour:
        raise InputError("the clocks skip this hour", "Remove it, or give the times with their offset")
    day = gas_day_of(moment)
    return day, (moment.astimezone(UTC) - starts_at(day)) // HOUR + 1
