"""What holds wherever reductions meet on one booking, or a contract is written in other rows."""

from datetime import date, timedelta

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import settlement
from tests.support.helpers import F, czech, slovak, slovene, sums

CENT = F(1, 100)
capacities = st.integers(1, 2_000_000)
cuts = st.dictionaries(st.integers(1, 30), st.integers(0, 100), max_size=30)  # from a day to the percent left


def lines(month, **tables):
    frames = {name: pd.DataFrame(rows, dtype=object) for name, rows in tables.items() if rows}
    return settlement.settle(frames, month).lines.to_dict("records")


def interruptions(booking, month, days):
    rows = [{"booking": booking["booking"], "gas_day": f"{month}-{day:02}"} for day in days]
    left = [booking["capacity"] * percent // 100 for percent in days.values()]
    return [
        row | {"available": each, "allocated": 0, "nominated": booking["capacity"], "confirmed": each}
        for row, each in zip(rows, left, strict=True)
    ]


@given(capacities, capacities, cuts, cuts)
def test_a_cut_and_the_discount_leave_no_booking_negative(entry, exit_, entry_cuts, exit_cuts):
    year = slovak(product="year", start="2012-01-01", unit="m3/d", firmness="interruptible", contract="K")
    both = [
        year | {"booking": "in", "capacity": entry},
        year | {"booking": "out", "capacity": exit_, "direction": "exit"},
    ]
    rows = interruptions(both[0], "2012-06", entry_cuts) + interruptions(both[1], "2012-06", exit_cuts)
    net = sums(lines("2012-06", bookings=both, interruptions=rows), "booking")
    assert min(net.values(), default=0) >= -2 * CENT  # each of its three lines is rounded on its own


@given(st.sampled_from([(czech, "2019-04"), (slovak, "2017-04"), (slovene, "2021-04")]), capacities, cuts)
def test_refunds_leave_no_booking_negative(kind, capacity, days):
    booking, month = kind[0](capacity=capacity, firmness="interruptible"), kind[1]
    net = sums(lines(month, bookings=[booking], interruptions=interruptions(booking, month, days)), "booking")
    assert net.get(("b",), 0) >= -CENT


@given(
    capacities, cuts, st.lists(st.tuples(st.sampled_from("BC"), st.integers(1, 30), st.integers(1, 100)), max_size=4)
)
def test_emergencies_refund_no_more_than_either_booking_cost(capacity, days, claims):
    unused = slovene(booking="A", capacity=capacity * 100, firmness="interruptible")
    others = [slovene(booking=name, point="sempeter", capacity=50_000_000) for name in "BC"]
    rows = [
        {
            "booking": "A",
            "alternative": name,
            "start": f"2021-04-{day:02}",
            "end": "2021-04-30",
            "unused": capacity * part,
        }
        for name, day, part in claims
    ]
    found = lines(
        "2021-04", bookings=[unused, *others], interruptions=interruptions(unused, "2021-04", days), emergencies=rows
    )
    net = sums(found, "booking")
    assert -sums(found, "charge").get(("emergency",), 0) <= net.get(("A",), 0)
    assert min(net.values(), default=0) >= 0


@given(st.sampled_from(["year", "quarter", "month", "day"]), capacities, capacities, st.booleans())
def test_splitting_a_booking_moves_its_total_by_cents(product, first, second, incremental):
    row = slovak(product=product, contract="K", booked="2017-03-06")
    whole = [row | {"capacity": first + second, "incremental": incremental}]
    parts = [row | {"capacity": first, "incremental": incremental}, row | {"booking": "c", "capacity": second}]
    one, two = (sums(lines("2017-04", bookings=rows), "currency")["EUR",] for rows in (whole, parts))
    assert abs(one - two) <= 2 * CENT


@settings(max_examples=25)
@given(capacities, capacities, st.sampled_from(["quarter", "month", "day"]), st.integers(0, 3), st.integers(1, 25))
def test_no_shorter_or_empty_booking_moves_a_year(capacity, other, product, late, years):
    year = slovak(product="year", capacity=capacity, contract="K")
    start = date(2017, 4, 1) + timedelta(late * (product == "day"))
    shorter = year | {"booking": "short", "product": product, "start": start, "capacity": other}
    empty = year | {"booking": "empty", "start": "2018-04-01", "end": f"{2018 + years}-03-31", "capacity": 0}
    alone, beside = (sums(lines("2017-04", bookings=rows), "booking") for rows in ([year], [year, shorter, empty]))
    assert alone["b",] == beside["b",]
