"""A curtailment names a point, and is shared out among the bookings there."""

import pytest

import auction
import settlement
from tests.support.helpers import F, czech, flow, half_up, slovak, sums

DAY = F("21.04") / 30  # ÚRSO 0021/2017/P: one MWh/d at Lanžhot for one day of April 2017, at 0.2 × 105.19


def curtailment(available, gas_day="2017-04-10", place=None, **cells):
    where = {name: (place or slovak())[name] for name in ("operator", "point", "direction")}
    return where | {"gas_day": gas_day, "available": available, "unit": "MWh/d"} | cells


def refunds(lines):
    return {booking: -amount for (booking,), amount in sums(lines.of("interruption"), "booking").items()}


YIELDING = slovak(firmness="interruptible", capacity=6000), slovak(booking="c", firmness="interruptible", capacity=2000)
FIRM = slovak(booking="firm")


def test_interruptible_capacity_goes_first_and_pro_rata(settle):
    lines = settle("2017-04", *YIELDING, FIRM, curtailments=[curtailment(14_000)])
    assert refunds(lines) == {"b": half_up(3000 * DAY), "c": half_up(1000 * DAY)}
    assert lines.amount("neutrality", booking="firm") == 10_000 * 30 * F("0.02") and "has no flow" in lines.warnings


def test_then_firm_capacity_and_neutrality_follows_the_flow(settle):
    flows = [flow(FIRM, "2017-04-10", 3000)]
    lines = settle("2017-04", *YIELDING, FIRM, curtailments=[curtailment(4000)], flows=flows)
    assert refunds(lines) == {"b": half_up(6000 * F("0.96") * DAY), "c": half_up(2000 * F("0.96") * DAY)}
    assert lines.amount("neutrality", booking="firm") == (10_000 * 29 + 3000) * F("0.02") and not lines.warnings


def test_a_row_reaches_only_its_shipper_firmness_and_hours(settle):
    theirs = slovak(booking="d", shipper="beta", firmness="interruptible")
    own = {"shipper": "alpha", "firmness": "interruptible"}
    rows = [curtailment(0, first_hour=1, hours=6, **own), curtailment(99_000, first_hour=7, **own)]
    assert refunds(settle("2017-04", YIELDING[0], theirs, FIRM, curtailments=rows)) == {"b": half_up(1500 * DAY)}


def test_a_within_day_booking_counts_only_for_its_hours(settle):
    evening = slovak(
        booking="e", product="within_day", start="2017-04-10", hours=6, capacity=6000, firmness="interruptible"
    )
    lines = settle("2017-04", YIELDING[0], evening, curtailments=[curtailment(6000)])
    assert refunds(lines)["b"] == half_up(3000 * F(6, 24) * DAY)


def test_what_was_sold_is_no_longer_the_sellers_to_lose(settle):
    sold = [{"booking": "b", "buyer": "beta", "start": "2017-04-01", "end": "2017-04-30", "capacity": 2000}]
    rows = [curtailment(4000, shipper="alpha")]
    assert not refunds(settle("2017-04", YIELDING[0], transfers=sold, curtailments=rows))
    halved = [curtailment(2000, shipper="alpha"), curtailment(1000, shipper="beta")]
    assert refunds(settle("2017-04", YIELDING[0], transfers=sold, curtailments=halved)) == {"b": half_up(3000 * DAY)}


def test_an_interruption_row_takes_its_place(settle):
    held, rows = czech(firmness="interruptible"), [curtailment(0, "2019-04-10", czech())]
    alone = settle("2019-04", held, curtailments=rows)
    assert refunds(alone) == {"b": F("10386.91")} and "fully nominated" in alone.warnings
    unused = [{"booking": "b", "gas_day": "2019-04-10", "nominated": 5, "confirmed": 5}]
    assert not refunds(settle("2019-04", held, curtailments=rows, interruptions=unused))


def test_its_derivation_says_how_it_was_shared(folder):
    given = folder(bookings=YIELDING, curtailments=[curtailment(4000)])
    (found,) = settlement.explain(given, "2017-04", booking="b", charge="interruption")
    assert [step.value for step in found.steps if "before firm" in step.reading] == ["3000"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([curtailment(0, first_hour=20, hours=6)], "not within the gas day"),
        ([curtailment(0), curtailment(5)], "repeats the place and hour"),
        ([curtailment(0, unit="MWh")], "an energy"),
    ],
)
def test_refusals(settle, rows, cause):
    with pytest.raises(auction.InputError, match=cause):
        settle("2017-04", FIRM, curtailments=rows)
