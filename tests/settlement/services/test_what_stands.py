"""What a month owes follows from what stands in the ledger, however it is asked."""

import shutil
import sqlite3

import pytest
from fastapi.testclient import TestClient

import settlement
from auction.pricing.rulebook import Layer
from tests.settlement.conftest import bearer, served
from tests.support.helpers import (
    FIXTURES,
    F,
    czech,
    flow,
    half_up,
    index,
    sale,
    shipped,
    slovak,
    slovene,
    sums,
    write_tables,
)

APRIL, CSV = ("--month", "2019-04"), ("--format", "csv")
PRICE, DEARER = F("311607.30"), 500_000  # of 1,000 MWh/d at Waidhaus
ASKED = {"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit", "product": "month", "start": "2019-04-01"}
PRICES = [index("ncg", "2019-04-09", 20), index("eur_czk", "2019-04-08", 25)]


def run(client, name, month="2019-04"):
    return client.post("/v1/runs", json={"id": name, "month": month}).raise_for_status().json()


@pytest.mark.parametrize("months", ["2019-09", "2019-09..2019-10"])
def test_a_contract_is_whole_across_a_folder_and_the_api(gascap, client, folder, settle, owed, months):
    first = slovak(
        booking="y1", product="year", start="2018-10-01", contract="K", booked="2018-07-02", capacity="400000"
    )
    second = first | {"booking": "y2", "start": "2019-10-01"}
    client.post("/v1/bookings", json=[second]).raise_for_status()
    gascap("settle", folder(bookings=[first]), "--month", months)
    assert owed("month", "charge")["2019-09", "capacity"] == settle("2019-09", first, second).amount("capacity")
    assert settle("2019-09", first).amount("capacity") != settle("2019-09", first, second).amount("capacity")
    gascap("replay")


def test_without_a_folder_what_stands_is_settled(gascap, client, folder, owed):
    assert "nothing stands" in gascap("settle", *APRIL, status=2).err
    gascap("settle", folder(bookings=[czech()]), *APRIL)
    client.post("/v1/bookings", json=[czech(booking="c", capacity="2000")]).raise_for_status()
    assert "moves by 623,214.60 CZK" in gascap("settle", *APRIL).err
    assert owed("currency") == {("CZK",): 3 * PRICE}


def test_an_added_file_merges_by_id_and_by_place_and_day(gascap, db, folder, owed, tmp_path):
    flows = [flow(czech(), "2019-04-09", 600), flow(czech(), "2019-04-09", 400), flow(czech(), "2019-04-10", 100)]
    gascap("settle", folder(bookings=[czech(), czech(booking="c")], flows=flows, indices=PRICES), *APRIL)
    write_tables(
        tmp_path, late=[czech(booking="c", capacity=3000), czech(booking="d", capacity=2000)], metered=flows[:1]
    )
    for name in ("late.csv", "metered.csv", "late.csv"):
        gascap("settle", "--add", name, *APRIL, "--strict")
    assert owed("booking") == {("b",): PRICE, ("c",): 3 * PRICE, ("d",): 2 * PRICE, ("",): F("0.003") * 20 * 25 * 700}
    assert "posted nothing" in gascap("settle", *APRIL).err
    gascap("replay")


def test_replacing_a_folder_drops_what_was_added_to_it_with_a_doubt(gascap, folder):
    month = folder(bookings=[czech(capacity=90000)])
    gascap("settle", month, *APRIL)
    gascap("settle", folder(bookings=[czech(booking="late")]), "--add", *APRIL)
    assert "had rows in added: bookings" in gascap("settle", month, *APRIL, "--strict", status=2).err


def test_the_order_of_sources_changes_nothing(folder, tmp_path):
    east = folder(bookings=[czech()], flows=[flow(czech(), "2019-04-09", 1000)], indices=PRICES)
    west = folder(bookings=[czech(booking="c", shipper="beta")], indices=[index("ncg", "2019-04-09", 30)])
    totals = []
    for number, order in enumerate([("east", "west"), ("west", "east")]):
        ledger = settlement.Ledger(f"sqlite:///{tmp_path}/{number}.db")
        *_, last = (ledger.settle({"east": east, "west": west}[name], "2019-04", source=name) for name in order)
        totals.append(last.statement.totals)
        assert "20 in east: indices.csv is shadowed by 30" in " ".join(last.statement.warnings)
    assert totals[0] == totals[1]


