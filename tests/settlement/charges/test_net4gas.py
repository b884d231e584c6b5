"""ERO 1/2018, at the exit to Waidhaus: Cr is 2991.43, a month 311.6073, a quarter 822.6433 and a day 12.2935."""

import pytest

import auction
from tests.support.helpers import F, czech, flow, half_up, index, shipped

NEXT_YEAR = shipped("net4gas-2019", "2019", "2020", "2991.43", "3660")
ESCALATION = [index("cz_ips", 2020, 102), index("cz_cpi", 2020, 103)]  # 0.7 × 102 + 0.3 × 104 = 102.6
CUTS = "booking,gas_day,nominated,confirmed,restored\n"


@pytest.mark.parametrize(
    ("cells", "price"),
    [
        ({"end": "2028-09-30"}, F(3660)),
        ({"end": "2029-09-30"}, half_up(F("2991.43") * F("1.026"), 4)),
        ({"end": "2029-09-30", "firmness": "interruptible"}, F(3660)),
    ],
)
def test_ten_firm_years_are_fixed_and_all_else_floats(settle, cells, price):
    held = czech(product="year", start="2019-10-01", booked="2019-07-01", **cells)
    lines = settle("2020-01", held, tariff=NEXT_YEAR, indices=ESCALATION)
    assert lines.amount("capacity") == half_up(price * 1000 * 31 / 366)


def test_ten_yearly_bookings_of_one_contract_are_fixed(settle):
    years = [
        czech(booking=n, product="year", start=f"{2019 + n}-10-01", booked="2019-07-01", contract="c")
        for n in range(10)
    ]
    assert settle("2020-01", *years, indices=ESCALATION).amount("capacity") == half_up(F("3069.2072") * 1000 * 31 / 366)


def test_a_fixed_price_needs_its_day_and_its_indices(settle):
    held = czech(product="year", start="2019-10-01", end="2029-09-30")
    with pytest.raises(auction.InputError, match="column booked"):
        settle("2019-10", held)
    with pytest.raises(auction.MissingIndex, match="cz_ips value for 2020"):
        settle("2020-01", held | {"booked": "2019-07-01"})


def test_a_floating_day_that_no_decision_covers(settle):
    with pytest.raises(auction.NoDecision, match="2020-01-01"):
        settle("2020-01", czech(product="year", start="2019-10-01"))


@pytest.mark.parametrize(
    ("confirmed", "share"), [("401", F(599, 600)), ("400", 1), ("0", 1), ("1000", 0), ("699.9995", F(1, 2))]
)
def test_the_refund_is_whole_from_sixty_percent(settle, confirmed, share):
    lines = settle(
        "2019-04", czech(firmness="interruptible", premium=3), interruptions=f"{CUTS}b,2019-04-09,1000,{confirmed},\n"
    )
    assert lines.amount("interruption") == half_up(-share * F("314.6073") / 30 * 1000)


def test_a_within_day_refund_leaves_out_the_premium_and_firm_capacity_gets_none(settle):
    hours = czech(
        product="within_day", start="2019-04-09", hours=6, capacity=600, unit="MWh", premium=1, firmness="interruptible"
    )
    cuts = f"{CUTS}b,2019-04-09,600,0,\nfirm,2019-04-09,600,0,\n"
    lines = settle("2019-04", hours, czech(booking="firm"), interruptions=cuts)
    assert (lines.amount("interruption"), lines.amount("premium")) == (-F("13.9327") * 600, 600)


def test_the_whole_product_reading_is_capped_over_the_periods_months(settle):
    held = czech(product="quarter", end="2019-09-30", firmness="interruptible")
    days = ("04-09", "05-09", "05-10", "06-09", "07-09")
    cuts = CUTS + "".join(f"b,2019-{day},1000,760,\n" for day in days)  # each is worth 0.4 of the price
    lines = settle(
        "2019-04..2019-07", held, interruptions=cuts, tariff=shipped("net4gas-2019", '= "per_day"', '= "whole_product"')
    )
    assert {row["month"]: F(row["amount"]) / F("-822643.3") for row in lines.of("interruption")} == {
        "2019-04": F("0.4"),
        "2019-05": F("0.6"),
        "2019-07": F("0.4"),
    }


@pytest.mark.parametrize(
    ("row", "cause"), [("0,0,", "denominator"), ("5,6,", "more than was nominated"), (",5,", "column nominated")]
)
def test_a_contradictory_nomination(settle, row, cause):
    with pytest.raises(auction.InputError, match=cause):
        settle("2019-04", czech(firmness="interruptible"), interruptions=f"{CUTS}b,2019-04-09,{row}\n")


@pytest.mark.parametrize(("ncg_day", "gas"), [("2019-04-10", 20), ("2019-04-09", 15)])
def test_ncg_falls_back_ten_days_and_then_to_ote(settle, ncg_day, gas):
    values = [
        index("ncg", ncg_day, 20),
        index("ote", "2019-03-01", 15),
        index("eur_czk", "2019-04-09", 25),
        index("eur_czk", "2019-04-20", 99),
    ]
    lines = settle("2019-04", czech(), flows=[flow(czech(), "2019-04-20", 1000)], indices=values)
    assert lines.amount("commodity") == 3 * gas * 25


def test_an_exchange_rate_more_than_ten_days_old(settle):
    values = [index("ncg", "2019-04-20", 20), index("eur_czk", "2019-04-08", 25)]
    with pytest.raises(auction.MissingIndex, match=r"flows.csv, row 2.*eur_czk value for 2019-04-19"):
        settle("2019-04", czech(), flows=[flow(czech(), "2019-04-20", 1000)], indices=values)


def limited(**cells):
    place = {name: czech()[name] for name in ("shipper", "operator", "point", "direction")}
    return [place | {"gas_day": "2019-04-09", "booked": 1000, "revenue": 10**6} | cells]


@pytest.mark.parametrize(("nominated", "amount"), [(899, half_up(-F(500000, 101))), (900, 0), (1000, 0)])
def test_nothing_at_ninety_percent(settle, nominated, amount):
    assert settle("2019-04", czech(), limitations=limited(nominated=nominated)).amount("renomination") == amount


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"nominated": 1001}, "above all booked capacity"),
        ({"nominated": 5, "total_booked": 2000, "total_nominated": 2001}, "above all booked capacity"),
        ({"nominated": 5, "total_booked": 2000, "total_nominated": 2000}, "zero denominator"),
        ({"nominated": 5, "total_booked": 999}, "less than this shipper's own"),
    ],
)
def test_contradictory_limitations(settle, cells, cause):
    with pytest.raises(auction.InputError, match=cause):
        settle("2019-04", czech(), limitations=limited(**cells))
