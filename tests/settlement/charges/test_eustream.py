"""ÚRSO 0003/2012/P, the 2015 tariffs and ÚRSO 0021/2017/P, at Lanžhot's entry unless a test says otherwise."""

from datetime import date, timedelta

import pytest

import auction
import settlement
from tests.support.helpers import F, flow, half_up, index, shipped, slovak

MONTH_2012 = {"start": "2012-04-01", "unit": "m3/d"}


@pytest.mark.parametrize(
    ("year", "capacity", "initial", "alpha"),
    [
        (2012, "1749999.9", "0.3007", "0"),
        (2012, "1750000", "0.3054", "0.0088"),
        (2012, "39999999", "0.3054", "0.0088"),
        (2012, "40000000", "0.2151", "0.002"),
        (2012, "131999999", "0.2151", "0.002"),
        (2012, "132000000", "0.1583", "0"),
        (2014, "18199.999", "104.10", "0"),
        (2014, "18200", "105.73", "0.8462"),
        (2014, "415999", "105.73", "0.8462"),
        (2014, "416000", "74.47", "0.1923"),
        (2014, "1372799", "74.47", "0.1923"),
        (2014, "1372800", "54.81", "0"),
        (2017, "18200", "105.19", "0"),
        (2017, "18200.001", "106.34", "0.5948"),
        (2017, "100000", "106.34", "0.5948"),
        (2017, "100001", "109.75", "0.8876"),
        (2017, "416000", "109.75", "0.8876"),
        (2017, "416001", "75.25", "0.1923"),
        (2017, "1372800", "75.25", "0.1923"),
        (2017, "1372801", "55.39", "0"),
    ],
)
def test_each_group_bound_on_both_sides(folder, year, capacity, initial, alpha):
    held = slovak(product="year", start=f"{year}-01-01", capacity=capacity, unit="m3/d" if year == 2012 else "MWh/d")
    (line,) = settlement.explain(folder(bookings=[held]), f"{year}-01", charge="capacity")
    steps = {step.label.split(" for ")[0]: step.value for step in line.steps}
    rate = F(initial) * (1 - F(alpha) * F(capacity) / 10**6)
    assert (F(steps["Initial rate"]), F(steps["Final rate"])) == (F(initial), rate if year == 2012 else half_up(rate))


@pytest.mark.parametrize(("years", "factor"), [(1, "1"), (19, "0.892"), (20, "0.886"), (21, "0.886")])
def test_the_long_term_factor(settle, years, factor):
    lines = settle("2017-01", slovak(product="year", start="2017-01-01", end=f"{2016 + years}-12-31"))
    assert lines.amount("capacity") == half_up(half_up(F("105.19") * F(factor)) * 10000 * 31 / 365)


@pytest.mark.parametrize(
    ("second", "months"),
    [
        ({}, 6),
        ({"contract": "other"}, 3),
        ({"shipper": "beta"}, 3),
        ({"booked": "2017-01-05"}, 3),
        ({"start": "2017-10-01"}, 3),
    ],
)
def test_what_joins_quarters_into_a_term(settle, second, months):
    first = slovak(product="quarter", contract="c")
    lines = settle("2017-04", first, first | {"booking": "next", "start": "2017-07-01"} | second)
    assert lines.amount("capacity") == half_up(
        half_up(F("105.19") * F(1 + months, 10)) * 10000 * 30 / {3: 91, 6: 183}[months]
    )


def test_four_quarters_count_twelve_months_and_months_do_not_join(settle):
    lines = settle("2017-01..2017-12", slovak(product="quarter", start="2017-01-01", end="2017-12-31"))
    assert lines.amount("capacity") == half_up(F("105.19") * F("1.3")) * 10000
    lines = settle("2017-04", slovak(contract="c"), slovak(booking="may", start="2017-05-01", contract="c"))
    assert lines.amount("capacity") == F("21.04") * 10000


