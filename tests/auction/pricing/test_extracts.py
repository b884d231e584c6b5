"""The later decisions that are shipped in part, and the marks on their figures."""

import json

import pytest

import auction
from tests.support.helpers import F, czech, flow, half_up, sale, slovene, write_tables

GERMAN = {"operator": "open-grid-europe", "point": "vip-waidhaus", "direction": "entry", "unit": "kWh/h"}
DAY = F("7.06") * F("1.4") / 365


@pytest.mark.parametrize(
    ("asked", "options", "expected", "basis"),
    [
        ("net4gas lanzhot entry month 2021-02-01", {}, F("494.90") * F("1.25") * 28 / 365, "published"),
        ("net4gas waidhaus-vip exit quarter 2024-01-01", {}, F("3694.01") * F("1.1") * 91 / 366, "published"),
        ("net4gas cesky-tesin exit day 2024-06-30", {}, F("10208.39") * F("1.5") / 366, "published"),
        ("net4gas cesky-tesin exit day 2024-07-01", {}, 6500 * F("1.5") / 366, "published"),
        ("net4gas cesky-tesin exit year 2024-10-01", {"as_of": "2024-06-24"}, F("10208.39"), "published"),
        ("plinovodi rogatec exit year 2027-01-01", {}, F("14.70842"), "published"),
        ("plinovodi cersak entry day 2026-07-02", {}, F("1.56672") / 24, "inferred"),
        ("thyssengas emden-ems-ept entry year 2023-01-01", {}, F("6.03"), "published"),
        ("nowega empelde exit month 2025-04-01", {}, F("6.71") * F("1.25") * 30 / 365 / 4, "published"),
        ("oge vip-waidhaus entry day 2026-12-22", {}, DAY, "second-hand"),
        ("oge vip-waidhaus entry day 2026-12-22", {"category": "bfzk"}, DAY * F("0.9"), "inferred"),
        ("oge remich entry day 2026-07-02", {"interruptible": True}, DAY * F("0.73"), "inferred"),
        ("ontras ugs-kraak entry day 2026-07-02", {}, DAY / 4 * F("1.5"), "inferred"),
        ("bayernets lindau exit within_day 2026-07-01", {"hours": 20}, F("0.0322376"), "inferred"),
    ],
)
def test_a_price_and_its_mark(asked, options, expected, basis):
    quote = auction.price(*asked.split(), **options)
    assert (half_up(F(quote.reserve_price), 10), quote.basis) == (half_up(expected, 10), basis)
    marked = [step for step in quote.derivation if step.source.endswith(f"({basis})")]
    assert bool(marked) == any(basis in note for note in quote.notes) == (basis != "published")


@pytest.mark.parametrize(
    ("asked", "options", "words"),
    [
        ("plinovodi cersak entry month 2027-01-01", {}, "seasonal factor of the month product for 2027-01"),
        ("plinovodi domestic exit year 2026-01-01", {}, "tariff of the domestic exit"),
        ("oge remich exit year 2024-01-01", {}, "yearly price on 2024-01-01"),
        ("oge remich exit year 2025-01-01", {"category": "DZK"}, "category factor"),
        ("oge remich exit month 2026-08-01", {"interruptible": True}, "interruptible factor"),
        ("ontras ugs-kraak entry day 2026-08-01", {}, "seasonal factor"),
        ("oge remich exit year 2026-01-01", {"category": "XYZ"}, "unknown category"),
        ("eustream lanzhot exit year 2019-10-01", {"category": "FZK"}, "no categories"),
    ],
)
def test_a_figure_that_we_lack_is_named_and_never_guessed(asked, options, words):
    with pytest.raises(auction.InputError, match=words):
        auction.price(*asked.split(), **options)


@pytest.mark.parametrize(
    ("booking", "tables", "words"),
    [
        (czech(start="2021-04-01"), {"flows": [flow(czech(), "2021-04-09", 5)]}, "the commodity rate"),
        (czech(start="2021-04-01"), {"interruptions": [{"booking": "b", "gas_day": "2021-04-09"}]}, "compensation"),
        (czech(start="2021-04-01", product="year", end="2031-03-31", booked="2021-03-01"), {}, "fixed price"),
        (
            slovene(product="year", start="2026-04-01", direction="exit"),
            {"flows": [flow(slovene(direction="exit"), "2026-04-09", 5)]},
            "own use",
        ),
    ],
)
def test_a_charge_whose_rate_we_lack_stops_the_bill(settle, booking, tables, words):
    month = booking["start"][:7]
    with pytest.raises(auction.InputError, match=words):
        settle(month, booking, **tables)
    assert not tables or settle(month, booking).of("capacity")


def test_a_gap_before_an_extract_leaves_a_total_indicative():
    assert auction.price("net4gas", "waidhaus-vip", "exit", "year", "2019-10-01", capacity=1).total_indicative


def test_the_mark_reaches_an_auction_a_line_and_an_invoice(gascap, folder, tmp_path):
    side = {name: GERMAN[name] for name in ("operator", "point", "direction")} | {"category": "DZK"}
    terms = sale("a", {"alpha": "1000"}, held="2026-10-19", start="2026-11-01", sides=[side], unit="kWh/h")
    (tmp_path / "a.json").write_text(json.dumps(terms | {"large_step": "1", "small_step": "1"}))
    assert "inferred" in gascap("auction", "run", "a.json", "--format", "json").json["notes"]
    held = [czech(**GERMAN, start="2026-11-01"), slovene(booking="c", product="year", start="2026-10-01")]
    done = gascap("settle", folder(bookings=held), "--month", "2026-11", "--format", "csv")
    month = F("7.06") * F("1.25") * 30 / 365 * 1000
    assert [(F(row["amount"]), row["basis"]) for row in done.rows[:2]] == [
        (half_up(month * F("0.9")), "inferred"),
        (half_up(month), "second-hand"),
    ]
    assert done.rows[2]["basis"] == "published" and "inferred figure" in done.err
    parties = [
        {"party": "open-grid-europe", "name": "Seller", "country": "DE", "vat_id": "DE000000001"},
        {"party": "alpha", "name": "Alpha", "country": "CH", "vat": "export"},
    ]
    asked = ("invoice", "--month", "2026-11", "--operator", "open-grid-europe", "--issued", "2026-12-01")
    assert "inferred figure" in gascap(*asked, "--parties", write_tables(tmp_path, parties=parties) / "parties.csv").err
    assert "(inferred)" in (tmp_path / "invoices/OPEN-GRID-EUROPE-000001.html").read_text(encoding="utf-8")
    gascap("replay")


def test_points_lists_the_days_that_have_a_price(gascap):
    rows = [row for row in gascap("points", "nowega", "--format", "csv").rows if row["point"] == "empelde"]
    assert [(row["valid_from"][:4], row["valid_to"][:4], row["basis"]) for row in rows] == [
        ("2022", "2023", "published"),
        ("2025", "2025", "published"),
        ("2026", "2026", "second-hand"),
    ]
    assert len({row["operator"] for row in gascap("points", "--format", "csv").rows}) == 3 + 13
