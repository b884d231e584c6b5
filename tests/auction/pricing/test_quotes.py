from decimal import Decimal

import pandas as pd
import pytest

import auction
from tests.support.helpers import FIXTURES, F, half_up, read_csv, shipped, write_tables

PRICES = ("reserve_price", "large_step", "small_step", "platform_price")
LANZHOT = ("eustream", "lanzhot", "entry")


def test_a_file_of_requests(gascap):
    answers = gascap("price", "--file", FIXTURES / "quotes/requests.csv", "--format", "csv").rows
    expected = read_csv(FIXTURES / "quotes/expected.csv")
    assert [{name: row[name] for name in expected[0]} for row in answers] == expected


def test_a_dataframe_in_and_out():
    requests = pd.read_csv(FIXTURES / "quotes/requests.csv").rename(index=lambda row: row + 100)
    answers = auction.price_table(requests)
    assert list(answers.index) == list(requests.index)
    assert list(answers.reserve_price) == [
        Decimal(r["reserve_price"]) for r in read_csv(FIXTURES / "quotes/expected.csv")
    ]


def test_a_row_that_fails_keeps_its_place(gascap, tmp_path):
    good = "net4gas,tru,exit,year,2019-04-01\n"
    text = "operator,point,direction,product,start\n"
    text += f"{good}net4gas,tru,entry,year,2019-04-01\nnet4gas,tru,exit,year,soon\n{good}"
    rows = gascap("price", "--file", write_tables(tmp_path, asked=text) / "asked.csv", "--format", "csv", status=2).rows
    assert [row["reserve_price"] for row in rows] == ["3818.06", "", "", "3818.06"]
    assert "row 3" in rows[1]["error"] and "no entry" in rows[1]["error"] and "'soon'" in rows[2]["error"]


def test_the_2014_table_indexed_gives_eleven_of_the_rates_printed_for_2017(tmp_path):
    printed = {
        "lanzhot": ("105.19", "163.42"),
        "baumgarten": ("105.19", "185.86"),
        "velke-kapusany": ("164.33", "228.31"),
        "budince": ("164.33", "228.31"),
        "velke-zlievce": ("108.34", "185.86"),
        "domestic": ("15.51", "83.80"),
    }
    unlike = [
        (point, direction)
        for point, rates in printed.items()
        for direction, rate in zip(("entry", "exit"), rates, strict=True)
        if auction.price("eustream", point, direction, "year", "2016-01-01").reserve_price != Decimal(rate)
    ]
    assert unlike == [("baumgarten", "entry")]  # it was raised; the HICP of 2015 is 0, so 2017 follows 2016


@pytest.mark.parametrize("name", ["lanzhot", "Lanžhot", "LANZHOT", "21Z000000000061Z"])
def test_a_point_by_any_of_its_names(name):
    assert auction.price("EUSTREAM", name, "Entry", "yearly", "2017-10-01").reserve_price == Decimal("105.19")


@pytest.mark.parametrize(
    ("asked", "as_of", "price", "indicative"),
    [
        ((*LANZHOT, "year", "2019-10-01"), "2018-05-31", "105.35", True),  # 105.19 × 1.0015
        ((*LANZHOT, "year", "2019-10-01"), "2018-06-01", "106.25", False),  # × 1.0085
        ((*LANZHOT, "year", "2030-10-01"), "2026-01-01", "108.06", True),
        (
            ("eustream", "baumgarten", "entry", "year", "2017-10-01"),
            "2016-10-30",
            "81.26",
            True,
        ),  # 80.42 → 81.02 → 81.26
        (("eustream", "baumgarten", "entry", "year", "2017-10-01"), "2016-10-31", "105.19", False),
        (("net4gas", "tru", "exit", "year", "2020-10-01"), "2018-05-22", "3818.06", True),
        (("plinovodi", "cersak", "entry", "year", "2026-10-01"), "2024-06-13", "12.63984", True),
        (("plinovodi", "cersak", "entry", "year", "2026-10-01"), "2024-06-14", "14.3918", False),
    ],
)
def test_as_of(asked, as_of, price, indicative):
    quote = auction.price(*asked, as_of=as_of)
    assert (quote.reserve_price, quote.indicative) == (Decimal(price), indicative)


@pytest.mark.parametrize(
    ("asked", "as_of"),
    [
        ((*LANZHOT, "year", "2013-10-01"), None),
        ((*LANZHOT, "year", "2013-10-01"), "2020-01-01"),
        ((*LANZHOT, "year", "2022-01-01"), None),
        (("net4gas", "tru", "exit", "year", "2019-10-01"), "2018-05-21"),
    ],
)
def test_a_gap_is_an_error_that_names_it(asked, as_of):
    with pytest.raises(auction.NoDecision, match=asked[-1]):
        auction.price(*asked, as_of=as_of)


def test_a_final_rate_and_a_total(gascap):
    options = ("--capacity", "50000", "--unit", "MWh/d", "--end", "2017-09-30", "--format", "json")
    (quote,) = gascap("price", *LANZHOT, "quarter", "2017-04-01", *options).json
    rate = half_up(F("106.34") * (1 - F("0.5948") * 50000 / 10**6) * F("0.7"))
    assert (F(quote["final_rate"]), F(quote["total"]), quote["total_indicative"]) == (rate, rate * 50000, False)