def test_a_contracts_total_picks_the_group_and_within_day_stands_alone(settle):
    hours = slovak(booking="w", product="within_day", hours=12, capacity=5000, unit="MWh", contract="c")
    later = slovak(booking="later", product="day", start="2017-04-02", capacity=500000, contract="c")
    lines = settle("2017-04", slovak(contract="c"), slovak(booking="b2", capacity=40000, contract="c"), hours, later)
    assert lines.amount("capacity", booking="b") == half_up(F("106.34") * (1 - F("0.5948") / 20) * F("0.2")) * 10000
    assert lines.amount("capacity", booking="w") == F("0.86") * 10000


def test_2012_takes_the_contracts_total_again_each_january(settle):
    year = slovak(product="year", start="2012-07-01", capacity=10**6, unit="m3/d", contract="c")
    lines = settle("2012-12..2013-01", year, year | {"booking": "more", "start": "2013-01-01", "booked": "2012-12-17"})
    rate = half_up(F("0.3054") * F("1.0155"), 4) * (1 - F("0.0088") * 2)
    assert lines.amount("capacity", booking="b", month="2013-01") == half_up(rate * 10**6 * 31 / 365)
    assert lines.amount("capacity", booking="b", month="2012-12") == half_up(F(300700 * 184, 366)) - half_up(
        F(300700 * 153, 366)
    )


def test_a_named_tariff_governs(settle):
    lines = settle("2017-04", slovak(point="baumgarten", tariff="eustream-2015"))
    assert lines.amount("capacity") == half_up(F("81.26") * F("0.2")) * 10000


@pytest.mark.parametrize("unlike", [{"direction": "exit"}, {"product": "quarter"}, {"incremental": "false"}])
def test_the_coefficient_needs_all_its_conditions(settle, unlike):
    held = slovak(product="year", capacity=1300000, incremental="true") | unlike
    assert settle("2017-04", held).amount("capacity") == settle("2017-04", held | {"incremental": ""}).amount(
        "capacity"
    )


def test_settlement_never_uses_an_indicative_price(settle):
    with pytest.raises(auction.MissingIndex, match="hicp_eu value for 2024"):
        settle("2026-01", slovak(product="year", start="2021-01-01", end="2026-12-31"))


def test_an_interruption_of_nothing_and_of_firm_capacity(settle):
    cuts = "booking,gas_day,available,allocated\nb,2017-04-03,10000,\nfirm,2017-04-03,0,400\n"
    lines = settle("2017-04", slovak(firmness="interruptible"), slovak(booking="firm"), interruptions=cuts)
    assert not lines.of("interruption")
    assert [lines.amount("neutrality", booking=name) for name in ("b", "firm")] == [6000, 5808]


@pytest.mark.parametrize(("available", "paid"), [(399, "0.04"), (400, "0.04"), (401, "0.0401")])
def test_the_floor_of_four_percent(settle, available, paid):
    cut = f"booking,gas_day,available,allocated\nb,2017-04-03,{available},0\n"
    lines = settle("2017-04", slovak(firmness="interruptible"), interruptions=cut)
    assert lines.amount("interruption") == half_up(-F(210400, 30) * (1 - F(paid)))


@pytest.mark.parametrize(("row", "column"), [("b,2017-04-03,5,", "allocated"), ("b,2017-04-03,,5", "available")])
def test_a_value_that_the_rule_needs(settle, row, column):
    with pytest.raises(auction.InputError, match=f"interruptions.csv, row 2, column {column}"):
        settle("2017-04", slovak(), interruptions=f"booking,gas_day,available,allocated\n{row}\n")


def test_a_contract_under_2012_pays_no_neutrality(settle):
    lines = settle("2016-01", slovak(product="year", start="2012-01-01", end="2016-12-31", unit="m3/d"))
    assert [row["charge"] for row in lines.rows] == ["capacity"]


