"""A real server on loopback."""

import json
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx2
import pytest

from settlement.ledger.database import Database
from tests.settlement.conftest import bearer, make_keys
from tests.support.helpers import EXAMPLE, F, flow, half_up, index, sums
from tests.support.serving import serving

AUCTION = json.loads((EXAMPLE / "auction.json").read_text()) | {"firmness": "interruptible"}
ASKED = AUCTION["sides"][0] | {"product": "month", "start": "2019-04-01"}


def connect(address, key):
    return httpx2.Client(base_url=address, headers=bearer(key), timeout=60, trust_env=False)


def test_a_platform_from_quote_to_replay(db, tmp_path):
    """On PostgreSQL with two workers. Every write is sent four times at once."""
    key, log = make_keys(db)["platform"], tmp_path / "log"
    with (
        serving(db, log, "--workers", "1" if db.startswith("sqlite") else "2") as (address, _),
        connect(address, key) as client,
    ):

        def write(path, body):
            with ThreadPoolExecutor(4) as racing:
                answers = list(racing.map(lambda _: client.post(path, json=body).raise_for_status().json(), range(4)))
            assert answers == answers[:1] * 4
            return answers[0]

        assert client.get("/v1/reserve-prices", params=ASKED).json()["large_step"] == "15.5804"
        write("/v1/auctions", AUCTION | {"rounds": []})
        for number, bids in enumerate(AUCTION["rounds"], 1):
            state = write(f"/v1/auctions/{AUCTION['id']}/rounds", {"round": number, "bids": bids})
            owed = state["rounds"][-1]["exposures"][0]
            assert F(owed["total"]) == int(bids["alpha"]) * (F("311.6073") + F(state["rounds"][-1]["premium"]))
        won = state["bookings"][0]
        write(
            "/v1/interruptions",
            [{"id": "1", "booking": won["booking"], "gas_day": "2019-04-09", "nominated": "9", "confirmed": "0"}],
        )
        write("/v1/flows", [flow(won, "2019-04-09", "1000", id="1", site=None)])
        write(
            "/v1/indices",
            [index("ncg", "2019-04-09", "20") | {"id": "1"}, index("eur_czk", "2019-04-08", "25") | {"id": "2"}],
        )
        assert write("/v1/runs", {"id": "april", "month": "2019-04"})["entries"] == "2"
        entries = client.get("/v1/ledger", params={"shipper": "alpha"}).json()["items"]
        assert sums(entries, "charge") == {
            ("capacity",): F("311.6073") * 57000,
            ("premium",): F("37.393") * 57000,
            ("interruption",): half_up(-F("349.0003") * 57000 / 30),
            ("commodity",): 1500,
        }
        assert client.get(f"/v1/ledger/{entries[-1]['entry']}").json()["steps"][-1]["value"] == entries[-1]["amount"]
        verdict = client.get("/v1/replay").json()
        assert (verdict["verdict"], verdict["runs"]) == ("identical", "11")
        client.get(f"/v1/auctions/{key}", params={"key": key})
    lines = [json.loads(line) for line in log.read_text().splitlines()]
    assert {"path": "/v1/replay", "status": 200, "caller": "platform"}.items() <= next(
        e for e in lines if e.get("path") == "/v1/replay"
    ).items()
    assert key not in log.read_text()


def test_a_waiting_run_holds_up_no_quote_and_is_finished_before_shut_down(url, keys, tmp_path):
    with (
        serving(url, tmp_path / "log") as (address, server),
        connect(address, keys["platform"]) as client,
        ThreadPoolExecutor() as pool,
    ):
        with closing(Database(url)) as database, database.writing():
            run = pool.submit(client.post, "/v1/runs", json={"id": "1", "month": "2019-04"})
            for _ in range(50):
                assert client.get("/v1/reserve-prices", params=ASKED).status_code == 200
                time.sleep(0.02)
            assert client.get("/v1/ledger").status_code == 200
            server.send_signal(signal.SIGTERM)
            with pytest.raises(subprocess.TimeoutExpired):
                server.wait(1)
            assert not run.done()
        assert run.result().status_code == 201
        server.wait(30)
