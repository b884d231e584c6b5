"""Plans and all-in costs as their users ask for them."""

from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

import auction
import settlement
from tests.settlement.conftest import bearer
from tests.settlement.console.conftest import Browsing, text_of
from tests.support.helpers import EXAMPLE, F, as_csv, read_csv

CZECH, SLOVAK = ("net4gas", "waidhaus-vip", "exit"), ("eustream", "lanzhot", "entry")
APRIL = [{"gas_day": f"2019-04-{day:02}", "quantity": "1000", "unit": "MWh"} for day in range(1, 31)]
MONTH_CZK, MONTH_EUR = F("311.6073"), F("21.25") + 30 * F("0.02")  # for one MWh/d, with eustream's neutrality


@pytest.fixture
def plan(gascap):
    def run(rows, *options, place=CZECH, status=0):
        Path("demand.csv").write_text(rows if isinstance(rows, str) else as_csv(rows))
        result = gascap("plan", "demand.csv", *place, *options, "--format", "json", status=status)
        return result.err if status else result.json

    return run


def booked(found, leg=0):
    return [(each["product"], each["start"], each["capacity"]) for each in found["legs"][leg]["bookings"]]


def test_a_month_with_one_peak(plan):
    found = plan([*APRIL[:-1], APRIL[-1] | {"quantity": "1300"}])
    (leg,) = found["legs"]
    assert booked(found) == [("month", "2019-04-01", "1000"), ("day", "2019-04-30", "300")]
    assert [each["auction"] for each in leg["bookings"]] == ["2019-03-18", "2019-04-29"]
    assert F(leg["by_product"]["month"]) == 1000 * MONTH_CZK and leg["unused"] == "0" and leg["proven"]
    assert [F(each["cost"]) for each in leg["savings"] if each["product"] == "month"] == [1300 * MONTH_CZK]


def test_legs_are_added_by_currency(plan):
    totals = plan(APRIL, "--leg", "eustream:Lanžhot:entry", "--leg", "eustream:baumgarten:entry")["totals"]
    assert [(each["currency"], F(each["total"])) for each in totals] == [
        ("CZK", 1000 * MONTH_CZK),
        ("EUR", 2000 * MONTH_EUR),
    ]
    assert totals[1]["per_mwh"] == "1.4567"  # 2 × 21.85 ÷ 30


def test_choices(plan):
    assert booked(plan(APRIL, "--held", "400")) == [("month", "2019-04-01", "600")]
    assert plan(APRIL, "--held", "1000")["totals"][0]["total"] == "0.00"
    for options in (("--without", "monthly"), ("--premium", "month:2019-04-01=30%"), ("--as-of", "2019-03-19")):
        assert {each[0] for each in booked(plan(APRIL, *options))} == {"day"}
    assert F(plan(APRIL, "--premium", "month=50", "--premium", "month:2019-04-01=2")["totals"][0]["total"]) == 1000 * (
        MONTH_CZK + 2
    )


def test_a_second_plan_settles_beside_the_first(gascap):
    for name, quantity in (("first", "1000"), ("second", "1500")):
        Path(f"{name}.csv").write_text(as_csv([row | {"quantity": quantity} for row in APRIL]))
    assert (
        "the plan costs 311,607.30 CZK"
        in gascap("plan", "first.csv", *CZECH, "--shipper", "a", "--out", "one.xlsx").out
    )
    gascap("plan", "second.csv", *CZECH, "--shipper", "a", "--held", "one.xlsx", "--out", "two/bookings.csv")
    assert "is no earlier result" in gascap("plan", "second.csv", *CZECH, "--out", "second.csv", status=2).err
    for path, status in (("two/bookings.csv", 0), ("first.csv", 2)):
        gascap("plan", "second.csv", *CZECH, "--shipper", "a", "--held", "one.xlsx", "--out", path, status=status)
    gascap("settle", "one.xlsx", "--month", "2019-04")
    lines = gascap("settle", "two", "--month", "2019-04", "--source", "two", "--yes", "--format", "csv").rows
    assert sum(F(line["amount"]) for line in lines) == 1500 * MONTH_CZK


