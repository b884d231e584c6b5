"""Any operator and any year, from its published prices."""

import pytest

import auction
import settlement
from tests.auction.publishers.conftest import tariff
from tests.support.helpers import F, Lines, czech, flow, half_up, index, shipped, slovak

YEAR = ("2022-01-01", "2023-01-01")
OTHER = {"operator": "Example Gas", "operatorKey": "XX-TSO-0001", "pointKey": "ITP-1", "pointLabel": "Border"}
CZECH = {"operator": "NET4GAS", "operatorKey": "CZ-TSO-0001", "pointKey": "ITP-00538", "directionKey": "exit"}


def price(product, start, operator="eustream", point="lanzhot", **options):
    return F(auction.price(operator, point, "entry", product, start, tariffs="tariffs", **options).reserve_price)


@pytest.fixture
def settled(folder):
    return lambda month, *held, **tables: Lines(
        settlement.settle(folder(bookings=held, **tables), month, tariffs="tariffs")
    )


def test_a_published_price_is_the_price_and_the_formula_gives_the_rest(imported):
    rows = imported(
        tariff("Yearly", *YEAR, "7.3"),
        tariff("Monthly", "2022-01-01", "2022-02-01", "0.5", multiplier="1.25"),
        tariff("Quarterly", "2022-01-01", "2022-04-01", "2.222"),
        tariff("Daily", *YEAR, "0.0252", tariffCapacityType="Interruptible"),
        tariff("WithinDay", *YEAR, "0.04", "EUR/(kWh/h)/d"),
    ).rows
    assert [(row["tariff"], row["points"]) for row in rows] == [("eustream-2022", "lanzhot")]
    assert [price("month", "2022-01-01"), price("month", "2022-02-01")] == [F("0.5"), F("7.3") * F("1.25") * 28 / 365]
    assert price("quarter", "2022-01-01") == F("2.222")
    assert price("day", "2022-05-05", interruptible=True) == F("0.0252")
    assert price("within_day", "2022-05-05", hours=3) == F("0.04")
    for product, options in (("quarter", {}), ("month", {"interruptible": True})):
        with pytest.raises(auction.InputError, match=f"{product} product"):
            price(product, "2022-04-01", **options)


@pytest.mark.parametrize(
    ("value", "unit"),
    [("0.62", "Euro/(kWh/h)/m"), ("0.02", "EUR/(kWh/h)/d"), ("7.3", "EUR/(kWh/h)/y"), ("620", "EUR/(MWh/h)/m")],
)
def test_each_rows_own_unit_and_time_basis(imported, value, unit):
    done = imported(tariff("Yearly", *YEAR, "1"), tariff("Monthly", "2022-01-01", "2022-02-01", value, unit))
    if "MWh/h" in unit:
        assert "Left out 1 row" in done.err and unit in done.err
    else:
        assert price("month", "2022-01-01") == F("0.62")


def test_a_point_with_no_latin_letters_goes_by_its_key(imported):
    imported(tariff("Yearly", *YEAR, "2", **OTHER | {"pointLabel": "Кулата"}))
    assert [price("year", YEAR[0], "example-gas", name) for name in ("itp-1", "Кулата")] == [2, 2]


def test_an_archived_price_gives_way_and_two_live_ones_are_not_chosen_between(imported):
    done = imported(
        tariff("Yearly", *YEAR, "1", isArchived="true"),
        tariff("Yearly", *YEAR, "2", isArchived="false"),
        *(tariff("Daily", *YEAR, each) for each in ("0.01", "0.02")),
    )
    assert price("year", "2022-01-01") == 2 and "it is archived" in done.err and "Neither is kept" in done.err


def test_overlapping_years_and_a_new_currency_and_an_operator_with_no_price(imported, settled):
    done = imported(
        tariff("Yearly", "2025-04-01", "2026-04-01", "3.65", "BGN/(kWh/h)/y", **OTHER),
        tariff("Yearly", "2024-10-01", "2025-10-01", "9", "BGN/(kWh/h)/y", **OTHER),
        tariff("Yearly", "2026-04-01", "2027-04-01", "7.3", **OTHER),
        tariff("Yearly", *YEAR, "N/A", operator="Silent"),
    )
    assert len(done.rows) == 2 and "No tariff is written for Silent" in done.err
    assert [price("year", start, "example-gas", "border") for start in ("2024-10-01", "2025-04-01")] == [9, F("3.65")]
    held = slovak(
        operator="example-gas", point="border", product="year", start="2025-10-01", capacity=100, unit="kWh/h"
    )
    lines = settled("2026-03..2026-04", held).of("capacity")
    assert [(row["amount"], row["currency"]) for row in lines] == [(31, "BGN"), (60, "EUR")]
    with pytest.raises(auction.InputError, match="earlier currency"):
        settled("2026-04", held | {"premium": 1})