def test_simultaneous_bookings_are_matched_earliest_first_each_unit_once(settle):
    both = {"contract": "c", "unit": "m3/d"}
    early = slovak(booking="z", product="year", start="2012-01-01", capacity=600000, **both)
    late = slovak(booking="a", start="2012-04-01", capacity=600000, **both)
    out = slovak(
        booking="out", direction="exit", product="day", start="2012-04-11", end="2012-04-20", capacity=10**6, **both
    )
    apart = slovak(booking="apart", direction="exit", **MONTH_2012)
    lines = settle("2012-04", late, early, out, apart)
    assert {row["booking"]: F(row["amount"]) for row in lines.of("simultaneous_discount")} == {
        "z": half_up(-F("0.3007") / 366 * 600000 * 10 / 4),
        "a": half_up(-F("0.3007") * F("0.28") / 30 * 400000 * 10 / 4),
    }


def test_the_cheaper_direction_is_the_cheaper_per_gas_day_and_a_tie_goes_to_the_entry(settle):
    entry = slovak(product="day", contract="c", **MONTH_2012)
    out = slovak(booking="out", direction="exit", product="year", start="2012-01-01", unit="m3/d", contract="c")
    lines = settle("2012-04", entry | {"point": "velke-zlievce"}, out | {"point": "velke-zlievce"})
    assert [row["booking"] for row in lines.of("simultaneous_discount")] == ["out"]
    level = shipped("eustream-2012", "1.6349", "0.3007")
    lines = settle("2012-04", entry | {"booking": "out", "direction": "exit"}, entry, tariff=level)
    assert [row["booking"] for row in lines.of("simultaneous_discount")] == ["b"]


def test_fuel_gas_follows_the_latest_starting_booking(settle):
    old = slovak(product="year", start="2016-10-01")
    flows = [flow(old, "2017-04-03", 1000), flow(old, "2017-05-03", 1000)]
    agreement = "shipper,operator,kind,start,end,point\nalpha,eustream,fuel_gas_money,2017-01-01,2017-12-31,{}\n"
    prices = [index("ceghix", day, 20) for day in ("2017-04-03", "2017-05-03")]
    tables = {"flows": flows, "indices": prices}
    lines = settle("2017-04..2017-05", old, slovak(booking="new"), agreements=agreement.format("lanzhot"), **tables)
    assert [row["amount"] for row in lines.of("fuel_gas")] == [F("20.25"), 20]
    assert settle("2017-04", old, agreements=agreement.format("budince"), **tables).amount("fuel_gas") == 0


def test_2012_is_always_in_kind_and_reports_an_overrun_without_a_price(settle):
    held = slovak(**MONTH_2012)
    agreement = "shipper,operator,kind,start,end\nalpha,eustream,fuel_gas_money,2012-01-01,2012-12-31\n"
    lines = settle("2012-04", held, flows=[flow(held, "2012-04-03", 12000, "m3")], agreements=agreement)
    owed = {row["charge"]: (row["quantity"], row["amount"]) for row in lines.rows if not row["booking"]}
    assert owed == {"fuel_gas": (12, 0), "overrun": (2000, 0)}
    assert "point 3.13" in lines.warnings


def test_a_flow_between_volume_and_energy_bookings(settle):
    old = slovak(booking="old", product="year", start="2012-01-01", end="2017-12-31", unit="m3/d")
    with pytest.raises(auction.InputError, match="both m3/d and energy"):
        settle("2017-04", old, slovak(), flows=[flow(old, "2017-04-03", 5)])
    with pytest.raises(auction.InputError, match="never converts"):
        settle("2017-04", old, flows=[flow(old, "2017-04-03", 5)])


@pytest.mark.parametrize(("month", "k"), [(2, "0.4"), (3, "0.2"), (4, "0.1"), (10, "0.1"), (11, "0.2"), (12, "0.4")])
def test_the_overrun_of_each_season(settle, month, k):
    held = slovak(start=f"2017-{month:02}-01")
    flows = [flow(held, f"2017-{month:02}-0{day}", 10000 + excess) for day, excess in ((1, 5), (2, 70), (3, 0))]
    assert settle(f"2017-{month:02}", held, flows=flows).amount("overrun") == half_up(70 * 5 * F(k) * F("105.19"))


def test_the_earliest_of_equal_excesses_counts_in_that_days_group(settle):
    more = slovak(booking="more", product="day", start="2017-04-02", capacity=20000)
    flows = [flow(more, "2017-04-03", 10100), flow(more, "2017-04-02", 30000), flow(more, "2017-04-02", 100)]
    assert settle("2017-04", slovak(), more, flows=flows).amount("overrun") == 50 * F("106.34")


