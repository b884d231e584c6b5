"""A plan against brute force, with prices that are worked out here from the decisions' figures."""

import itertools
import random
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import settlement
from tests.support.helpers import F, half_up

# ÚRSO 0021/2017/P, Table 1 and point 3.4, for Lanžhot's entry in 2017: each group's top, its rate and its α.
GROUPS = ((18_200, "105.19", "0"), (100_000, "106.34", "0.5948"), (416_000, "109.75", "0.8876"))
GROUPS += ((1_372_800, "75.25", "0.1923"), (10**9, "55.39", "0"))
NEUTRALITY = F("0.02")
QUARTER_DAYS = (90, 91, 92)


def frame(first, demand, unit="MWh"):
    return pd.DataFrame({"gas_day": pd.date_range(first, periods=len(demand)), "quantity": demand, "unit": unit})


def in_blocks(rng, first, last, values):
    """Steady for a few days at a time, around a level of its month's own."""
    found, day = {}, first
    while day <= last:
        if day.day == 1 or not found:
            usual = rng.sample(values, 2)
        value = rng.choice(usual * 3 + list(values))
        for _ in range(rng.randint(1, 9)):
            found[day], day = value, day + timedelta(1)
            if day > last or day.day == 1:
                break
    return found


def by_month(demand):
    return {month: list(days) for month, days in itertools.groupby(demand, lambda day: day.replace(day=1))}


def eustream(size, duration):
    _, rate, alpha = next(each for each in GROUPS if size <= each[0])
    return half_up(F(rate) * (1 - F(alpha) * size / 10**6) * duration) * size


