"""The API's answers, refusals, retries and roles."""

import json
import subprocess
import sys

import pytest
from fastapi.testclient import TestClient

from auction import api as stateless
from tests.support.helpers import EXAMPLE, FIXTURES, czech, flow, read_csv, slovene, sums
from tests.support.tampering import execute

ASKED = {"operator": "net4gas", "point": "tru", "direction": "exit", "product": "month", "start": "2019-04-01"}
AUCTION = json.loads((EXAMPLE / "auction.json").read_text())
TERMS = {name: value for name, value in AUCTION.items() if name != "rounds"}
ROUNDS = f"/v1/auctions/{AUCTION['id']}/rounds"


def refused(response, status, field=None):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json"), (
        response.text
    )
    assert response.json()["status"] == status
    assert field is None or response.json()["errors"][0]["field"] == field
    return response.json()["detail"]


def test_the_stateless_service_answers_one_or_many():
    client = TestClient(stateless.app)
    one = client.get("/v1/reserve-prices", params=ASKED | {"explain": "true", "capacity": "10"}).json()
    assert (one["reserve_price"], one["total"], one["derivation"][0]["value"]) == ("397.7146", "3977.15", "3818.06")
    many = client.post(
        "/v1/reserve-prices", json=[*read_csv(FIXTURES / "quotes/requests.csv"), ASKED | {"point": "x"}]
    ).json()
    assert [each["reserve_price"] for each in many[:-1]] == [
        r["reserve_price"] for r in read_csv(FIXTURES / "quotes/expected.csv")
    ]
    assert "unknown net4gas point" in many[-1]["error"]
    assert client.get("/health").json()["database"] == "none"


def test_the_stateless_service_imports_no_database():
    check = "import sys, auction.api; sys.exit('sqlalchemy' in sys.modules or 'settlement' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_bundles_tariffs_and_the_calendar(client):
    sides = [
        {"operator": "eustream", "point": "lanzhot", "direction": "entry"},
        {"operator": "other", "reserve_price": "0.09"},
    ]
    bundle = client.post("/v1/bundles", json={"product": "month", "start": "2019-04-01", "sides": sides}).json()
    assert bundle["reserve_price"] == "0.6"  # 21.25 × 0.024 + 0.09
    assert client.get("/v1/tariffs/net4gas-2019").json()["steps"]["large"] == "0.05"
    assert "net4gas-2019" in [each["tariff"] for each in client.get("/v1/tariffs").json()]
    assert {each["point"] for each in client.get("/v1/points?operator=plinovodi").json()} >= {"cersak", "rogatec"}
    moved = {"from": "2023-02-13", "to": "2023-02-13", "product": "month", "moved": "2023-02-20:2023-02-13"}
    assert [each["start"] for each in client.get("/v1/calendar", params=moved).json()] == ["2023-03-01"]
    march = {name: ASKED[name] for name in ASKED if name != "start"} | {"from": "2019-03-01", "to": "2019-03-31"}
    slots = client.get("/v1/calendar", params=march).json()
    assert [(each["held"], each["reserve_price"]) for each in slots] == [("2019-03-18", "397.7146")]


def test_problems_name_the_field(client):
    assert "Did you mean tru?" in refused(
        client.get("/v1/reserve-prices", params=ASKED | {"point": "truu"}), 422, "point"
    )
    refused(client.get("/v1/reserve-prices", params=ASKED | {"asof": "2019-01-01"}), 422, "asof")
    refused(client.get("/v1/reserve-prices"), 422, "operator")
    refused(client.post("/v1/bookings", json=[czech(capacity=0.1)]), 422, "0.capacity")
    refused(client.post("/v1/bookings", json=[czech(), czech(booking="c", end="2019-04-09")]), 422, "1.end")
    refused(client.post("/v1/bookings", json=[czech(operator="eustream", point="lanzhot", unit="m3/d")]), 422, "0.unit")
    refused(
        client.post("/v1/interruptions", json=[{"id": "1", "booking": "b", "gas_day": "2019-04-09"}]), 422, "0.booking"
    )
    for path in (
        "/v1/nothing",
        "/v1/runs/7",
        "/v1/ledger/7",
        "/v1/auctions/none",
        "/v1/tariffs/none",
        f"/v1/runs/{10**30}",
    ):
        refused(client.get(path), 404)
    assert client.get("/v1/runs").json() == {"items": [], "next": None}


def test_limits(client):
    def post(body):
        return client.post("/v1/reserve-prices", content=body, headers={"content-type": "application/json"})

    refused(post(b" " * (8 * 2**20 + 1)), 413)
    refused(post(iter([b" " * 2**20] * 9)), 413)
    assert "nested" in refused(post("[" * 100_000), 422) and "nested" in refused(post("[" * 13 + "]" * 13), 422)
    assert "25,000 months" in refused(post(json.dumps([ASKED | {"capacity": "1", "end": "2099-03-31"}] * 27)), 422)
    assert "at most 10000" in refused(post(json.dumps([ASKED] * 10_001)), 422)
    for body in (
        "[1e999999999]",
        f"[{'9' * 5000}]",
        "[NaN]",
        '[{"a": 1, "a": 2}]',
        b"\xff",
        '[{"operator": "\\ud800"}]',
    ):
        refused(post(body), 422)
    assert "30 digits" in refused(client.post("/v1/bookings", json=[czech(capacity="9" * 31)]), 422)