@pytest.mark.parametrize(
    ("day", "unit", "capacity", "allowed"),
    [("03-25", "kWh/h", 10**6, 23000), ("10-28", "kWh/h", 10**6, 25000), ("10-28", "MWh/d", 24000, 24000)],
)
def test_an_hourly_booking_allows_the_hours_of_its_gas_day(settle, day, unit, capacity, allowed):
    held = slovak(product="day", start=f"2017-{day}", capacity=capacity, unit=unit)
    (line,) = settle(f"2017-{day[:2]}", held, flows=[flow(held, f"2017-{day}", 26000)]).of("overrun")
    assert line["quantity"] == 26000 - allowed


def short(day, **tables):
    return {"imbalances": f"shipper,operator,gas_day,imbalance\nalpha,eustream,{day},-100\n", **tables}


@pytest.mark.parametrize(
    ("day", "ceghix"),
    [
        ("2017-04-01", 30),  # a Saturday with a weekend value
        ("2017-04-02", 30),
        ("2017-04-07", 30),  # five working days after it
        ("2017-04-09", 30),  # still five
        ("2017-04-10", 17 + F(2 * 28 + 12 * 2, 30)),  # six: ncg, and the mean of the last 30 spreads
    ],
)
def test_the_ceghix_chain(settle, day, ceghix):
    earlier = [date(2017, 4, 2) - timedelta(n) for n in range(40)]
    values = [index("ceghix", each, 20 if n < 30 else 99) for n, each in enumerate(earlier)]
    values += [
        *(index("ncg", each, 18) for each in earlier),
        index("ncg", "2017-04-10", 17),
        index("ceghix_weekend", "2017-04-01", 30),
    ]
    lines = settle("2017-04", slovak(), **short(day, indices=values))
    assert lines.amount("imbalance") == half_up(100 * (ceghix + F("0.5")) * F("1.07"))


def test_a_long_shipper_under_2015_gets_the_lowest_single_sale(settle):
    trades = "operator,gas_day,auction,side,quantity,price\n" + "".join(
        f"eustream,2016-05-03,a,sell,9,{p}\n" for p in (15, 19)
    )
    tables = short("2016-05-03", indices=[index("ceghix", "2016-05-03", 20)], balancing_trades=trades)
    tables["imbalances"] = tables["imbalances"].replace("-100", "100")
    assert settle("2016-05", slovak(), **tables).amount("imbalance") == -1500


def test_an_imbalance_before_the_charge_or_without_a_price(settle):
    prices = [index("ceghix", "2015-09-30", 20)]
    with pytest.raises(auction.NoDecision, match="2015-09-30"):
        settle("2015-09", slovak(), **short("2015-09-30", indices=prices))
    assert settle("2015-10", slovak(), **short("2015-10-01", indices=prices)).amount("imbalance") == 2255
    with pytest.raises(auction.MissingIndex, match="ceghix value for 2015-10-20"):
        settle("2015-10", slovak(), **short("2015-10-20", indices=prices))


@pytest.mark.parametrize(
    ("start", "hicp_year", "revised", "rate"),
    [
        (2018, 2016, "08-01", F("105.19") * F("1.02")),  # point 3.9: as it stood on the next first of a month
        (2018, 2016, "08-02", F("105.19") * F("1.01")),
        (2015, 2013, "08-01", F("104.10") * F("1.01")),  # the earlier decisions say nothing: as first published
    ],
)
def test_an_hicp_that_was_not_out_by_the_first_of_june(settle, start, hicp_year, revised, rate):
    values = [
        index("hicp_eu", hicp_year, v) | {"published": f"{start - 1}-{day}"} for v, day in ((2, "07-15"), (4, revised))
    ]
    lines = settle(f"{start}-01", slovak(product="year", start=f"{start}-01-01", capacity=365), indices=values)
    assert lines.amount("capacity") == half_up(rate) * 31
