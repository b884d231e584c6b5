"""The Slovenian act, in April 2021: 11.601 at Ceršak's entry, 51.677 at a domestic exit, and 21.14184 for metering."""

import pytest

import auction
from tests.support.helpers import F, flow, half_up, shipped, slovene

APRIL = F(30, 365) / 100
PLANT = "site,kind\nplant,final\n"


def domestic(**cells):
    return slovene(point="domestic", direction="exit", site="plant", product="year") | cells


@pytest.mark.parametrize(
    ("bound", "below", "at"),
    [
        (50_000, "1.378", "1.222"),
        (100_000, "1.222", "1.120"),
        (250_000, "1.120", "1.084"),
        (500_000, "1.084", "1.042"),
        (1_000_000, "1.042", "1.018"),
        (2_000_000, "1.018", "1"),
    ],
)
def test_each_consumption_group_on_both_sides(settle, bound, below, at):
    for capacity, factor in ((bound - 1, below), (bound, at)):
        lines = settle("2021-04", domestic(capacity=capacity), sites=PLANT)
        assert lines.amount("capacity") == half_up(F("51.677") * APRIL * capacity * F(factor))


def test_the_group_goes_by_each_days_total_and_day_ahead_counts_as_day(settle):
    days = domestic(product="day", end="2021-04-02", capacity=30000)
    ahead = domestic(booking="ahead", shipper="beta", product="day_ahead", capacity=20000)
    lines = settle("2021-04", days, ahead, domestic(booking="year", capacity=10**7), sites=PLANT)
    daily = F("51.677") * F("2.75") * F("0.837") / 365 / 100
    assert lines.amount("capacity", booking="b") == half_up(daily * 30000 * (F("1.222") + F("1.378")))
    assert lines.amount("capacity", booking="ahead") == half_up(daily * 20000 * F("1.12") * F("1.222"))
    assert "beta holds day-ahead capacity" in lines.warnings


@pytest.mark.parametrize(
    ("site", "cells", "factor"),
    [
        ("final,100,", {}, F("0.8")),
        ("final,50,true", {}, F("0.45")),
        ("storage,100,", {}, 1),
        ("final,100,true", {"product": "quarter"}, F("1.45") * F("0.675")),
        ("final,100,true", {"direction": "entry"}, F("7.46") / F("51.677")),
    ],
)
def test_where_the_site_factors_apply(settle, site, cells, factor):
    lines = settle(
        "2021-04", domestic(capacity=2000000, **cells), sites=f"site,kind,renewable_share,cng\nplant,{site}\n"
    )
    assert lines.amount("capacity") == half_up(F("51.677") * APRIL * 2000000 * factor)


@pytest.mark.parametrize(("reading", "capacity"), [("booked", 10**6), ("curtailed", 750000)])
def test_both_readings_of_the_discount(settle, reading, capacity):
    tariff, cut = (
        shipped("plinovodi-2020", '= "booked"', f'= "{reading}"'),
        "booking,gas_day,available\nb,2021-04-09,250000\n",
    )
    lines = settle("2021-04", slovene(firmness="interruptible"), tariff=tariff, interruptions=cut)
    assert lines.amount("interruption") == half_up(-3 * F("11.601") / 365 / 100 * capacity)
    assert not settle("2021-04", slovene(), tariff=tariff, interruptions=cut).of("interruption")


@pytest.mark.parametrize(
    ("size", "reductions", "factors"),
    [(500, 0, 1), ("500.1", 1, 3), (1000, 2, 4), (1001, 3, 7), (2000, 4, 7), (2001, 0, 6), (5000, 0, 6), (5001, 0, 8)],
)
def test_each_meter_size_on_both_sides(settle, size, reductions, factors):
    meters = f"meter,point,site,nominal_flow,pressure_reductions\nm,domestic,plant,{size},{reductions}\n"
    assert settle("2021-04", domestic(), sites=PLANT, meters=meters).amount("metering") == half_up(
        F("21.14184") * factors
    )


