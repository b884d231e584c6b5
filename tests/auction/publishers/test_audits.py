"""The audits of ENTSOG's and PRISMA's publications, and the import of ENTSOG's tariffs."""

from collections import Counter
from datetime import date

import pytest

import auction
from auction.errors import Findings
from auction.pricing.quotes import Request, quote
from auction.pricing.rulebook import Layer, Rulebook
from auction.publishers.entsog.tariffs import read_tariffs
from auction.tables.files import File
from tests.support.helpers import FIXTURES, SHARED, F, as_csv, needs_shared, shipped

CSV = ("--format", "csv")
MADE_UP, REAL = FIXTURES / "published/entsog_tariffs.csv", SHARED / "data/entsog_tariffs_DE.csv"
BELGIAN = SHARED / "data/entsog_tariffs_BE.csv"


def test_entsog_rows_agree_differ_or_cannot_be_checked(gascap, tmp_path):
    assert Counter(row["result"] for row in gascap("audit", "entsog", MADE_UP, *CSV).rows) == {
        "agrees": 9,
        "cannot be checked": 1,
    }
    (tmp_path / "wrong.csv").write_text(MADE_UP.read_text().replace(",0.775,", ",0.77500001,"))  # 7.3 × 1.25 × 31/365
    rows = gascap("audit", "entsog", "wrong.csv", *CSV, status=1).rows
    assert [(row["row"], row["difference"]) for row in rows if row["result"] == "differs"] == [("4", "0.00000001")]


@needs_shared
def test_the_real_entsog_file(gascap):
    rows = gascap("audit", "entsog", REAL, *CSV, status=1).rows
    assert Counter((row["firmness"], row["result"]) for row in rows) == {
        ("firm", "agrees"): 116,
        ("firm", "cannot be checked"): 15,
        ("interruptible", "differs"): 126,
        ("interruptible", "cannot be checked"): 5,
    }


@pytest.mark.parametrize("published", [MADE_UP, *(pytest.param(each, marks=needs_shared) for each in (REAL, BELGIAN))])
def test_an_imported_tariff_gives_every_published_price(gascap, published):
    gascap("import", "entsog-tariffs", published)
    rulebook = Rulebook.of(Layer.shipped(), Layer.given("tariffs"))
    rows = [row for row in read_tariffs(File.read(published), Findings()) if row.price]
    assert len(rows) >= 10
    for row in rows:
        hours = 1 if row.product == "within_day" else None
        asked = Request(row.operator, row.point, row.direction, row.product, row.first, hours, None, row.interruptible)
        assert F(quote(asked, rulebook).reserve_price) == row.price, row


def test_an_import_keeps_seasonal_factors_and_guesses_none(gascap, tmp_path):
    header, year, _, month, day, *_ = MADE_UP.read_text().splitlines()
    winter = day.replace("2027-01-01", "2026-03-01").replace(",1.4,N/A,N/A,0.028,", ",1.4,2,N/A,0.056,")
    rest = day.replace("2026-01-01", "2026-03-01")
    (tmp_path / "seasons.csv").write_text("\n".join([header, year, winter, rest, month.replace("1.25,N/A", "1.25,2")]))
    gascap("import", "entsog-tariffs", "seasons.csv")
    with pytest.raises(auction.InputError, match="no multiplier for the month"):
        auction.price("example-gas", "ITP-99999", "entry", "month", "2026-02-01", tariffs="tariffs")
    asked = ("example-gas", "ITP-99999", "entry", "day")
    assert [F(auction.price(*asked, date(2026, n, 9), tariffs="tariffs").reserve_price) for n in (2, 3)] == [
        F("0.056"),
        F("0.028"),
    ]


def prisma(number, operator, eic, hours, price, unit, **cells):
    return {
        "Auction ID": number,
        "Network Point Name Exit": "Somewhere",
        "Network Point EIC Exit": eic,
        "Marketable Capacity": 1000,
        "Unit Marketable Capacity": "kWh/h",
        "Marketed Capacity": 0,
        "Regulated Tariff Exit TSO": price,
        "Unit Regulated Exit Capacity Tariff": f"{unit}/kWh/h/Runtime",
        "Surcharge": "0.00",
        "Unit Surcharge": "cent/kWh/h/Runtime",
        "Product Runtime Start": f"26.10.2019 {31 - hours}:00",  # a gas day of 25 hours
        "Product Runtime End": "27.10.2019 06:00",
        "TSO Exit": operator,
    } | cells


