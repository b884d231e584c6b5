"""The other reading of each unclear paragraph, and what `gascap readings` says that it is worth."""

import pytest

import auction
import settlement
from tests.support.helpers import F, czech, flow, half_up, index, shipped, slovak, slovene

SITE = {"point": "domestic", "direction": "exit", "site": "plant"}
PLANT = [{"site": "plant", "kind": "final", "renewable_share": 25, "cng": "yes"}]
AGREEMENT = {"shipper": "alpha", "operator": "plinovodi", "kind": "framework", "start": "2021-04-01"}


def worth(gascap, folder, month):
    rows = gascap("readings", folder, "--month", month, "--format", "csv").rows
    assert list(rows[0]) == ["reading", "alternative", "operator", "difference", "currency"]
    return {row["reading"]: (row["alternative"], row["difference"] and F(row["difference"])) for row in rows}


def test_no_neutrality_on_capacity_allocated_before_it(gascap, folder):
    early, late = slovak(product="year", start="2015-07-01"), slovak(booking="late", start="2015-11-01")
    found = worth(gascap, folder(bookings=[early, late]), "2015-11")
    assert found["eustream-neutrality"] == ("eustream-neutrality-since", -F("0.02") * 10_000 * 30)


def test_consecutive_months_form_a_term(gascap, folder):
    """Each month is 0.2 of the initial rate of 105.19, and two together are 0.3."""
    months = [slovak(booking=f"m{n}", start=f"2017-0{n}-01", contract="K", booked=f"2017-0{n - 1}-20") for n in (4, 5)]
    apart, joined = (half_up(F("105.19") * factor) * 10_000 for factor in (F("0.2"), F("0.3")))
    found = worth(gascap, folder(bookings=months), "2017-04..2017-05")
    assert found["eustream-months-apart"] == ("eustream-months-joined", joined - 2 * apart)


def test_quarters_need_not_join_under_2015(gascap, folder):
    """Two quarters are 0.7 of the initial rate together, and 0.4 each."""
    quarters = [slovak(booking=f"q{n}", product="quarter", start=f"2014-0{n}-01", contract="K") for n in (4, 7)]
    rate = F(auction.price("eustream", "lanzhot", "entry", "year", "2014-04-01").reserve_price)
    moved = (2 * half_up(rate * F("0.4")) - half_up(rate * F("0.7"))) * 10_000
    assert worth(gascap, folder(bookings=quarters), "2014-04..2014-09")["eustream-quarters-joined"][1] == moved


def test_the_2017_decision_joins_quarters_itself(gascap, folder):
    quarters = [slovak(booking=f"q{n}", product="quarter", start=f"2017-0{n}-01", contract="K") for n in (4, 7)]
    assert "eustream-quarters-joined" not in worth(gascap, folder(bookings=quarters), "2017-04")


def test_a_within_day_booking_pays_a_whole_day(gascap, folder):
    price = half_up(F("2991.43") * F("1.7") / 365, 4)
    found = worth(gascap, folder(bookings=[czech(product="within_day", hours=6)]), "2019-04")
    assert found["net4gas-energy"] == ("net4gas-whole-day", half_up(price * 1000) - half_up(price * 250))


def test_the_fallback_has_no_limit(gascap, folder):
    prices = [index("ncg", "2019-04-01", 20), index("ote", "2019-04-19", 18), index("eur_czk", "2019-04-19", 25)]
    tables = folder(bookings=[czech()], flows=[flow(czech(), "2019-04-20", 1000)], indices=prices)
    assert worth(gascap, tables, "2019-04")["net4gas-fallback"][1] == F("0.003") * 1000 * 25 * (20 - 18)


def test_the_factors_cover_the_framework_fee(gascap, folder):
    booking = slovene(**SITE, product="day_ahead", capacity=60_000)
    tables = folder(bookings=[booking], sites=PLANT, agreements=[AGREEMENT | SITE | {"end": "2021-04-30"}])
    factors = F("0.95") * F("0.5") * F("1.222")
    assert worth(gascap, tables, "2021-04")["plinovodi-framework"][1] == half_up(1250 * factors) - 1250


def test_the_groups_factor_covers_an_overrun(settle):
    booking = slovene(**SITE, capacity=60_000)
    tables = {"sites": PLANT, "flows": [flow(booking, "2021-04-02", 10**9 + 60_000, "kWh")]}
    tariff = shipped("plinovodi-2020", '"unfactored" # or factored: an', '"factored" # an')
    plain, factored = (settle("2021-04", booking, **tables, tariff=own).amount("overrun") for own in (None, tariff))
    assert abs(factored - plain * F("1.222")) < F("0.02")


def test_each_multiplication_is_rounded(tmp_path):
    (tmp_path / "own.toml").write_text(shipped("plinovodi-2020", 'reading = "once"', 'reading = "each"'))
    quote = auction.price("plinovodi", "cersak", "entry", "day", "2021-01-05", tariffs="own.toml")
    steps = [step.value for step in quote.derivation if step.label == "Tariff with the factor"]
    assert steps == ["31.90275", "55.57459"]  # 11.601 × 2.75, and × 1.742


def test_a_reading_with_no_alternative_has_the_amount_that_rests_on_it(gascap, folder):
    assert worth(gascap, folder(bookings=[czech()]), "2019-04") == {"net4gas-rounding": ("", F("311607.30"))}


def test_an_alternative_that_cannot_be_settled_is_left_blank(gascap, folder):
    """As one term the months would start in January, which no decision covers here."""
    tariff = shipped("eustream-2017", "valid_from = 2017-01-01", "valid_from = 2017-02-01")
    months = [slovak(booking=f"m{n}", start=f"2017-0{n}-01", contract="K") for n in (1, 2)]
    found = worth(gascap, folder(tariff, bookings=months), "2017-02")
    assert found["eustream-months-apart"] == ("eustream-months-joined", "")


def test_the_ledger_and_python_give_the_folders_answer(gascap, example):
    of_folder = gascap("readings", example, "--month", "2019-04")
    gascap("settle", example, "--month", "2019-04")
    assert gascap("readings", "--month", "2019-04").out == of_folder.out
    assert 'Choose it with [duration] reading = "whole_day"' in of_folder.out
    assert settlement.Ledger().reading_costs("2019-04").equals(settlement.reading_costs(example, "2019-04"))


@pytest.mark.parametrize("slip", [("--month", "April"), ("nowhere", "--month", "2019-04")])
def test_slips_are_refused(gascap, slip):
    assert "Error:" in gascap("readings", *slip, status=2).err
