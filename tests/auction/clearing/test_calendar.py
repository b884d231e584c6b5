"""Regulation (EU) 2017/459, Articles 11 to 15."""

import pytest


@pytest.fixture
def listed(gascap):
    return lambda first, last, *more: gascap("calendar", "--from", first, "--to", last, *more, "--format", "csv").rows


def test_yearly_auctions_moved_from_march_to_july(listed):
    rows = listed("2017-01-01", "2019-12-31", "--product", "year", "--years", "1")
    assert [(row["held"], row["start"]) for row in rows] == [
        ("2017-03-06", "2017-10-01"),
        ("2018-07-02", "2018-10-01"),
        ("2019-07-01", "2019-10-01"),
    ]


def test_quarterly_auctions_offer_what_is_left_of_the_gas_year(listed):
    offered = {}
    for row in listed("2019-08-01", "2020-07-31", "--product", "quarter"):
        offered.setdefault(row["held"], []).append(row["start"][:7])
    quarters = ["2019-10", "2020-01", "2020-04", "2020-07"]
    assert offered == {
        day: quarters[n:] for n, day in enumerate(("2019-08-05", "2019-11-04", "2020-02-03", "2020-05-04"))
    }


def test_monthly_and_day_ahead(listed):
    rows = listed("2019-03-18", "2019-03-18", "--product", "month", "--product", "day")
    assert [(row["opens"], row["start"]) for row in rows] == [
        ("2019-03-18T09:00+01:00", "2019-04-01"),
        ("2019-03-18T16:30+01:00", "2019-03-19"),
    ]
    assert listed("2019-03-31", "2019-03-31", "--product", "day")[0]["opens"] == "2019-03-31T16:30+02:00"


@pytest.mark.parametrize(
    ("first", "day", "last", "hours"), [("03-29", "03-30", "03-31", 23), ("10-25", "10-26", "10-27", 25)]
)
def test_within_day_on_a_clock_change(listed, first, day, last, hours):
    rows = [
        row
        for row in listed(f"2019-{first}", f"2019-{last}", "--product", "within_day")
        if row["start"] == f"2019-{day}"
    ]
    assert [int(row["hours"]) for row in rows] == list(range(hours, 0, -1))
    assert rows[0]["opens"][:16] == f"2019-{first}T19:00" and rows[1]["opens"][:16] == f"2019-{day}T03:00"


def test_the_interruptible_auctions(listed):
    """In 2022: the third Monday of July, the first Monday of September, and each fourth Tuesday."""
    rows = listed("2022-07-01", "2022-09-10", "--interruptible", "--years", "1")
    assert [(row["held"][5:], row["product"], row["start"]) for row in rows if row["product"] != "day"] == [
        ("07-18", "year", "2022-10-01"),
        ("07-26", "month", "2022-08-01"),
        ("08-23", "month", "2022-09-01"),
        *(("09-05", "quarter", start) for start in ("2022-10-01", "2023-01-01", "2023-04-01", "2023-07-01")),
    ]
    assert rows[0]["opens"] == "2022-07-01T17:30+02:00"


def test_a_day_that_entsog_moved(listed, gascap, tmp_path):
    (tmp_path / "moved.csv").write_text("scheduled;held\n20. 2. 2023;13. 2. 2023\n")
    rows = listed("2023-02-01", "2023-02-28", "--product", "month", "--moved", "moved.csv")
    assert [(row["held"], row["start"]) for row in rows] == [("2023-02-13", "2023-03-01")]
    (tmp_path / "moved.csv").write_text("scheduled,held\n2023-02-13,2023-02-20\n")
    asked = ("calendar", "--from", "2023-02-01", "--to", "2023-02-28", "--moved", "moved.csv")
    assert "no yearly, quarterly or monthly auction" in gascap(*asked, status=2).err


def test_prices_are_as_known_on_the_auction_day(listed):
    rows = listed("2018-07-02", "2018-07-02", "eustream", "lanzhot", "entry", "--product", "year", "--years", "3")
    assert [(row["reserve_price"], row["indicative"]) for row in rows] == [
        ("105.35", "false"),
        ("106.25", "false"),
        ("106.25", "true"),
    ]
