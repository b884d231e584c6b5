"""The audits of ENTSOG's and PRISMA's publications, and the import of ENTSOG's tariffs."""

from collections import Counter
from datetime import date

import pytest

import auction
from auction.errors import Findings
from auction.publishers.entsog.tariffs import read_tariffs
from auction.tables.files import File
from tests.support.helpers import FIXTURES, SHARED, F, as_csv, needs_shared, shipped

CSV = ("--format", "csv")
MADE_UP, REAL = FIXTURES / "published/entsog_tariffs.csv", SHARED / "data/entsog_tariffs_DE.csv"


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


@pytest.mark.parametrize("published", [MADE_UP, pytest.param(REAL, marks=needs_shared)], ids=["made up", "real"])
def test_an_imported_tariff_gives_every_published_price(gascap, published):
    gascap("import", "entsog-tariffs", published)
    rows = [row for row in read_tariffs(File.read(published), Findings()) if row.price]
    assert len(rows) >= 10
    for row in rows:
        asked = (row.operator, row.point, row.direction, row.product, row.first)
        quote = auction.price(
            *asked, hours=1 if row.per == "h" else None, interruptible=row.interruptible, tariffs="tariffs"
        )
        assert abs(F(quote.reserve_price) - row.price) <= F("0.0000000051"), row


def test_an_import_keeps_seasonal_factors_and_guesses_none(gascap, tmp_path):
    header, year, _, month, day, *_ = MADE_UP.read_text().splitlines()
    winter = day.replace("2027-01-01", "2026-03-01").replace(",1.4,N/A,N/A,0.028,", ",1.4,2,N/A,0.056,")
    rest = day.replace("2026-01-01", "2026-03-01")
    (tmp_path / "seasons.csv").write_text("\n".join([header, year, winter, rest, month.replace("1.25,N/A", "1.25,2")]))
    assert "month product is left out" in gascap("import", "entsog-tariffs", "seasons.csv").err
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


@needs_shared
def test_the_real_prisma_file(gascap, tmp_path):
    """Its day is under later decisions. 401.5 × 0.0082 is 3.29, which is the published 7.896 on the platform."""
    today = shipped(
        "eustream-2017", "-2017", "-2026", "2017-01-01", "2026-01-01", "2021-12-31", "2026-12-31", "[105.19,", "[401.5,"
    )
    (tmp_path / "today.toml").write_text(today, encoding="utf-8")
    path = SHARED / "data/prisma_auctions_2026-07-09.csv"
    rows = gascap("audit", "prisma", path, *CSV).rows
    assert Counter((row["check"], row["result"]) for row in rows if row["check"] != "revenue") == {
        ("hours", "agrees"): 1770,
        ("hours", "cannot be checked"): 60,
        ("reserve price", "cannot be checked"): 1830,
        ("sold within the offer", "agrees"): 1476,
        ("no premium when undersold", "agrees"): 1476,
    }
    priced = gascap("audit", "prisma", path, "--tariffs", "today.toml", *CSV, status=1).rows
    ours = [row for row in priced if row["check"] == "reserve price" and row["operator"].startswith("eustream")]
    assert {(row["direction"], row["result"]) for row in ours} == {("entry", "agrees"), ("exit", "differs")}
