"""A slow model of the booking charges: plain fractions, a loop over gas days, and figures typed from the texts.

It shares no code with the product. It knows one point of each operator, and bookings that are their own contracts.
"""

import calendar
from datetime import date, timedelta

from tests.support.helpers import F, half_up

PLACES = {"eustream": ("lanzhot", "entry"), "net4gas": ("waidhaus-vip", "exit"), "plinovodi": ("cersak", "entry")}
YEARS = {"eustream": (2017, 2019), "net4gas": (2019, 2019), "plinovodi": (2020, 2022)}
MONTHS = {"year": 12, "quarter": 3, "month": 1}
HICP = {2016: "0.3", 2017: "1.7", 2018: "1.9", 2019: "1.5", 2020: "0.7", 2021: "2.9"}
GROUPS = [
    (18200, "105.19", 0),
    (100000, "106.34", "0.5948"),
    (416000, "109.75", "0.8876"),
    (1372800, "75.25", "0.1923"),
]
CERSAK = {2020: "11.263", 2021: "11.601", 2022: "11.93743", 2023: "12.28362", 2024: "12.63984"}
DAILY = "1.742 1.729 1.673 0.837 0.664 0.601 0.523 0.514 0.606 0.778 1.172 1.613"
SEASONS = {
    "quarter": ("1.45", "1.652 " * 3 + "0.675 " * 3 + "0.528 " * 3 + "1.145 " * 3),
    "month": ("1.5", "1.679 1.666 1.612 0.807 0.640 0.579 0.504 0.495 0.584 0.750 1.130 1.554"),
    "day": ("2.75", DAILY),
    "within_day": ("2.8", DAILY),
}
SEASONS_2022 = {  # Official Gazette 48/21, item 960
    "quarter": "1.617 " * 3 + "0.751 " * 3 + "0.714 " * 3 + "1.211 " * 3,
    **dict.fromkeys(
        ("month", "day", "within_day"), "1.617 1.527 1.228 0.765 0.748 0.712 0.657 0.982 0.717 0.878 1.143 1.211"
    ),
}


def after(start, product, periods):
    """The first day after so many periods."""
    if product not in MONTHS:
        return start + timedelta(periods)
    year, month = divmod(start.month - 1 + MONTHS[product] * periods, 12)
    return date(start.year + year, month + 1, 1)


def hours_of(day):
    """The clocks change in the night after the Saturday before the last Sunday of March and October."""
    sunday = day + timedelta(1)
    changes = sunday.weekday() == 6 and sunday.day > 24
    return 24 + changes * {3: -1, 10: 1}.get(sunday.month, 0)


def _eustream(b, day, period_days):
    _, rate, alpha = next((group for group in GROUPS if b.daily <= group[0]), (None, "55.39", 0))
    rate, days = F(rate), (after(b.start, b.product, b.periods) - b.start).days
    for year in range(2018, b.start.year + 1):
        rate = half_up(rate * (1 + F(HICP[year - 2]) / 200))
    if b.product == "year":
        duration, days = F("1.006") - F("0.006") * b.periods, 365 + calendar.isleap(day.year)
    else:
        duration = F(1 + b.periods * MONTHS[b.product], 10) if b.product in MONTHS else F("0.001") + F("0.0072") * days
    rate = half_up(rate * (1 - F(alpha) * b.daily / 10**6) * duration)
    for year in range(b.start.year + 1, day.year + 1):
        rate = half_up(rate * (1 + F(HICP[year - 2]) / 200))
    return rate * b.daily / days, b.daily


def _net4gas(b, day, period_days):
    factor = {"year": 1, "quarter": F(33, 120), "month": F(125, 1200), "day": F(15, 3650), "within_day": F(17, 3650)}
    priced = b.daily * (b.hours or 24) / 24
    return half_up(F("2991.43") * factor[b.product], 4) * priced / period_days, priced


def _plinovodi(b, day, period_days):
    multiplier, seasons = SEASONS.get(b.product, (1, "1 " * 12))
    seasons = SEASONS_2022.get(b.product, seasons) if day.year >= 2022 else seasons
    share = F(b.hours, hours_of(day)) if b.hours else 1
    price = F(CERSAK[day.year]) * F(multiplier) * F(seasons.split()[day.month - 1]) * share
    return price / 100 * b.daily * 1000 / (365 + calendar.isleap(day.year)), b.daily * 1000 / 100


def lines(b, last_month):
    """{(month, charge): amount} for a booking with operator, product, start, periods, hours, daily and premium."""
    rule = {"eustream": _eustream, "net4gas": _net4gas, "plinovodi": _plinovodi}[b.operator]
    running, found = {}, {}
    for period in range(b.periods):
        first = after(b.start, b.product, period)
        days = (after(b.start, b.product, period + 1) - first).days
        for day in (first + timedelta(n) for n in range(days)):
            if (month := f"{day:%Y-%m}") > last_month:
                break
            capacity, base = rule(b, day, days)
            levy = F("0.02") * b.daily * (b.hours or 24) / 24 * (b.operator == "eustream")
            restart = month if b.operator == "plinovodi" else day.year
            for charge, since, share in (
                ("capacity", restart, capacity),
                ("premium", 0, b.premium * base / days),
                ("neutrality", month, levy),
            ):
                before = running.get((charge, since), 0)
                running[charge, since] = before + share
                found[month, charge] = found.get((month, charge), 0) + half_up(before + share) - half_up(before)
    return {key: amount for key, amount in found.items() if amount}
