"""Paragraphs that were once misread, with the values that their texts give."""

import pytest

import auction
import settlement
from tests.support.helpers import FIXTURES, F, Lines, czech, half_up, index, shipped, slovak, slovene

CASES = FIXTURES / "corrections"


def case(name, month):
    return Lines(settlement.settle(CASES / name, month))


def test_the_coefficient_covers_the_whole_allocation():
    assert case("incremental-whole", "2017-10").amount("capacity", booking="old") == F("3732739.73")


@pytest.mark.parametrize("order", [("new", "old"), ("old", "new")])
def test_the_coefficient_covers_an_allocation_won_in_two_auctions(order, folder):
    ledger = settlement.Ledger()
    for name in order:
        state = ledger.run_auction(CASES / "two-auctions" / f"{name}.json")
    plain = slovak(product="year", start="2019-10-01", capacity=1_300_000, booked="2018-07-02")
    whole = auction.price("eustream", "lanzhot", "entry", "year", plain["start"], capacity=plain["capacity"])
    rate = half_up(F(whole.final_rate) * F("0.85"))
    october = ledger.entries(month="2019-10").query("charge == 'capacity'")
    assert F(state["exposures"][0]["final_rate"]) == rate
    assert F(october.amount.sum()) == sum(half_up(rate * part * 31 / 365) for part in (1_000_000, 300_000))


@pytest.mark.parametrize("booking", ["y1", "y2", "big"])
def test_neither_a_day_nor_an_empty_booking_moves_a_years_rate(booking):
    assert case("day-moves-year", "2017-12").amount("capacity", booking=booking) == F("849400.00")


def test_an_empty_booking_does_not_choose_a_flows_decision():
    """Under 2015, 0.10% of 10,000 MWh at CEGHIX alone. The 2017 decision would add 0.25."""
    assert case("empty-booking-flow", "2017-04").amount("fuel_gas") == 200


def test_an_empty_booking_fixes_no_czech_price(settle):
    year = czech(product="year", start="2019-01-01", contract="K", booked="2018-07-02")
    tail = year | {"booking": "tail", "start": "2020-01-01", "end": "2029-12-31", "capacity": 0}
    assert settle("2019-01", year, tail).amount("capacity") == half_up(F("2991.43") * 1000 * 31 / 365)


def test_the_discount_comes_off_what_an_interruption_left():
    lines = case("discount-after-cut", "2012-06")
    assert sum(F(row["amount"]) for row in lines.rows if row["booking"] == "in") == F("37445.08")


def test_a_contract_concluded_before_2012_is_refused():
    with pytest.raises(auction.NoDecision, match="only contracts concluded from 2012-01-01"):
        case("concluded-2008", "2012-01")


@pytest.mark.parametrize("year", [2012, 2013, 2014])
def test_a_2012_contract_is_quoted_as_it_is_settled(year, settle):
    terms = {"capacity": 1_000_000, "unit": "m3/d", "booked": "2012-01-01"}
    quote = auction.price("eustream", "lanzhot", "entry", "year", f"{year}-01-01", **terms)
    lines = settle(f"{year}-01..{year}-12", slovak(product="year", start=f"{year}-01-01", **terms))
    assert (quote.tariff, quote.unit, F(quote.total)) == ("eustream-2012", "EUR/(m3/d)", lines.amount("capacity"))


def test_easter_is_no_working_day():
    assert case("easter", "2019-04").amount("imbalance", shipper="s") == 187_250


def test_a_user_can_take_a_holiday_out(tmp_path):
    (tmp_path / "own.csv").write_text("series,period,value\nsk_holiday,2019-04-22,0\nsk_holiday,2019-04-19,0\n")
    lines = Lines(settlement.settle(CASES / "easter", "2019-04", indices="own.csv"))
    assert lines.amount("imbalance", shipper="s") == (20 + 1 + F("0.5")) * F("1.07") * 10_000


@pytest.mark.parametrize("name", ["emergency-twice", "emergency-overlap"])
def test_unused_capacity_is_refunded_once(name):
    assert case(name, "2021-01").amount("emergency") == F("-98529.04")


def test_capacity_that_was_refunded_in_full_earns_nothing_more():
    assert not case("emergency-after-cut", "2021-01").of("emergency")


UNUSED = slovene(booking="A", product="year", start="2020-10-01", capacity=10_000_000, booked="2020-07-06")
INSTEAD = slovene(booking="B", point="sempeter", product="day", start="2021-01-01", end="2021-01-31", capacity=10**7)
CLAIM = {"booking": "A", "alternative": "B", "start": "2021-01-01", "end": "2021-01-31", "unused": 10_000_000}
A_DAY = F("11.601") * 100_000 / 365


def test_compensation_runs_from_the_day_of_the_declaration(settle):
    lines = settle("2021-01", UNUSED, INSTEAD, emergencies=[CLAIM | {"declared": "2021-01-22"}])
    assert lines.amount("emergency") == -half_up(A_DAY * 10)


def test_capacity_booked_after_the_declaration_earns_nothing(settle):
    lines = settle("2021-01", UNUSED, INSTEAD, emergencies=[CLAIM | {"declared": "2020-07-01"}])
    assert not lines.of("emergency")
    assert "booked after the emergency was declared" in lines.warnings


@pytest.mark.parametrize(("reading", "share"), [("largest", F(3, 10)), ("added", F(5, 10))])
def test_two_rows_for_one_day(settle, reading, share):
    rows = [CLAIM | {"unused": 3_000_000}, CLAIM | {"unused": 2_000_000}]
    tariff = shipped("plinovodi-2020", 'reading = "largest"', f'reading = "{reading}"')
    lines = settle("2021-01", UNUSED, INSTEAD, emergencies=rows, tariff=tariff)
    assert lines.amount("emergency") == -half_up(A_DAY * 31 * share)


@pytest.mark.parametrize(("as_of", "price"), [(None, "1.49342"), ("2021-03-30", "1.49342"), ("2021-03-29", "0.75279")])
def test_the_seasonal_factors_of_2022_count_from_their_publication(as_of, price):
    assert str(auction.price("plinovodi", "cersak", "entry", "month", "2022-08-01", as_of=as_of).reserve_price) == price


def test_a_derivation_names_the_amendments_that_we_lack():
    steps = settlement.explain(CASES / "seasonal-2022", "2022-08")[0].steps
    assert [step.value for step in steps if step.label == "Not applied"] == ["Official Gazette 85/20"]


def test_a_holiday_is_one_or_nought(settle):
    with pytest.raises(auction.InputError, match="Give 1 if it is"):
        settle("2017-04", slovak(), indices=[index("sk_holiday", "2017-04-03", 2)])