def test_own_tariffs_stay_in_force_until_they_are_removed(gascap, db, folder, dearer, owed):
    month = folder(bookings=[czech(end="2019-05-31")])
    gascap("settle", month, *APRIL, "--tariffs", dearer)
    again = gascap("settle", month, "--month", "2019-04..2019-05")
    assert "stays in force" in again.err
    assert owed("month") == {("2019-04",): DEARER, ("2019-05",): PRICE}
    assert "2019-04 will move by -188,392.70 CZK" in gascap("tariffs", "remove", "net4gas-2019").err
    assert "posted under another net4gas-2019" in gascap("settle", *APRIL).err
    assert owed("month")["2019-04",] == PRICE
    assert "keeps no such tariff" in gascap("tariffs", "remove", "net4gas-2019", status=2).err
    gascap("replay")


def test_a_server_and_a_command_line_do_not_flip_the_month(gascap, url, keys, folder, dearer, owed, tmp_path):
    month = folder(bookings=[czech()])
    (tmp_path / "other.toml").write_text(shipped("net4gas-2019", "2991.43", "9600"), encoding="utf-8")
    with TestClient(served(url, Layer.given(dearer)), headers=bearer(keys["platform"])) as client:
        gascap("settle", month, *APRIL)
        assert run(client, "1")["moved"] == {"CZK": "188392.70"}
        assert "posted nothing" in gascap("settle", month, *APRIL).err
        gascap("settle", month, *APRIL, "--tariffs", "other.toml")
        assert run(client, "2")["entries"] == "0"
    assert owed("currency") == {("CZK",): 2 * DEARER}


def test_added_tariffs_reach_quotes_auctions_and_settlements_at_once(gascap, client, folder, dearer, run_auction, owed):
    def quoted():
        asked = gascap("price", *ASKED.values(), *CSV).rows[0]["reserve_price"]
        assert client.get("/v1/reserve-prices", params=ASKED).json()["reserve_price"] == asked
        return asked

    assert quoted() == "311.6073"
    gascap("tariffs", "add", dearer, "--reason", "amended")
    assert quoted() == "500" and "has this already" in gascap("tariffs", "add", dearer).err
    run_auction(sale("a", {"beta": "2000"}))
    gascap("settle", folder(bookings=[czech()]), *APRIL)
    assert owed("shipper") == {("alpha",): DEARER, ("beta",): 2 * DEARER}
    gascap("tariffs", "remove", "net4gas-2019")
    assert quoted() == "311.6073"
    assert gascap("runs", *CSV).rows[0]["reason"] == "amended"
    gascap("replay")


def test_a_tariff_that_a_settled_month_needs_cannot_be_removed(gascap, folder, tmp_path):
    (tmp_path / "later.toml").write_text(shipped("net4gas-2019", "2019", "2020"), encoding="utf-8")
    gascap("tariffs", "add", "later.toml")
    gascap("settle", folder(bookings=[czech(start="2020-04-01")]), "--month", "2020-04")
    assert "would stop the runs of 2020-04" in gascap("tariffs", "remove", "net4gas-2020", status=2).err


def test_an_auction_closes_under_the_tariffs_that_it_opened_with(gascap, db, run_auction, dearer, owed):
    terms = sale("a", {"alpha": "70000", "beta": "60000"})
    run_auction(terms, "--tariffs", dearer)
    state = run_auction(
        terms | {"rounds": [*terms["rounds"], {"alpha": "40000", "beta": "60000"}]}, "--format", "json"
    ).json
    assert owed("currency") == {("CZK",): 100_000 * (500 + 25)} and state["moved"] == {"CZK": "52500000.00"}
    assert "posted nothing" in gascap("settle", *APRIL).err
    gascap("replay")