def test_a_total_past_the_known_years_is_indicative():
    quote = auction.price("net4gas", "tru", "exit", "year", "2019-10-01", capacity=366)
    assert (quote.total, quote.total_indicative, quote.indicative) == (Decimal("3818.06") * 366, True, False)


def test_explain_shows_formula_rounding_paragraph_and_reading(gascap):
    text = gascap("price", "net4gas", "tru", "exit", "month", "2019-04-01", "--explain").out
    for part in ("1/12 × 1.25", "rounded to 4 decimals", "ERO 1/2018, points 1.4 and 1.5", "Reading: A reserve price"):
        assert part in text


@pytest.mark.parametrize(
    ("place", "note"),
    [
        (("net4gas", "waidhaus", "exit"), "waidhaus-vip"),
        (("net4gas", "brandov-eugal", "entry"), "planned"),
        (("net4gas", "tru", "exit"), "pilot"),
        (("eustream", "budince", "exit"), "no auction"),
        (("net4gas", "cesky-tesin", "exit"), None),
        (LANZHOT, None),
    ],
)
def test_notes(place, note):
    notes = auction.price(*place, "month", "2019-04-01").notes
    assert note in notes[0] if note else not notes


def test_the_within_day_multiplier_matches_published_auctions(tmp_path):
    """PRISMA priced a July day at 1.56672 and 24 hours within it at 1.595112. One tariff must give both."""
    (tmp_path / "own.toml").write_text(shipped("plinovodi-2020", "2021 = 11.60100", "2021 = 16.5659"))
    asked = ("plinovodi", "cersak", "entry")
    day = auction.price(*asked, "day", "2021-07-09", tariffs=tmp_path)
    within = auction.price(*asked, "within_day", "2021-07-09", hours=24, tariffs=tmp_path)
    assert (day.platform_price, within.platform_price) == (Decimal("1.56672"), Decimal("1.595112"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*LANZHOT, "within_day", "2012-05-05", "--hours", "3"), "no within_day"),
        ((*LANZHOT, "within_day", "2019-03-30", "--hours", "24"), "1 to 23"),
        ((*LANZHOT, "day", "2019-03-30", "--hours", "2"), "only a within-day"),
        ((*LANZHOT, "day_ahead", "2019-03-30"), "no day_ahead"),
        ((*LANZHOT, "quarter", "2019-02-01"), "1 January, April"),
        ((*LANZHOT, "year", "2012-01-01", "--capacity", "5", "--unit", "MWh/d"), "never converts"),
        ((*LANZHOT, "year", "2019-01-01", "--capacity", "nan"), "finite"),
        ((*LANZHOT, "year", "2019-01-01", "--end", "2020-12-31"), "capacity"),
        (("eustream", "budince", "entry", "year", "2012-01-01"), "eustream-2012 has no entry"),
        (("plinovodi", "domestic", "exit", "day", "2021-01-01", "--interruptible"), "only firm"),
        (("plinovodi", "domestic", "exit", "within_day", "2021-01-01", "--hours", "2"), "no within_day"),
        (("plinovodi", "cersak", "exit", "day_ahead", "2021-01-01"), "no day_ahead"),
        (("eustream",), "OPERATOR POINT"),
    ],
)
def test_refusals(gascap, arguments, cause):
    assert cause in gascap("price", *arguments, status=2).err


def test_a_bundle_adds_both_sides_in_euros(gascap):
    asked = (
        "price",
        "net4gas",
        "lanzhot-vip",
        "exit",
        "month",
        "2019-04-01",
        "--as-of",
        "2019-03-20",
        "--format",
        "json",
    )
    rates = ("--indices", FIXTURES / "auctions/indices.csv")
    (both,) = gascap(*asked, *rates, "--bundle", "eustream:lanzhot:entry").json
    assert F(both["reserve_price"]) == half_up(F("311.6073") * F("0.024") / F("25.615"), 10) + F("21.25") * F("0.024")
    assert both["large_step"] is None
    (theirs,) = gascap(*asked, *rates, "--unit", "MWh/d", "--bundle", "other=10,0.5,0.1").json
    assert F(theirs["large_step"]) == half_up(F("15.5804") / F("25.615"), 10) + F("0.5")
    assert "eur_czk" in gascap(*asked, "--bundle", "eustream:lanzhot:entry", status=2).err


def test_as_of_holds_for_the_rows_of_a_file_that_do_not_say(gascap, tmp_path):
    row = "eustream,lanzhot,entry,year,2019-10-01,"
    write_tables(tmp_path, asked=f"operator,point,direction,product,start,as_of\n{row}\n{row}2019-07-01\n")
    rows = gascap("price", "--file", "asked.csv", "--as-of", "2018-01-01", "--format", "csv").rows
    assert [row["reserve_price"] for row in rows] == ["105.35", "106.25"]
