"""Transfers: who pays for capacity that changes hands."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import auction
import settlement
from tests.support import derivations
from tests.support.helpers import F, czech, flow, half_up, slovak, slovene, sums

MONTH = F("311607.30")  # ERO 1/2018: 1,000 MWh/d at Waidhaus for a month


def transfer(buyer, start, end, month="2019-04", **cells):
    return {"booking": "b", "buyer": buyer, "start": f"{month}-{start:02}", "end": f"{month}-{end:02}"} | cells


def by_shipper(lines, charge):
    return {shipper: amount for (shipper,), amount in sums(lines.of(charge), "shipper").items()}


def test_the_buyer_pays_its_part_and_days_at_the_sellers_price_and_premium(settle):
    lines = settle("2019-04", czech(premium="30"), transfers=[transfer("beta", 21, 30, capacity=400)])
    bought = half_up(MONTH * F(400, 1000) * F(10, 30))
    assert by_shipper(lines, "capacity") == {"alpha": MONTH - bought, "beta": bought}
    assert by_shipper(lines, "premium") == {"alpha": 26_000, "beta": 4_000}


def test_the_buyer_keeps_the_sellers_tariff_group_and_term(settle):
    big = slovak(product="year", start="2017-01-01", end="2026-12-31", capacity=1_000_000)
    alone = settle("2017-04", big).amount("capacity")
    lines = settle("2017-04", big, transfers=[transfer("beta", 1, 30, "2017-04", capacity="500000", unit="kWh/h")])
    assert lines.amount("capacity", shipper="beta") == half_up(alone * F(12_000, 1_000_000))
    assert lines.amount("neutrality", shipper="beta") == 12_000 * 30 * F("0.02")


def test_a_refund_goes_to_whoever_owned_the_interrupted_day(settle):
    cuts = [{"booking": "b", "gas_day": f"2017-04-{day}", "available": 5000, "allocated": 1000} for day in ("05", "25")]
    sold = [transfer("beta", 21, 30, "2017-04")]
    lines = settle("2017-04", slovak(firmness="interruptible"), interruptions=cuts[1:], transfers=sold)
    assert by_shipper(lines, "interruption").keys() == {"beta"}
    assert by_shipper(lines, "neutrality") == {"alpha": 20 * 200, "beta": 9 * 200 + 20}  # 0.02 on each MWh
    both = by_shipper(
        settle("2017-04", slovak(firmness="interruptible"), interruptions=cuts, transfers=sold), "interruption"
    )
    assert abs(both["alpha"] - both["beta"]) <= F("0.01")


@pytest.mark.parametrize("kind", ["ownership", "use"])
def test_the_capacity_passes_for_overruns_too(settle, kind):
    flows = [flow(slovak(shipper=name), "2017-04-25", quantity) for name, quantity in (("alpha", 7000), ("beta", 4000))]
    sold = [transfer("beta", 21, 30, "2017-04", capacity=4000, kind=kind)]
    lines = settle("2017-04", slovak(), flows=flows, transfers=sold)
    assert [(row["shipper"], row["quantity"]) for row in lines.of("overrun")] == [("alpha", 1000)]
    assert ("beta" in by_shipper(lines, "capacity")) == (kind == "ownership")


def test_a_resale_and_a_sale_of_everything_leave_the_seller_nothing(settle):
    halves = [transfer(name, 1, 30, capacity="0.5") for name in ("beta", "gamma")]
    resold = transfer("delta", 16, 30, seller="gamma", capacity="0.5")
    assert by_shipper(settle("2019-04", czech(capacity=1), transfers=[resold, *halves]), "capacity") == {
        "beta": F("155.81"),
        "delta": F("77.90"),
        "gamma": F("77.90"),
    }


PLACE = {"booking": "", "seller": "alpha", "operator": "NET4GAS", "point": "21Z000000000489Y", "direction": "exit"}


def test_a_row_with_no_booking_finds_the_sellers_one_booking_there(settle):
    others = czech(booking="c", point="tru"), czech(booking="d", product="day", start="2019-04-21")
    resold = transfer("gamma", 26, 30, **PLACE | {"seller": "beta"})
    lines = settle("2019-04", czech(), *others, transfers=[resold, transfer("beta", 21, 30, **PLACE)])
    assert [abs(lines.amount("capacity", shipper=name) - MONTH / 6) < F("0.01") for name in ("beta", "gamma")] == [1, 1]
    reversed_ = transfer("alpha", 21, 30, **PLACE | {"seller": "beta", "either_way": "yes"})
    assert settle("2019-04", czech(), transfers=[reversed_]).amount("capacity", shipper="beta") == half_up(MONTH / 3)
    twin = czech(booking="twin", capacity=2000)
    named = settle("2019-04", czech(), twin, transfers=[transfer("beta", 1, 30, **PLACE, contract="twin")])
    assert named.amount("capacity", shipper="beta") == 2 * MONTH


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([transfer("beta", 1, 30, capacity=1001)], "row 2, column capacity, value '1001': more than the booking"),
        ([transfer("beta", 1, 20, capacity=600), transfer("gamma", 20, 30, capacity=600)], "row 3.*more of the"),
        ([transfer("gamma", 1, 30, seller="beta")], "row 2.*more of the booking than it holds"),
        ([transfer("beta", 1, 30, kind="use"), transfer("gamma", 1, 30, seller="beta")], "row 3.*more of the"),
        ([transfer("alpha", 1, 30)], "the buyer is the seller"),
        ([transfer("beta", 1, 30) | {"end": "2019-05-01"}], "outside booking b"),
        ([transfer("beta", 1, 30, booking="x")], "unknown booking"),
        ([transfer("beta", 1, 30, capacity=5, unit="m3/d")], "does not convert"),
        ([transfer("beta", 1, 30, **PLACE)], "any of the bookings b, twin"),
        ([transfer("beta", 1, 30, **PLACE | {"direction": "entry"})], "no booking that alpha holds there"),
        ([transfer("beta", 1, 30, booking="")], "column seller, .*needs its seller and place"),
    ],
)
def test_refusals(settle, rows, cause):
    with pytest.raises(auction.InputError, match=cause):
        settle("2019-04", czech(), czech(booking="twin"), transfers=rows)


def test_each_shippers_line_explains_itself(folder):
    given = folder(bookings=[czech()], transfers=[transfer("beta", 21, 30, capacity=400)])
    for shipper, amount in (("alpha", "270059.66"), ("beta", "41547.64")):
        (found,) = settlement.explain(given, "2019-04", shipper=shipper)
        assert found.steps[-1].value == amount and any("seller's rate" in step.reading for step in found.steps)
        assert not derivations.unexplained(found.steps, derivations.stated_in(given))


@given(
    booking=st.sampled_from([czech, slovak, slovene]),
    capacity=st.integers(3, 10**6),
    deals=st.lists(st.tuples(st.integers(0, 90), st.integers(0, 90), st.integers(1, 33)), min_size=1, max_size=3),
    cut=st.integers(0, 90),
)
def test_the_shippers_together_pay_what_the_seller_alone_would(settle, booking, capacity, deals, cut):
    held = booking(product="quarter", capacity=capacity, premium="1.37", firmness="interruptible")

    def day(number):
        return date.fromisoformat(held["start"]) + timedelta(number)

    sold = [
        {
            "booking": "b",
            "buyer": f"s{n}",
            "start": day(min(a, b)),
            "end": day(max(a, b)),
            "capacity": capacity * part // 100,
        }
        for n, (a, b, part) in enumerate(deals)
    ]
    cuts = [{"booking": "b", "gas_day": day(cut), "available": 1, "allocated": 1, "nominated": 9, "confirmed": 2}]
    months = f"{day(0):%Y-%m}..{day(90):%Y-%m}"
    alone, together = (settle(months, held, interruptions=cuts, **more).rows for more in ({}, {"transfers": sold}))
    assert sums(together, "month", "charge") == sums(alone, "month", "charge")
    assert all((row["amount"] > 0) == (row["charge"] != "interruption") for row in together)