def least_at_eustream(demand, levels):
    """Of January to September 2017, with no year: every set of quarters, each at every level."""

    def month_cost(days, base):
        def at(level):
            monthly = (
                eustream(level - base, F("0.2")) + NEUTRALITY * (level - base) * pd.Timestamp(days[0]).days_in_month
            )
            short = [demand[day] - level for day in days if demand[day] > level]
            return monthly + sum(eustream(size, F("0.0082")) + NEUTRALITY * size for size in short)

        return min(at(level) for level in levels if level >= base)

    months, costs = by_month(demand), []
    inside = {(q, base): 0 for q in range(3) for base in levels}
    for (month, days), base in itertools.product(months.items(), levels):
        inside[(month.month - 1) // 3, base] += month_cost(days, base)
    for sizes in itertools.product(levels, repeat=3):
        total = sum(inside[each] for each in enumerate(sizes))
        for booked, term in itertools.groupby(range(3), lambda q, sizes=sizes: sizes[q] > 0):
            term = list(term) * booked
            duration, days = F("0.1") + F("0.3") * len(term), sum(QUARTER_DAYS[q] for q in term)
            total += sum((eustream(sizes[q], duration) / days + NEUTRALITY * sizes[q]) * QUARTER_DAYS[q] for q in term)
        costs.append(total)
    return min(costs)


def planned_at_eustream(demand):
    plan = settlement.plan(frame("2017-01-01", list(demand.values())), "eustream", "lanzhot", "entry", without=["year"])
    return plan.legs.iloc[0], plan


@pytest.mark.parametrize("seed", range(12))
def test_within_the_first_group_terms_are_searched_exactly(seed):
    demand = in_blocks(random.Random(seed), date(2017, 1, 1), date(2017, 9, 30), range(7))
    leg, plan = planned_at_eustream(demand)
    assert leg.proven and abs(F(leg.total) - least_at_eustream(demand, range(8))) <= F("0.01") * len(plan.products)


@pytest.mark.parametrize("seed", range(8))
def test_across_groups_no_plan_undercuts_the_bound_and_ours_is_close(seed):
    rng = random.Random(seed)
    values = [0, *rng.sample(range(1000, rng.choice((120_000, 500_000, 1_600_000))), 4)]
    demand = in_blocks(rng, date(2017, 1, 1), date(2017, 9, 30), values)
    leg, _ = planned_at_eustream(demand)
    least = least_at_eustream(demand, sorted({1, *values, 100_000, 416_000, max(values) * 21 // 20}))
    assert not leg.proven and F(leg.at_least) <= least and F(leg.total) <= least * F("1.0005")
    assert F(leg.at_least) > F(leg.total) * F("0.985")


TARIFF = """
id = "made-up"
operator = "made-up"
method = "tar"
number = "1/2025"
valid_from = 2025-10-01
valid_to = 2027-09-30
currency = "EUR"
capacity_unit = "MWh/d"
premium.paragraph = "3"
[points]
border = { name = "Border" }
[rates]
paragraph = "1"
entry = { border = [{ yearly = 36500 }] }
[multipliers]
paragraph = "2"
quarter = QUARTER
month = MONTH
day = DAY
"""


@pytest.mark.parametrize("seed", range(25))
def test_linear_prices_give_the_exact_minimum(seed, tmp_path):
    """A day of a year costs 100, so every price is whole. All levels of all products are tried together."""
    rng = random.Random(seed)
    percent = {"year": 100} | {
        name: rng.randint(90, top) for name, top in (("quarter", 170), ("month", 220), ("day", 400))
    }
    text = TARIFF
    for name in ("quarter", "month", "day"):
        text = text.replace(name.upper(), str(percent[name] / 100))
    (tmp_path / "made-up.toml").write_text(text)
    first = date(2025, 10, 1) + timedelta(rng.randrange(200))
    demand = in_blocks(rng, first, first + timedelta(rng.randrange(60, 164)), range(4))
    held, without = rng.choice((0, 0, 1)), rng.sample(list(percent), rng.choice((0, 1)))
    percent["year"] += (premium := rng.choice((0, 5)))

    months = by_month(demand)
    quarters = sorted({pd.Period(month, "Q") for month in months})
    lots = [("year", 365, list(demand))]
    lots += [
        ("quarter", (q.end_time - q.start_time).days + 1, [d for d in demand if pd.Period(d, "Q") == q])
        for q in quarters
    ]
    lots += [("month", pd.Timestamp(month).days_in_month, days) for month, days in months.items()]
    lots = [each for each in lots if each[0] not in without]
    sizes = np.indices([4] * len(lots), np.int8).reshape(len(lots), -1)
    cost = sum(
        size * np.int64(percent[product] * length) for size, (product, length, _) in zip(sizes, lots, strict=True)
    )
    for days in months.values():
        level = held + sum(size for size, lot in zip(sizes, lots, strict=True) if days[0] in lot[2])
        short = [sum(max(0, demand[day] - each) for day in days) for each in range(12)]
        cost = cost + np.array(short)[level] * (10**9 if "day" in without else percent["day"])

    options = {"held": held, "without": without, "premiums": {"year": f"{premium}%"}, "tariffs": "made-up.toml"}
    plan = settlement.plan(frame(first, list(demand.values())), "made-up", "border", "entry", **options)
    assert plan.totals == {"EUR": int(cost.min())} and plan.legs.proven.all()


def test_a_steady_demand_takes_the_years_as_one_term():
    """Point 3.5: three years have the factor 1.006 − 0.018."""
    plan = settlement.plan(frame("2017-10-01", [1000] * 1096), "eustream", "lanzhot", "entry")
    assert [tuple(map(str, row)) for row in plan.products[["product", "auction", "term_end"]].values] == [
        ("year", "2017-03-06", "2020-09-30")
    ] * 3
    first = settlement.settle(plan.bookings, "2017-10..2017-12").lines.query("charge == 'capacity'").amount.sum()
    assert first == half_up(half_up(F("105.19") * F("0.988")) * 1000 * 92 / 365)


PLACES = [
    ("eustream", "lanzhot", "entry", "2016-08-20", 500, 90_000, "MWh"),
    ("eustream", "velke-kapusany", "entry", "2020-01-01", 400, 9_000_000, "kWh/h"),
    ("eustream", "baumgarten", "exit", "2012-03-10", 280, 5_000_000, "m3"),
    ("net4gas", "waidhaus-vip", "exit", "2019-01-01", 365, 40_000, "MWh"),
    ("plinovodi", "cersak", "entry", "2021-09-15", 420, 7_000_000, "kWh"),
    ("open-grid-europe", "vip-waidhaus", "entry", "2025-10-01", 365, 900_000, "kWh/h"),
]


@pytest.mark.parametrize(("operator", "point", "direction", "first", "days", "peak", "unit"), PLACES)
def test_its_table_covers_every_day_and_settles_to_the_cent(operator, point, direction, first, days, peak, unit):
    rng = random.Random(days)
    demand = [round(peak * (abs(n % 365 - 180) / 250 + rng.random() / 4), 1) for n in range(days)]
    profile = frame(first, demand, unit)
    plan = settlement.plan(profile, operator, point, direction, premiums={"month": "3.3%", "quarter": "0.0017"})
    rows = plan.bookings
    lines = settlement.settle(rows, f"{rows.start.min():%Y-%m}..{rows.end.max():%Y-%m}").lines
    by_charge = plan.costs.query("by == 'charge'").set_index("item").amount
    assert lines.groupby("charge").amount.sum().to_dict() == by_charge.to_dict()
    assert {lines.currency[0]: lines.amount.sum()} == plan.totals and rows["product"].nunique() > 1
    for day, needed in zip(profile.gas_day.dt.date, demand, strict=True):
        assert F(rows.capacity[(rows.start <= day) & (day <= rows.end)].sum()) >= F(str(needed))
    assert len(plan.savings) >= 2 and (plan.savings.saving >= 0).all()