def test_prisma(gascap, tmp_path):
    czech, slovak = ("NET4GAS, s.r.o.", "21Z000000000489Y"), ("eustream, a.s.", "21Y---A001A023-Y")
    rows = [
        prisma(1, *czech, 10, "13.9327", "halér", **{"Marketed Capacity": 1000, "Surcharge": "2.50"}),
        prisma(2, *czech, 20, "27.8654", "halér", **{"Marketed Capacity": 1001}),
        prisma(3, *czech, 15, "27.8654", "halér"),
        prisma(4, *slovak, 10, "3.696", "cent", **{"Marketed Capacity": 500, "Surcharge": "0.10"}),
        prisma(5, *slovak, 20, "3.696", "cent"),
        *(
            prisma(6 + n, "Unknown", "", hours, price, "cent")
            for n, (hours, price) in enumerate([(10, "1.00"), (12, "1.20"), (14, "1.50")])
        ),
    ]
    (tmp_path / "auctions.csv").write_bytes(as_csv(rows).encode("iso-8859-15"))
    report = gascap("audit", "prisma", "auctions.csv", "--format", "json", status=1).json
    assert sorted((each["auction"], each["check"]) for each in report["findings"] if each["result"] == "differs") == [
        ("2", "sold within the offer"),
        ("3", "hours"),
        ("3", "reserve price"),
        ("4", "no premium when undersold"),
        ("8", "hours"),
    ]
    assert [(each["currency"], each["revenue"]) for each in report["revenue"]] == [
        ("CZK", "418.26"),
        ("EUR", "25.00"),
        ("EUR", "18.98"),
    ]


def german(number, price, hours=24, opens="01.07.2026 16:30", **cells):
    start = f"02.07.2026 {30 - hours}:00"
    runtime = {"Start of Auction": opens, "Product Runtime Start": start, "Product Runtime End": "03.07.2026 06:00"}
    cells = runtime | {"Capacity Category": "FZK"} | cells
    return prisma(number, "Open Grid Europe GmbH", "21Z0000000000406", 24, price, "cent") | cells


def test_no_lawful_result_is_called_a_difference(gascap, tmp_path):
    """706 cents a year are 2.70794521 for a day at 1.4, and 3.86849315 for 24 hours at 2."""
    unlisted = {"Network Point EIC Exit": "21Z-NEW", "Network Point Name Exit": "New"}
    rows = [
        german("day", "2.70794521"),
        german("whole day, within-day", "3.86849315", opens="01.07.2026 19:00"),
        german("by the day", "2.70794521", **{"Unit Regulated Exit Capacity Tariff": "cent/kWh/h/d"}),
        german("few decimals", "2.708", **{"Network Point Name Exit": "Remich"}),
        german("remainder", "2.70794521", **{"Marketed Capacity": 998, "Surcharge": "1.00"}),
        german("inferred", "2.43715068", **{"Capacity Category": "DZK"}),
        german("inferred otherwise", "2.16635616", **{"Capacity Category": "bFZK"}),
        german("new category", "1", **{"Capacity Category": "TAK"}),
        german("new point", "2.70794521", **unlisted),
        german("new storage", "0.6769863", **unlisted, **{"Network Point Type Exit": "RESERVOIR"}),
        german("new discount", "1.5", **unlisted),
        german("new unit", "1", **{"Unit Regulated Exit Capacity Tariff": "cent/Nm3/Runtime"}),
        german("new capacity unit", "1", **{"Unit Marketable Capacity": "Nm3/h"}),
        german("wrong", "2.70794523"),
    ]
    (tmp_path / "auctions.csv").write_text(as_csv(rows))
    found = gascap("audit", "prisma", "auctions.csv", *CSV, status=1).rows
    results = {row["auction"]: row["result"] for row in found if row["check"] in ("reserve price", "the row")}
    unchecked = ["inferred otherwise", "new category", "new discount", "new unit", "row 14"]
    assert [name for name, result in results.items() if result == "cannot be checked"] == unchecked
    assert [row["auction"] for row in found if row["result"] == "differs"] == ["wrong"]
    assert {row["basis"] for row in found if row["auction"] == "inferred"} == {"inferred", ""}


@needs_shared
def test_the_markets_prices_follow_from_the_shipped_tariffs(gascap):
    rows = gascap("audit", "prisma", SHARED / "data/prisma_auctions_2026-07-01.csv", *CSV).rows
    prices = Counter((row["result"], row["basis"]) for row in rows if row["check"] == "reserve price")
    assert prices.total() == 6055 and prices["agrees", "second-hand"] >= 568
    assert prices["agrees", "second-hand"] + prices["agrees", "inferred"] >= 2800


@needs_shared
def test_the_real_prisma_file(gascap, tmp_path):
    """Its day is under later decisions. 401.5 × 0.0082 is 3.29, which is the published 7.896 on the platform."""
    today = shipped(
        "eustream-2017", "-2017", "-2026", "2017-01-01", "2026-01-01", "2021-12-31", "2026-12-31", "[105.19,", "[401.5,"
    )
    (tmp_path / "today.toml").write_text(today, encoding="utf-8")
    path = SHARED / "data/prisma_auctions_2026-07-09.csv"
    assert not [row for row in gascap("audit", "prisma", path, *CSV).rows if row["result"] == "differs"]
    priced = gascap("audit", "prisma", path, "--tariffs", "today.toml", *CSV, status=1).rows
    ours = [row for row in priced if row["check"] == "reserve price" and row["operator"].startswith("eustream")]
    assert {(row["direction"], row["result"]) for row in ours} == {("entry", "agrees"), ("exit", "differs")}