def test_days_beyond_the_published_prices_are_indicative_as_of_a_day(plan):
    rows = [row | {"gas_day": row["gas_day"].replace("2019", "2020")} for row in APRIL]
    assert "nothing at net4gas waidhaus-vip exit covers 2020-04-01 and 29 later days: no decision" in plan(
        rows, status=2
    )
    (leg,) = plan(rows, "--as-of", "2019-06-01")["legs"]
    assert leg["indicative"] and F(leg["total"]) == 1000 * MONTH_CZK


@pytest.mark.parametrize(("day", "hours"), [("2019-03-30", 23), ("2019-10-26", 25), ("2019-06-01", 24)])
def test_hours_in_each_spelling_need_the_days_highest(plan, day, hours):
    times = pd.date_range(f"{day} 06:00", periods=hours, freq="h", tz="Europe/Prague")
    spellings = [
        [{"gas_day": day, "hour": n + 1} for n in range(hours)],
        [{"time": f"{each:%d.%m.%Y %H:%M}"} for each in times],
        [{"time": each.isoformat()} for each in times],
        [{"timestamp": f"{each.tz_convert('UTC'):%Y-%m-%dT%H:%MZ}"} for each in times],
    ]
    for cells in spellings:
        rows = [each | {"quantity": 100 + n, "unit": "kWh"} for n, each in enumerate(cells)]
        (leg,) = (found := plan(rows))["legs"]
        assert booked(found) == [("day", day, str(99 + hours))] and leg["bookings"][0]["unit"] == "kWh/h"
        assert F(leg["gas"]) * 1000 == sum(range(100, 100 + hours))
        assert f"no row for hour 3 of {day}" in plan(rows[:2] + rows[3:], status=2)


def test_each_leg_takes_its_own_flows(plan):
    def flows(shipper, place, quantity):
        cells = dict(zip(("operator", "point", "direction"), place, strict=True))
        return [row | cells | {"shipper": shipper, "quantity": quantity} for row in APRIL]

    rows = flows("a", CZECH, 7) + flows("a", SLOVAK, 9) + flows("b", CZECH, 5) + flows("a", CZECH, 1)
    found = plan(rows, "--leg", ":".join(SLOVAK), "--shipper", "a")
    assert [booked(found, leg)[0][2] for leg in (0, 1)] == ["8", "9"]
    assert "several shippers: a, b" in plan(rows, status=2)
    assert "no flow at eustream budince entry" in plan(
        rows, "--leg", "eustream:budince:entry", "--shipper", "a", status=2
    )


def test_a_czech_spreadsheets_spelling(plan):
    text = "Demand\n\nGas day;Quantity;Unit\n" + "".join(
        f"{day}. 4. 2019;1 000,5;mwh/day\n" for day in range(30, 0, -1)
    )
    assert booked(plan(text)) == [("month", "2019-04-01", "1000.5")]


