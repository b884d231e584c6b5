"""A platform keeps the books through the API alone."""

import io
import re
import zipfile

import pytest

from settlement.api.row_schemas import BY_TABLE
from settlement.inputs.sources import TABLES
from tests.settlement.api.test_api import AUCTION, refused
from tests.support.helpers import EXAMPLE, FIXTURES, LINE, F, as_csv, czech, flow, read_csv, sale, shipped, sums

APRIL = {"month": "2019-04"}
MONTH_AT_WAIDHAUS = F("311.6073")  # ERO 1/2018: 2,991.43 × 1.25 ÷ 12


def upload(folder, *names):
    return [("files", (name, (folder / name).read_bytes())) for name in names]


def items(client, path, **filters):
    return client.get(f"/v1/{path}", params=filters | {"limit": 1000}).raise_for_status().json()["items"]


def test_statements_give_totals_over_all_pages(client):
    client.post("/v1/bookings", json=[czech(), czech(booking="c", shipper="beta", capacity=3000), czech(booking="d")])
    client.post("/v1/runs", json={"id": "1"} | APRIL)
    found = client.get("/v1/statements", params=APRIL | {"limit": 1}).json()
    assert [(each["shipper"], F(each["amount"])) for each in found["totals"]] == [
        ("alpha", 2000 * MONTH_AT_WAIDHAUS),
        ("beta", 3000 * MONTH_AT_WAIDHAUS),
    ]
    assert (len(found["items"]), found["next"], F(found["by_currency"]["CZK"])) == (1, "1", 5000 * MONTH_AT_WAIDHAUS)


@pytest.mark.parametrize("path", ["ledger", "statements"])
def test_each_filter_leaves_exactly_its_rows(client, filled, path):
    every = items(client, path)
    for name in ("operator", "shipper", "charge", "booking", "point", "direction", "currency"):
        value = next(row[name] for row in reversed(every) if row[name])
        assert every != items(client, path, **{name: value}) == [row for row in every if row[name] == value]
    assert items(client, path, point="Lanžhot") == items(client, path, point="lanzhot") != []
    assert not items(client, path, month="2019-05") and not items(client, path, site="plant")


def test_no_route_ignores_a_parameter(client, filled):
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        for method in methods if path.startswith("/v1/") else ():
            answer = client.request(method, re.sub("{.+?}", "1", path), params={"shiper": "beta"})
            assert "shiper" in refused(answer, 422), (method, path)
    assert "Did you mean shipper?" in refused(client.get("/v1/ledger?shiper=beta"), 422)
    refused(client.get("/v1/ledger?shipper=alpha&shipper=beta"), 422, "shipper")
    assert [run["kind"] for run in items(client, "runs", kind="close")] == ["close"]
    assert len(items(client, "auctions", point="waidhaus-vip")) == 1 and not items(client, "auctions", status="open")


def tables_of(scenario):
    return {path.stem: read_csv(path) for path in (FIXTURES / "scenarios" / scenario / "given").iterdir()}


LATE = {"shipper": "alpha", "operator": "plinovodi", "invoice": "A", "claim": "2020-11-30", "amount": "36500"}
BY_SCENARIO = {
    "eustream-balancing": ("2016-12..2017-03", tables_of("eustream-balancing")),
    "net4gas-limitations": ("2019-06", tables_of("net4gas-limitations")),
    "plinovodi-border": ("2020-01..2021-01", tables_of("plinovodi-border")),
    "plinovodi-domestic": ("2021-01..2021-04", tables_of("plinovodi-domestic")),
}
INTEREST = {"interest_rates": [{"operator": "plinovodi", "start": "2020-07-01", "rate": "8"}], "payments": [LATE]}
RESOLD = {
    "bookings": [czech(firmness="interruptible")],
    "transfers": [{"booking": "b", "buyer": "beta", "start": "2019-04-16", "end": "2019-04-30"}],
    "curtailments": [AUCTION["sides"][0] | {"gas_day": "2019-04-20", "available": "0", "unit": "MWh/d"}],
}
FIRST = ("sites", "indices", "interest_rates", "bookings")  # other rows name or need these


def test_these_cases_have_rows_of_every_table():
    assert {*INTEREST, *RESOLD, *(name for _, tables in BY_SCENARIO.values() for name in tables)} == set(TABLES.names)


def send_all(client, tables):
    """The answer is each row's address."""
    addresses = []
    for table in sorted(tables, key=lambda name: FIRST.index(name) if name in FIRST else len(FIRST)):
        fields = BY_TABLE[table].model_fields
        rows = [{name: cell for name, cell in row.items() if cell and name in fields} for row in tables[table]]
        rows = [row | {"id": str(n)} for n, row in enumerate(rows)] if "id" in fields else rows
        sent = client.post(f"/v1/{table}", json=rows)
        assert sent.is_success and len(items(client, table)) == len(rows), sent.text
        addresses += [f"/v1/{table}/{each['id']}" for each in sent.json()]
    return addresses