def test_a_close_and_a_cancellation_leave_other_months_under_their_own_tariffs(gascap, run_auction, dearer, owed):
    """The three wins share a contract, and only the later two are given the dearer tariff."""
    run_auction(sale("april", {"alpha": "1000"}))
    for name, start in (("may", "2019-05-01"), ("june", "2019-06-01")):
        run_auction(sale(name, {"alpha": "1000"}, start=start), "--tariffs", dearer)
    assert owed("month") == {("2019-04",): PRICE, ("2019-05",): DEARER, ("2019-06",): DEARER}
    gascap("auction", "cancel", "june", "--reason", "void")
    assert owed("month") == {("2019-04",): PRICE, ("2019-05",): DEARER}
    gascap("replay")


def test_an_index_revision_beats_the_folders_older_value(gascap, client, folder, owed):
    month = folder(bookings=[czech()], flows=[flow(czech(), "2019-04-09", 1000)], indices=PRICES)
    gascap("settle", month, *APRIL)
    revised = index("ncg", "2019-04-09", "30") | {"id": "1", "published": "2019-04-20"}
    client.post("/v1/indices", json=[revised]).raise_for_status()
    gascap("settle", month, *APRIL)
    assert owed("charge")["commodity",] == F("0.003") * 30 * 25 * 1000


@pytest.mark.parametrize(("published", "hicp"), [("2018-10-01", "1.7"), ("2018-06-01", "9")])
def test_a_revision_of_the_hicp_counts_only_by_the_first_of_june(gascap, client, folder, owed, published, hicp):
    """The initial rate of 105.19 for 2017 is 105.35 in 2018."""
    client.post(
        "/v1/indices", json=[index("hicp_eu", "2017", "9") | {"id": "1", "published": published}]
    ).raise_for_status()
    price = half_up(half_up(F("105.35") * (1 + F(hicp) / 200)) * F("0.2"))
    quote = client.get(
        "/v1/reserve-prices", params=ASKED | {"operator": "eustream", "point": "lanzhot", "direction": "entry"}
    )
    gascap("settle", folder(bookings=[slovak(start="2019-04-01")]), *APRIL)
    assert (F(quote.json()["reserve_price"]), owed("charge")["capacity",]) == (price, price * 10_000)


def test_added_index_files_join_one_another_and_a_shadowed_value_is_named(gascap, db, folder, owed, tmp_path):
    for rows in (PRICES[:1], PRICES[1:], [index("ncg", "2019-04-09", 40)]):
        said = gascap("indices", "add", write_tables(tmp_path, prices=rows) / "prices.csv").err
    assert "20 in" in said and "is shadowed by 40" in said
    gascap("settle", folder(bookings=[czech()], flows=[flow(czech(), "2019-04-09", 1000)]), *APRIL)
    assert owed("charge")["commodity",] == 3000
    assert "has this already" in gascap("indices", "add", "prices.csv").err
    gascap("indices", "add", FIXTURES / "quotes/requests.csv", status=2)


def test_what_a_release_was_given_stays_in_force_too(gascap, owed):
    """The first release closed an auction for April and settled May, both with the dearer tariff as --tariffs."""
    shutil.copy(FIXTURES / "formats/0001/own-tariffs.db", "gascap.db")
    assert "posted nothing" in gascap("settle", "--month", "2019-04..2019-05", "--strict").err
    assert owed("month") == {("2019-04",): DEARER, ("2019-05",): DEARER}
    gascap("replay")
    with sqlite3.connect("gascap.db") as ledger:
        assert ledger.execute("SELECT version_num FROM alembic_version").fetchall() == [("0002",)]


def test_a_withdrawn_row_that_is_sent_again_is_refused(client):
    client.post("/v1/bookings", json=[czech(capacity="5")]).raise_for_status()
    client.delete("/v1/bookings/b").raise_for_status()
    again = client.post("/v1/bookings", json=[czech(capacity="5")])
    assert again.status_code == 409 and "was withdrawn" in again.text