def test_a_retried_write_gives_the_first_answer_and_other_content_a_conflict(client):
    writes = [
        ("/v1/auctions", TERMS, {"offered": "5"}, "offered"),
        (ROUNDS, {"round": 1, "bids": AUCTION["rounds"][0]}, {"bids": {"alpha": "80000", "beta": "1"}}, "bids.beta"),
        (ROUNDS, {"round": 2, "bids": AUCTION["rounds"][1]}, {"bids": {"alpha": "1", "beta": "52000"}}, "bids.alpha"),
        ("/v1/bookings", [czech()], [czech(capacity=5)], "0.capacity"),
        ("/v1/runs", {"id": "first", "month": "2019-04"}, {"month": "2019-05"}, "month"),
    ]
    first = [client.post(path, json=body) for path, body, _, _ in writes]
    for (path, body, other, field), answer in zip(writes, first, strict=True):
        again = client.post(path, json=body)
        assert answer.is_success and (again.status_code, again.json()) == (answer.status_code, answer.json())
        refused(client.post(path, json=other if isinstance(other, list) else body | other), 409, field)
    refused(client.post(ROUNDS, json={"round": 4, "bids": {}}), 409, "round")
    assert [(run["kind"], run["asked_by"]) for run in client.get("/v1/runs").json()["items"]] == [
        (kind, "key:platform") for kind in ("open", "round", "round", "input", "settle")
    ]


def test_sealed_bids_curves_and_a_time_out(client):
    sealed = json.loads((FIXTURES / "auctions/uniform-pro-rata.json").read_text()) | {"id": "a/b ?"}
    bids = {"bids": sealed.pop("bids")}
    assert client.post("/v1/auctions", json=sealed).json()["status"] == "open"
    assert client.post("/v1/auctions/a%2Fb%20%3F/bids", json=bids).json()["allocations"]["beta"] == "285"
    refused(client.post("/v1/auctions/a%2Fb%20%3F/timeout"), 409)
    client.post("/v1/auctions", json=TERMS | {"curves": {"alpha": [{"up_to": "99", "quantity": "80000"}]}})
    assert client.post(ROUNDS, json={"round": 1, "bids": {"beta": "60000"}}).json()["rounds"][0]["demand"] == "140000"
    assert client.post(ROUNDS.replace("rounds", "timeout")).json()["status"] == "timed_out"
    refused(client.post(ROUNDS, json={"round": 2, "bids": {}}), 409)
    assert client.get("/v1/replay").json()["verdict"] == "identical"


def test_rows_are_withdrawn_and_not_changed(client):
    held = slovene(point="domestic", direction="exit", site="plant")
    refused(client.post("/v1/bookings", json=[held]), 422, "0.site")
    client.post("/v1/sites", json=[{"site": "plant", "kind": "distribution"}]).raise_for_status()
    client.post("/v1/bookings", json=[held]).raise_for_status()
    client.post("/v1/flows", json=[flow(held, "2021-04-09", "1000", id="f")]).raise_for_status()
    assert client.post("/v1/runs", json={"id": "1", "month": "2021-04"}).json()["entries"] == "2"
    assert client.delete("/v1/flows/f").json() == client.delete("/v1/flows/f").json()
    refused(client.delete("/v1/sites/plant"), 409)
    client.post("/v1/runs", json={"id": "2", "month": "2021-04"})
    assert list(sums(client.get("/v1/ledger").json()["items"], "charge")) == [("capacity",)]
    assert client.get("/v1/replay").json()["verdict"] == "identical"


def test_an_interruption_may_name_a_folders_booking(client, filled):
    cut = {"id": "1", "booking": "spring", "gas_day": "2019-04-11", "available": "0", "allocated": "0"}
    client.post("/v1/interruptions", json=[cut]).raise_for_status()
    assert client.post("/v1/runs", json={"id": "1", "month": "2019-04"}).json()["entries"] == "2"


@pytest.mark.parametrize("path", ["/v1/ledger", "/v1/runs", "/v1/bookings", "/v1/auctions"])
def test_pages_add_up_to_the_whole(client, filled, path):
    items, after = [], "0"
    while after:
        page = client.get(path, params={"after": after, "limit": 1}).json()
        items, after = items + page["items"], page["next"]
    assert items and items == client.get(path).json()["items"]


def test_keys_are_stored_hashed_and_there_is_no_default(gascap, url):
    assert not gascap("keys", "list", "--format", "csv").rows
    key = gascap("keys", "create", "--role", "shipper", "--shipper", "alpha", "--format", "json").json[0]["key"]
    assert key[7:] not in str(execute(url, "SELECT * FROM api_key")) + gascap("keys", "list").out
    for wrong in (["create", "--role", "shipper"], ["create", "--role", "root"], ["revoke", "nobody"]):
        gascap("keys", *wrong, status=2)


def test_health_reports_the_database_and_quotes_outlive_it(client, url, tmp_path):
    assert client.get("/health").json()["database"] == "ok"
    (tmp_path / "served.db").write_bytes(b"not a database" * 99)
    assert "served.db" not in refused(client.get("/health"), 503)
    assert client.get("/v1/reserve-prices", params=ASKED).status_code == 200
