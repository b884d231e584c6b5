"""Standard capacity products and their periods."""

from datetime import date
from fractions import Fraction

from auction.errors import InputError, Place
from auction.market.gasdays import DAY, Month, day_count, days_in_year, hours_in
from auction.market.names import Vocabulary

PRODUCTS = Vocabulary(
    "product",
    {
        "year": ["yearly", "annual"],
        "quarter": ["quarterly"],
        "month": ["monthly"],
        "day": ["daily"],
        "within_day": ["intraday"],
        "day_ahead": [],
    },
)
DIRECTIONS = Vocabulary("direction", {"entry": [], "exit": []})
FIRMNESS = Vocabulary("firmness", {"firm": [], "interruptible": []})

MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}
JOINING = ("year", "quarter")  # the products whose bookings join into terms


def period_around(product: str, start: date, day: date) -> tuple[date, date]:
    """First and last gas day of the period that holds `day`, in a booking from `start`."""
    if product not in MONTHS_IN:
        return day, day
    length = MONTHS_IN[product]
    first = Month.of(start) + (Month.of(day) - Month.of(start)) // length * length
    return first.first, (first + (length - 1)).last


def share_of_year(product: str, first: date, last: date, hours: int | None) -> Fraction:
    if product == "year":
        return Fraction(1)
    return Fraction(hours or 24 * day_count(first, last), 24 * days_in_year(first.year))


def periods_through(product: str, start: date, day: date) -> Fraction:
    """How many periods have run by the end of `day`, each gas day counting as its share of its period."""
    if day < start:
        return Fraction(0)
    if product not in MONTHS_IN:
        return Fraction(day_count(start, day))
    first, last = period_around(product, start, day)
    whole = (Month.of(first) - Month.of(start)) // MONTHS_IN[product]
    return whole + Fraction(day_count(first, day), day_count(first, last))


def check_start(product: str, start: date) -> None:
    if product == "quarter" and (start.day != 1 or start.month % 3 != 1):
        remedy = "Start it on 1 January, April, July or October"
    elif product in MONTHS_IN and start.day != 1:
        remedy = "Start it on the first of a month"
    else:
        return
    raise InputError(f"a {product} cannot start on this day", remedy, column="start", value=str(start))


def last_day(product: str, start: date, end: date | None) -> date:
    """The booking's last gas day: `end` if it closes a whole period, or by default that of one period."""
    if end is None:
        return period_around(product, start, start)[1]
    place: Place = {"column": "end", "value": str(end)}
    if end < start:
        raise InputError(f"the end is before the start, {start}", "Correct one of the two", **place)
    if product == "within_day" and end != start:
        raise InputError("a within-day booking ends with its gas day", "Leave the end blank", **place)
    first, last = period_around(product, start, end)
    if end != last:
        ends = f"{first - DAY} or {last}" if first > start else str(last)
        raise InputError(f"not a whole number of {product}s", f"The end is inclusive: use {ends}", **place)
    return end


def check_hours(product: str, start: date, hours: int | None) -> None:
    place: Place = {"column": "hours", "value": "" if hours is None else str(hours)}
    if product != "within_day":
        if hours is not None:
            raise InputError("only a within-day product has hours", "Leave them blank", **place)
    elif hours is None or not 1 <= hours <= hours_in(start):
        remedy = f"Give the hours left in gas day {start}, from 1 to {hours_in(start)}"
        raise InputError("a within-day product needs the hours that it runs", remedy, **place)