def test_a_site_can_be_corrected(client, owed):
    site = {"site": "plant", "kind": "distribution"}
    client.post("/v1/sites", json=[site]).raise_for_status()
    client.post("/v1/bookings", json=[slovene(point="domestic", direction="exit", site="plant", capacity="9000000")])
    run(client, "1", "2021-04")
    (whole,) = owed("charge").values()
    first, again = (client.put("/v1/sites/plant", json=site | {"cng": True}).json() for _ in range(2))
    run(client, "2", "2021-04")
    assert first == again and abs(2 * owed("charge")["capacity",] - whole) <= F(1, 100)
    assert client.put("/v1/sites/other", json=site).status_code == 422
    assert client.get("/v1/replay").json()["verdict"] == "identical"


@pytest.mark.parametrize(
    ("table", "row", "words"),
    [
        ("interruptions", {"id": "1", "booking": "s", "gas_day": "2019-04-09", "available": "0"}, '"0.allocated"'),
        ("interruptions", {"id": "1", "booking": "b", "gas_day": "2019-04-09"}, "needs the nominated"),
        ("bookings", czech(capacity="5"), "the same id"),
        ("bookings", slovene(booking="early", start="2019-04-01", capacity="5"), "no decision covers"),
        ("flows", flow(slovak(), "2019-04-09", "5", "m3", id="1", site=None), "never converts"),
    ],
)
def test_a_row_that_would_stop_the_months_runs_is_refused(gascap, client, folder, table, row, words):
    gascap(
        "settle", folder(bookings=[czech(firmness="interruptible"), slovak(booking="s", start="2019-04-01")]), *APRIL
    )
    answer = client.post(f"/v1/{table}", json=[row])
    assert answer.status_code == 422 and words in answer.text
    assert run(client, "1")["entries"] == "0"


def test_a_row_may_wait_for_its_index_value(client):
    row = flow(czech(), "2019-04-09", "1000", id="1", site=None)
    assert client.post("/v1/flows?strict=true", json=[row]).status_code == 422
    assert "no ncg value" in client.post("/v1/flows", json=[row]).json()[0]["warnings"][0]


def test_a_row_that_an_added_file_would_hide_is_refused(gascap, client, folder):
    gascap("settle", folder(bookings=[czech()]), "--add", *APRIL)
    assert client.post("/v1/bookings", json=[czech(capacity="5")]).status_code == 409


def test_a_withdrawal_between_two_pages_skips_nothing(client):
    client.post("/v1/bookings", json=[czech(booking=name, capacity="5") for name in "abcd"]).raise_for_status()
    first = client.get("/v1/bookings?limit=2").json()
    client.delete("/v1/bookings/a")
    assert [row["booking"] for row in client.get(f"/v1/bookings?after={first['next']}").json()["items"]] == ["c", "d"]


def test_a_preview_gives_before_after_and_the_true_cause(gascap, folder):
    def month(capacity, quantity):
        return folder(
            bookings=[czech(capacity=capacity)], flows=[flow(czech(), "2019-04-09", quantity)], indices=PRICES
        )

    assert "first time" in gascap("settle", month(1000, 1000), *APRIL, "--preview").out
    gascap("settle", month(1000, 1000), *APRIL)
    rows = {row["charge"]: row for row in gascap("settle", month(2000, 500), *APRIL, "--preview", *CSV).rows}
    assert [rows["commodity"][name] for name in ("before", "after", "amount")] == ["1500.00", "750.00", "-750.00"]
    assert rows["capacity"]["cause"] == "bookings.csv row 2, b: capacity 1000 → 2000"
    assert rows["commodity"]["cause"].startswith("flows.csv") and "capacity" not in rows["commodity"]["cause"]
    gascap("settle", month(2000, 500), *APRIL)
    assert {row["charge"]: row["cause"] for row in gascap("diff", 1, 2, *CSV).rows} == {
        k: v["cause"] for k, v in rows.items()
    }
    assert sums(rows.values(), "currency") == {("CZK",): PRICE - 750}