@pytest.mark.parametrize(
    ("rows", "options", "said"),
    [
        (APRIL[:3] + APRIL[6:], (), "it has no row for 2019-04-04 to 2019-04-06"),
        ([*APRIL, APRIL[0]], (), "row 32: row 2 gives 2019-04-01 too"),
        ([APRIL[0] | {"quantity": "-1"}], (), "a negative number"),
        ([APRIL[0] | {"unit": "m3"}], (), "volume never converts"),
        ([APRIL[0] | {"hour": "25"}], (), "has no such hour"),
        ([{"time": "2019-03-31 02:00", "quantity": "1", "unit": "kWh"}], (), "the clocks skip this hour"),
        ([{"time": "2019-03-31 06:30", "quantity": "1", "unit": "kWh"}], (), "not the start of an hour"),
        ("gas_day,quantity,unit\n", (), "it has no gas day"),
        (read_csv(EXAMPLE / "bookings.csv"), (), "column quantity: the column is missing"),
        (APRIL, ("--as-of", "2019-04-10"), "no longer on sale on 2019-04-10"),
        (APRIL, ("--without", "week"), "no product, and no leg"),
        (APRIL, ("--without", "year:2019-01-01"), "a gas year starts on 1 October"),
        (
            APRIL,
            tuple(f"--without={each}" for each in ("year", "quarter", "month", "day")),
            "every product is left out",
        ),
        (APRIL, ("--premium", "month"), "not a premium"),
        (APRIL, ("--premium", "month=1", "--leg", ":".join(SLOVAK)), "different units"),
        (APRIL, ("--leg", ":".join(CZECH)), "is given twice"),
        (APRIL, ("--held", "-5"), "not a capacity"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_slip_is_named(plan, rows, options, said):
    assert said in plan(rows, *options, status=2)


def test_the_api_gives_the_commands_plan(plan, client, keys):
    expected, shipper = plan(APRIL, "--shipper", "alpha", "--held", "10")["legs"], bearer(keys["shipper"])
    asked = {"legs": [":".join(CZECH)], "shipper": "alpha", "held": "10"}
    by_rows = client.post("/v1/plans", json=asked | {"profile": APRIL}, headers=shipper).json()
    by_file = client.post("/v1/uploads/plans", params=asked, files=[("files", ("d.csv", as_csv(APRIL)))]).json()
    assert by_rows["legs"] == by_file["legs"] == expected
    assert F(settlement.settle(pd.DataFrame(by_rows["table"]), "2019-04").totals["CZK"]) == F("308491.23")  # 990 MWh/d


def test_the_console_draws_the_plan_and_gives_its_table(client, keys):
    visitor, legs = (
        Browsing(client),
        {"place": "net4gas/waidhaus-vip", "direction": "exit", "place_2": "eustream/lanzhot"},
    )
    visitor.sign_in(keys["shipper"])
    files = [("demand.csv", as_csv(APRIL).encode())]
    assert "direction_2: this is needed" in text_of(visitor.do("plan", files, **legs))
    page = visitor.do("plan", files, **legs, direction_2="entry", held="400", shipper="alpha")
    assert "The plan costs 186,964.38 CZK, 13,110.00 EUR" in text_of(page)
    assert page.text.count('<path class="layer held"') == page.text.count('<path class="needed"') == 2
    Path("bookings.csv").write_bytes(visitor.get(f"{page.url.path}/files/bookings.csv").content)
    assert settlement.settle("bookings.csv", "2019-04").totals == {"CZK": Decimal("186964.38"), "EUR": 13110}


def test_the_all_in_cost(gascap, client):
    """Point 4.1: 0.02 × 50,000 × 30. Table 3: 0.1% of the flow, and in money at CEGHIX + 0.25."""
    asked = (*SLOVAK, "month", "2019-04-01", "--capacity", "50000", "--format", "json")
    (found,) = gascap("price", *asked).json
    assert (found["total"], found["all_in"]) == ("1042000.00", "1072000.00")
    assert gascap("price", *asked, "--load-factor", "80%").json[0]["charges"][-1]["in_kind"] == "1200"
    Path("gas.csv").write_text(
        as_csv([{"series": "ceghix", "period": row["gas_day"], "value": "19.75"} for row in APRIL])
    )
    in_money = settlement.cost(*asked[:5], capacity=50000, load_factor=0.8, fuel_gas_in_money=True, indices="gas.csv")
    assert in_money.charges == {"capacity": 1042000, "neutrality": 30000, "fuel_gas": 24000} and not in_money.in_kind
    body = dict(zip(("operator", "point", "direction", "product", "start"), asked, strict=False))
    assert client.post("/v1/costs", json=body | {"capacity": "50000"}).json()["all_in"] == "1072000.00"
    assert (
        "1,072,000.00"
        in client.get("/", params={"place": "eustream/lanzhot", "capacity": "50000"} | dict([*body.items()][2:])).text
    )
    assert "not a share of the capacity" in gascap("price", *asked, "--load-factor", "80", status=2).err


def test_the_all_in_cost_of_each_row_and_of_an_indicative_term(gascap):
    row = dict(zip(("operator", "point", "direction"), SLOVAK, strict=True)) | {"capacity": "1000"}
    Path("asked.csv").write_text(as_csv([row | {"product": "month", "start": "2019-04-01"}]))
    assert (
        gascap("price", "--file", "asked.csv", "--load-factor", "0", "--format", "csv").rows[0]["all_in"] == "21850.00"
    )
    long = settlement.cost(*SLOVAK, "year", "2019-10-01", capacity=1000, end="2039-09-30", load_factor=1)
    assert "The charges on the gas are left out" in long.warnings[0]
    assert long.quote.total_indicative and long.charges["neutrality"] == 20 * 7305


def test_the_commodity_charge_and_a_year_of_missing_values():
    """Point 1.1.2: 0.003 × the gas price × the exchange rate."""
    asked = {"capacity": 1000, "load_factor": "0.5", "end": "2019-12-31"}
    with pytest.raises(auction.MissingIndex) as caught:
        settlement.cost(*CZECH, "month", "2019-01-01", **asked)
    assert [fault.problem for fault in caught.value.faults] == [
        "no ncg value for 2019-01-01, nor for later days up to 2019-12-31",
        "no eur_czk value for 2018-12-31, nor for later days up to 2019-12-30",
    ]
    values = (("ncg", "20"), ("eur_czk", "25"))
    days = pd.date_range("2018-12-31", "2019-12-31").date
    Path("values.csv").write_text(as_csv([{"series": s, "period": day, "value": v} for s, v in values for day in days]))
    assert (
        settlement.cost(*CZECH, "month", "2019-01-01", **asked, indices="values.csv").charges["commodity"] == 365 * 750
    )


def test_a_frame_as_pandas_reads_it():
    bookings = pd.read_csv(EXAMPLE / "bookings.csv")
    exact = settlement.settle({"bookings": pd.read_csv(EXAMPLE / "bookings.csv", dtype=str)}, "2019-04")
    assert float in map(type, bookings.premium) and settlement.settle(bookings, "2019-04").lines.equals(exact.lines)
    for capacity, amount in ((1.125, "350.56"), (1e-05, None), (12345.678, "3847003.39")):
        row = dict(zip(("operator", "point", "direction"), CZECH, strict=True)) | {"capacity": capacity}
        row |= {"booking": "<b>", "shipper": "a", "product": "month", "start": "2019-04-01", "unit": "MWh/d"}
        assert (statement := settlement.settle(pd.DataFrame([row]), "2019-04")).totals.get("CZK") == (
            amount and Decimal(amount)
        )
    assert "&lt;b&gt;" in statement._repr_html_() and "<b>" not in statement._repr_html_()
    with pytest.raises(auction.InputError, match=r"row 2, column capacity.*beyond 15 digits"):
        settlement.settle(pd.DataFrame([row | {"capacity": 0.1 + 0.2}]), "2019-04")


def test_further_columns_pass_through_price_table():
    row = dict(zip(("operator", "point", "direction"), CZECH, strict=True)) | {
        "product": "month",
        "start": "2019-04-01",
    }
    asked = pd.DataFrame([row | {"desk": "Praha", "weight": 1 / 3, "tariff": "mine"}] * 2, index=[7, 7])
    answers = auction.price_table(asked)
    assert answers[["desk", "weight"]].equals(asked[["desk", "weight"]])
    assert list(answers.iloc[0][["tariff", "your_tariff"]]) == ["net4gas-2019", "mine"]
    with pytest.warns(UserWarning, match="Did you mean capacity"):
        auction.price_table(asked.assign(capacty=5))