@pytest.mark.parametrize("scenario", BY_SCENARIO)
def test_rows_that_are_sent_settle_as_their_files_do_and_can_be_withdrawn(client, scenario):
    months, tables = BY_SCENARIO[scenario]
    addresses = send_all(client, tables)
    client.post("/v1/runs", json={"id": "1", "month": months}).raise_for_status()
    expected = read_csv(FIXTURES / "scenarios" / scenario / "expected.csv")
    assert sums(items(client, "statements"), *LINE) == sums(expected, *LINE)
    last_of_each = {address.split("/")[2]: address for address in addresses}
    for table, address in reversed(last_of_each.items()):
        assert client.get(address).json()["run"]
        if table not in FIRST:
            client.delete(address).raise_for_status()
            refused(client.get(address), 404)


def test_a_late_payment_is_sent_and_withdrawn(client):
    rate, payment = send_all(client, INTEREST)
    client.post("/v1/runs", json={"id": "1", "month": "2021-01"}).raise_for_status()
    assert sums(items(client, "statements"), "charge") == {("default_interest",): 36_500 * F("0.08") * 31 / 365}
    assert client.delete(payment).is_success and client.delete(rate).is_success
    client.post("/v1/runs", json={"id": "2", "month": "2021-01"}).raise_for_status()
    assert not items(client, "statements")


def test_a_transfer_and_a_curtailment_are_sent_and_withdrawn(client):
    booking, transfer, curtailment = send_all(client, RESOLD)
    client.post("/v1/runs", json={"id": "1"} | APRIL).raise_for_status()
    assert sums(items(client, "statements"), "shipper", "charge") == {
        ("alpha", "capacity"): F("155803.65"),
        ("beta", "capacity"): F("155803.65"),
        ("beta", "interruption"): F("-10386.91"),  # a thirtieth of the month
    }
    assert "transfer '0' names this booking" in refused(client.delete(booking), 409)
    assert "more of the booking" in refused(
        client.post("/v1/transfers", json=[RESOLD["transfers"][0] | {"id": "again", "buyer": "gamma"}]), 422
    )
    assert client.delete(transfer).is_success and client.delete(curtailment).is_success
    client.post("/v1/runs", json={"id": "2"} | APRIL).raise_for_status()
    assert sums(items(client, "statements"), "shipper") == {("alpha",): 1000 * MONTH_AT_WAIDHAUS}
    assert client.get("/v1/replay").json()["verdict"] == "identical"


def test_a_preview_posts_exactly_what_it_showed_or_nothing(client):
    client.post("/v1/bookings", json=[czech()])
    shown = client.post("/v1/previews", json=APRIL).json()
    assert [(F(each["before"]), F(each["after"])) for each in shown["items"]] == [(0, 1000 * MONTH_AT_WAIDHAUS)]
    client.post("/v1/bookings", json=[czech(booking="late")])
    assert "has moved" in refused(client.post("/v1/runs", json=APRIL | {"id": "1", "previewed": shown["seal"]}), 409)
    assert not items(client, "ledger")
    seal = client.post("/v1/previews", json=APRIL).json()["seal"]
    assert client.post("/v1/runs", json=APRIL | {"id": "1", "previewed": seal}).json()["entries"] == "2"


def test_files_are_uploaded_previewed_posted_and_given_back(client, example):
    files = upload(example, "bookings.csv", "flows.csv", "indices.csv", "interruptions.csv")
    seal = client.post("/v1/uploads/previews", params=APRIL, files=files).json()["seal"]
    first, again = (
        client.post("/v1/uploads/runs", params=APRIL | {"id": "1", "previewed": seal}, files=files) for _ in range(2)
    )
    assert first.json() == again.json() and first.json()["entries"] == "13"
    stored = {each["name"]: each["sha256"] for each in client.get("/v1/runs/1/files").json()}
    assert client.get(f"/v1/runs/1/files/{stored['flows.csv']}").content == (example / "flows.csv").read_bytes()
    (west,) = items(client, "ledger", booking="west")
    (row,) = client.get(f"/v1/ledger/{west['entry']}").json()["inputs"]
    assert (row["file"], row["row"], row["sha256"]) == ("bookings.csv", "5", stored["bookings.csv"])

    wrong = [("files", ("bookings.csv", (example / "bookings.csv").read_text().replace("lanzhot", "lanzot")))]
    (fault,) = client.post("/v1/uploads/previews", params=APRIL, files=wrong).json()["errors"]
    assert (fault["file"], fault["row"], fault["field"]) == ("bookings.csv", "4", "point")