def test_a_contract_under_an_earlier_decision_stays_under_it(imported, settled, settle):
    old = slovak(booking="old", product="year", start="2021-10-01", booked="2021-07-05")
    new = slovak(booking="new", shipper="beta", start="2022-01-01", capacity=1000, unit="kWh/h")
    flows = [flow(old, "2022-01-10", 1000), flow(new, "2022-01-10", 20)]
    before = settle("2022-01", old, flows=flows[:1])
    imported(tariff("Monthly", *YEAR, "0.5", applicableCommodityTariffLocalCurrency="0.0001"))
    after = settled("2022-01", old, new, flows=flows)
    assert [row for row in after.rows if row["shipper"] == "alpha"] == before.rows and before.of("fuel_gas")
    assert [(row["charge"], row["amount"]) for row in after.rows if row["shipper"] == "beta"] == [
        ("capacity", 500),
        ("commodity", 2),
    ]
    assert "no rates for neutrality, fuel gas" in after.warnings
    with pytest.raises(auction.InputError, match="no rule for imbalances"):
        settled("2022-01", new, imbalances="shipper,operator,gas_day,imbalance\nbeta,eustream,2022-01-10,5\n")
    asked = ("eustream", "lanzhot", "entry", "year", "2021-10-01")
    assert auction.price(*asked, capacity=1, tariffs="tariffs").total == auction.price(*asked, capacity=1).total


def test_a_floating_price_passes_to_the_import_and_a_fixed_one_does_not(imported, settled):
    """The booking's year has 366 days."""
    imported(tariff("Yearly", "2020-01-01", "2021-01-01", "87.84", "CZK/(kWh/h)/y", **CZECH))
    floating = czech(product="year", start="2019-10-01")
    fixed = floating | {"booking": "f", "end": "2029-09-30", "booked": "2019-07-01"}
    lines = settled("2020-01", floating, fixed, indices=[index("cz_ips", 2020, 100), index("cz_cpi", 2020, 99)])
    assert lines.amount("capacity", booking="b") == 1000 * 3660 * F(31, 366)
    assert lines.amount("capacity", booking="f") == half_up(1000 * F("2991.43") * F(31, 366))
    quote = auction.price("net4gas", "waidhaus-vip", "exit", "year", "2019-10-01", capacity=1000, tariffs="tariffs")
    assert F(quote.total) == settled("2019-10..2020-09", floating).amount("capacity")


def test_a_whole_decision_comes_before_an_import_and_an_import_before_an_extract(imported):
    done = imported(tariff("Yearly", "2019-01-01", "2022-01-01", "24", "CZK/(kWh/h)/y", **CZECH))
    assert done.rows[0]["tariff"] == "net4gas-2019-entsog" and "counts first" in done.err
    quotes = (
        auction.price("net4gas", "waidhaus-vip", "exit", "year", f"{y}-01-01", tariffs="tariffs") for y in (2019, 2021)
    )
    assert [each.tariff for each in quotes] == ["net4gas-2019", "net4gas-2019-entsog"]


def test_an_own_tariffs_names_for_its_points_hold_beside_a_shipped_extract(tmp_path):
    own = shipped("net4gas-2019", '"net4gas-2019"', '"own"', 'operator = "net4gas"', 'operator = "open-grid-europe"')
    (tmp_path / "own.toml").write_text(own.replace("21X000000001304L", "-").replace("NET4GAS", "OGE"), encoding="utf-8")
    for start, point in (("2019-04-01", "21Z000000000489Y"), ("2026-04-01", "vip-waidhaus")):
        assert (
            auction.price("open-grid-europe", point, "exit", "year", start, tariffs="own.toml").point == "waidhaus-vip"
        )