def test_at_a_border_each_shipper_pays_the_meter_in_full_and_an_entry_none(settle):
    held = [
        slovene(direction="exit"),
        slovene(booking="c", shipper="beta", direction="exit"),
        slovene(booking="d", shipper="gamma"),
    ]
    lines = settle("2021-04", *held, meters="meter,point,nominal_flow,pressure_reductions\nm,Ceršak,400,3\n")
    assert {row["shipper"]: F(row["amount"]) for row in lines.of("metering")} == {
        "alpha": F("21.14"),
        "beta": F("21.14"),
    }


def test_an_overrun_is_each_shippers_own_and_only_domestic(settle):
    mine, theirs = domestic(capacity=1000), domestic(booking="c", shipper="beta", capacity=9000)
    border = slovene(booking="d", direction="exit", capacity=1)
    flows = [flow(mine, "2021-04-09", 3000, "kWh"), flow(border, "2021-04-09", 3000, "kWh")]
    lines = settle("2021-04", mine, theirs, border, flows=flows, sites="site,kind,connection_limit\nplant,final,2999\n")
    assert lines.amount("overrun") == half_up(F("51.677") * F("1.15") * F("2.75") * F("0.837") / 365 / 100 * 2000)
    assert "took 3000 kWh on 2021-04-09, past its connection limit of 2999" in lines.warnings
    assert not settle("2021-04", mine, flows=flows[:1], sites="site,kind,connection_limit\nplant,final,3000\n").warnings


def test_emergency_rows_together_refund_no_more_than_the_alternative_costs(settle):
    other = slovene(booking="other", point="rogatec", product="year", start="2021-01-01")
    rows = "booking,alternative,start,end,unused\n"
    rows += "b,other,2021-04-01,2021-04-10,1000000\nc,other,2021-04-06,2021-04-15,1000000\n"
    lines = settle("2021-04", slovene(), slovene(booking="c"), other, emergencies=rows)
    assert lines.amount("emergency", booking="other") == half_up(-F("2.824") / 100 * 15 / 365 * 10**6)


def test_an_emergency_is_split_by_month(settle):
    unused, other = slovene(product="year", point="rogatec"), slovene(booking="other", product="year")
    rows = "booking,alternative,start,end,unused\nb,other,2021-04-29,2021-05-03,500000\n"
    lines = settle("2021-04..2021-06", unused, other, emergencies=rows)
    assert [F(row["amount"]) for row in lines.of("emergency")] == [
        half_up(-F("2.824") * days / 365 * 5000) for days in (2, 3)
    ]


def test_each_service_has_its_own_line(settle):
    rows = "shipper,operator,date,service,quantity,price\n" + "alpha,plinovodi,2021-04-09,check,1.5,0.01\n" * 2
    assert [F(row["amount"]) for row in settle("2021-04", slovene(), services=rows).of("service")] == [F("0.02")] * 2


@pytest.mark.parametrize(
    ("paid", "april", "may"), [("2021-04-30", 0, 0), ("2021-05-01", 0, 8), ("2021-05-12", 0, 100), ("", 0, 290)]
)
def test_default_interest_runs_from_day_31(settle, paid, april, may):
    payments = f"shipper,operator,invoice,claim,amount,paid\nalpha,plinovodi,SI-7,2021-03-31,36500,{paid}\n"
    rates = "operator,start,rate\nplinovodi,2021-05-11,10\nplinovodi,2021-01-01,8%\n"  # 8 EUR a day, then 10
    lines = settle("2021-04..2021-05", slovene(), payments=payments, interest_rates=rates)
    assert [lines.amount("default_interest", month=month) for month in ("2021-04", "2021-05")] == [april, may]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"sites": "site,kind\nother,final\n"}, "bookings.csv, row 2, column site, value 'plant': unknown site"),
        ({"flows": [flow(domestic(site="mill"), "2021-04-09", 1)]}, "flows.csv, row 2, column site, value 'mill'"),
        ({"sites": "site,kind,renewable_share\nplant,final,100.1\n"}, "over 100"),
        ({"payments": "shipper,operator,invoice,claim,amount\nalpha,plinovodi,1,2021-01-31,5\n"}, "interest_rates.csv"),
        ({"emergencies": "booking,alternative,start,end,unused\nb,b,2021-04-01,2021-04-02,5\n"}, "not another booking"),
    ],
)
def test_refusals(settle, tables, cause):
    with pytest.raises(auction.InputError, match=cause):
        settle("2021-04", domestic(), **{"sites": PLANT} | tables)
