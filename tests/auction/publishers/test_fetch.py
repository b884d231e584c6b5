"""gascap fetch, on a stand-in for ENTSOG's API that behaves as its public clients expect."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from auction.publishers.entsog import api
from tests.auction.publishers.conftest import tariff

MONTHS = [tariff("Monthly", f"2027-{n:02}-01", f"2027-{n + 1:02}-01", n / 10) for n in range(1, 8)]
ROWS = [tariff("Yearly", "2027-01-01", "2028-01-01", "9", operatorKey="AT-TSO-0001", operator="Other"), *MONTHS]
ASKED = ("fetch", "entsog-tariffs", "--operator", "eustream", "--from", "2027-01-01", "--to", "2027-12-31")


class StandIn(BaseHTTPRequestHandler):
    """It keeps pages to three rows, and does not filter by operator."""

    def do_GET(self):
        query, server = dict(parse_qsl(urlsplit(self.path).query)), self.server
        server.asked.append(query)
        trouble = server.troubles.pop(0) if server.troubles else None
        if trouble == "silence":
            server.released.wait(30)
            return
        rows = ROWS[int(query["offset"]) :][:3]
        body = (
            {"meta": {"count": len(rows), "total": 3}, "tariffsfulls": rows} if rows else {"message": "No result found"}
        )
        self.send_response(trouble if isinstance(trouble, int) else 200 if rows else 404)
        self.send_header("Retry-After", "7")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode()[: 40 if trouble == "cut short" else None])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as found:
        found.asked, found.troubles, found.waits, found.released = [], [], [], threading.Event()
        found.url = ("--url", f"http://127.0.0.1:{found.server_port}/api/v1")
        monkeypatch.setattr(api, "sleep", found.waits.append)
        threading.Thread(target=found.serve_forever, kwargs={"poll_interval": 0.01}).start()
        yield found
        found.released.set()
        found.shutdown()


def test_two_commands_lead_to_a_current_price(gascap, server):
    quote = ("price", "eustream", "lanzhot", "entry", "month", "2027-07-01", "--format", "csv")
    said = gascap(*quote, status=2).err
    assert "fetch entsog-tariffs --operator SK-TSO-0001" in said and "tariffs add" in said
    assert [row["tariff"] for row in gascap(*ASKED, *server.url, "--format", "csv").rows] == ["eustream-2027"]
    gascap("tariffs", "add", "tariffs")
    assert gascap(*quote).rows[0]["reserve_price"] == "0.7"
    assert [(each["operatorKey"], each["offset"]) for each in server.asked] == [("SK-TSO-0001", n) for n in "0368"]


def test_it_tries_again_and_waits_as_it_is_asked_to(gascap, server):
    server.troubles += [429, None, "cut short", 503]
    gascap(*ASKED, *server.url)
    assert server.waits == [7, 0.5, 7]


@pytest.mark.parametrize(
    ("troubles", "options", "words"),
    [
        ([None, 500, 500], ("--retries", "1"), "after 2 tries: it answered 500"),
        ([403], (), "after one try: it answered 403"),
        (["silence"], ("--retries", "0", "--timeout", "0.05"), "timed out"),
        ([404], (), "has no tariffs of SK-TSO-0001"),
        ([], ("--to", "2026-01-01"), "forwards"),
        ([], ("--url", "download.json"), "not the address of an API"),
    ],
)
def test_a_failure_writes_nothing(gascap, server, tmp_path, troubles, options, words):
    server.troubles += troubles
    assert words in gascap(*ASKED, *server.url, *options, status=2).err
    assert not (tmp_path / "tariffs").exists()