def test_invoicing_crediting_undoing_cancelling_and_closing(client):
    client.post("/v1/auctions", json=sale("a", {"beta": "1000"})).raise_for_status()
    order = APRIL | {"issued": "2019-05-06"}
    assert "POST /v1/parties" in refused(client.post("/v1/invoices", json=order), 422)
    parties = [{name: cell for name, cell in row.items() if cell} for row in read_csv(EXAMPLE / "parties.csv")]
    client.post("/v1/parties", json=parties).raise_for_status()
    assert items(client, "parties", party="beta") == parties[3:4]
    drafts = zipfile.ZipFile(io.BytesIO(client.post("/v1/invoices/drafts", json=order).content))
    assert len(drafts.namelist()) == 3 and [each["status"] for each in items(client, "invoices")] == ["not invoiced"]
    (invoice,) = client.post("/v1/invoices", json=order).json()["items"]
    assert (invoice["number"], invoice["net"], invoice["vat"]) == ("CZ-000001", "311607.30", "65437.53")
    assert b"377044.83" in client.get("/v1/invoices/CZ-000001/xml").content
    (credit,) = client.post("/v1/invoices/CZ-000001/cancel", json={"reason": "Wrong party"}).json()["items"]
    assert (credit["status"], abs(F(credit["total"]))) == ("cancellation", F("377044.83"))

    client.post("/v1/months/2019-04/close", json={}).raise_for_status()
    assert "POST /v1/months/2019-04/reopen" in refused(client.post("/v1/auctions/a/cancel", json={"reason": "x"}), 409)
    client.post("/v1/months/2019-04/reopen", json={"reason": "A mistyped auction"}).raise_for_status()
    cancelled = client.post("/v1/auctions/a/cancel", json={"reason": "Mistyped"}).json()
    assert cancelled["moved"] == {"CZK": "-311607.30"} and not items(client, "statements")
    assert client.post(f"/v1/runs/{cancelled['run']}/undo", json={}).json()["moved"] == {"CZK": "311607.30"}
    assert client.get("/v1/replay").json()["verdict"] == "identical"


def test_tariffs_and_credit(client):
    asked = AUCTION["sides"][0] | {"product": "month", "start": "2019-04-01"}
    client.post("/v1/tariffs", json={"toml": shipped("net4gas-2019", "2991.43", "4800")}).raise_for_status()
    assert F(client.get("/v1/reserve-prices", params=asked).json()["reserve_price"]) == 500
    client.delete("/v1/tariffs/net4gas-2019").raise_for_status()
    client.put("/v1/credit", json={"shipper": "beta", "currency": "CZK", "limit": "400000"}).raise_for_status()
    assert "PUT /v1/credit" in refused(client.post("/v1/auctions", json=sale("a", {"beta": "2000"})), 422)
    client.post("/v1/auctions", json=sale("a", {"beta": "1000"})).raise_for_status()
    assert F(client.get("/v1/credit").json()[0]["left"]) == 400_000 - 1000 * MONTH_AT_WAIDHAUS


def test_errors_name_the_callers_ids_and_routes(client):
    client.post("/v1/bookings", json=[czech()])
    client.post("/v1/flows", json=[flow(czech(), "2019-04-09", "5", id="f-7", site=None)]).raise_for_status()
    said = refused(client.post("/v1/runs", json={"id": "1"} | APRIL), 422)
    assert "POST /v1/indices" in said and not re.search(r"\.csv|--|gascap ", said)


def test_a_rounds_answer_says_what_comes_next(client):
    """Regulation (EU) 2017/459, Article 17: after an undersell, a bid lies between that round's and the one before."""
    state = client.post("/v1/auctions", json=AUCTION | {"rounds": AUCTION["rounds"][:4]}).json()
    assert (state["next"]["round"], state["next"]["step"]) == ("5", "small")
    assert F(state["next"]["premium"]) == 2 * F("15.5804") + F("3.1161")
    assert state["next"]["allowed"]["alpha"] == {"least": "50000", "most": "62000"}
    ended = client.post(f"/v1/auctions/{AUCTION['id']}/rounds", json={"round": 5, "bids": {"alpha": "62000"}}).json()
    assert (ended["next"]["action"], ended["why_ended"]) == ("settle", "Demand met the offer exactly in round 5.")


def test_users_text_stays_text_in_a_header(client):
    name = 'a"; b=ü<x>.csv'
    rows = as_csv([czech()])
    client.post("/v1/uploads/runs", params=APRIL | {"id": "1", "add": True}, files=[("files", (name, rows))])
    (stored,) = (each for each in client.get("/v1/runs/1/files").json() if each["role"] == "input")
    header = client.get(f"/v1/runs/1/files/{stored['sha256']}").headers["content-disposition"]
    assert re.fullmatch(r"attachment; filename=\"[\w.]+\"; filename\*=UTF-8''[\w%.]+", header, re.ASCII)
    assert sums(items(client, "ledger"), "booking").keys() == {("b",)}
