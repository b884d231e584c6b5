"""What whoever runs the server needs: HTTP's corners, metrics, limits, and the recipe behind nginx."""

import json
import os
import re
import shutil
import ssl
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx2
import pytest
from fastapi.testclient import TestClient

from auction.pricing.rulebook import Layer
from settlement.api.app import create_app
from settlement.services import replay
from settlement.services.access import LedgerAccess
from tests.conftest import absent
from tests.settlement.api.test_api import ASKED, refused
from tests.settlement.conftest import bearer, make_keys
from tests.settlement.console.conftest import Browsing
from tests.support.helpers import EXAMPLE, ROOT
from tests.support.postgres import free_port
from tests.support.serving import serving, wait_for


def test_head_and_the_wrong_media_type(client, filled):
    for path in ("/health", "/v1/ledger", "/v1/runs/99", "/v1/reserve-prices", "/sign-in"):
        whole, head = client.get(path), client.head(path)
        assert (head.status_code, head.content) == (whole.status_code, b"")
        assert head.headers["content-length"] == whole.headers["content-length"]
    refused(client.post("/v1/runs", data={"id": "1", "month": "2019-04"}), 415)
    refused(client.post("/v1/uploads/previews?month=2019-04", json={}), 415)


def test_an_upload_has_the_files_limits(client, monkeypatch):
    monkeypatch.setattr("auction.limits.FILE_BYTES", 2**20)
    refused(client.post("/v1/uploads/previews?month=2019-04", files=[("files", ("flows.csv", b"x" * 2**22))]), 413)
    many = [("files", (f"{n}.csv", b"x")) for n in range(51)]
    refused(client.post("/v1/uploads/previews?month=2019-04", files=many), 400)


def test_ready_only_with_its_ledger(client, tmp_path):
    assert client.get("/ready").status_code == 200
    (tmp_path / "served.db").unlink()
    assert client.get("/ready").status_code == 503 and client.get("/ping").status_code == 204


def test_failed_keys_are_slowed_and_a_valid_one_is_not(client):
    answers = [client.get("/v1/ledger", headers=bearer("gascap_guess")) for _ in range(31)]
    assert [each.status_code for each in answers] == [401] * 30 + [429]
    assert 1 <= int(answers[-1].headers["retry-after"]) <= 60 and client.get("/v1/ledger").status_code == 200
    metrics = client.get("/metrics").text
    assert "gascap_failed_keys_total 31.0" in metrics
    assert 'gascap_requests_total{operation="list_entries",status="401"} 30.0' in metrics


def test_heavy_jobs_wait_their_turn_and_quotes_do_not(url, keys, monkeypatch):
    entered, released, real = threading.Event(), threading.Event(), replay.replay
    monkeypatch.setattr(replay, "replay", lambda *given: (entered.set(), released.wait(60), real(*given))[-1])
    monkeypatch.setattr("settlement.api.limiting.PATIENCE_SECONDS", 0.05)
    app = create_app(LedgerAccess.at(url), Layer(), heavy_jobs=1)
    with TestClient(app, headers=bearer(keys["auditor"])) as client, ThreadPoolExecutor() as pool:
        first = pool.submit(client.get, "/v1/replay")
        assert entered.wait(60)
        second, quote, metrics = map(
            client.get, ("/v1/replay", httpx2.URL("/v1/reserve-prices", params=ASKED), "/metrics")
        )
        released.set()
        assert (second.status_code, second.headers["retry-after"], quote.status_code) == (429, "5", 200)
        assert "gascap_heavy_jobs 1.0" in metrics.text
        assert first.result().status_code == client.get("/v1/replay").status_code == 200


@contextmanager
def nginx_before(address, folder):
    """The documented configuration, on a free port and with its own certificate. It connects from 127.0.0.2."""
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin") or absent("nginx")
    certificate = ["-subj", "/CN=gascap", "-addext", "subjectAltName=IP:127.0.0.1", "-out", "certificate.pem"]
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key.pem"]
    subprocess.run(["openssl", "req", "-x509", *key, *certificate], cwd=folder, check=True, capture_output=True)
    port, site = free_port(), (ROOT / "docs" / "nginx.conf").read_text()
    site = site.replace("127.0.0.1:8000", address.removeprefix("http://")).replace("/etc/ssl/gascap", str(folder))
    site = site.replace("listen 443", f"listen 127.0.0.1:{port}")
    scratch = "".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{main} http {{ access_log off; proxy_bind 127.0.0.2; {scratch}\n{site}}}")
    process = subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        trusted = ssl.create_default_context(cafile=folder / "certificate.pem")
        wait_for(outside := f"https://127.0.0.1:{port}/gascap", process, trusted)
        yield outside, trusted
    finally:
        process.terminate()
        process.wait(60)


@pytest.mark.parametrize("new_database", ["postgresql"], indirect=True)
def test_two_workers_on_postgresql_behind_nginx(db, tmp_path):
    keys, log = make_keys(db), tmp_path / "log"
    with (
        serving(db, log, "--workers", "2", "--root-path", "/gascap", "--proxy", "127.0.0.2") as (inside, _),
        nginx_before(inside, tmp_path) as (outside, trusted),
        httpx2.Client(base_url=outside, verify=trusted, trust_env=False, timeout=60) as client,
    ):
        assert client.get("/ready").status_code == 200 and client.get("/metrics").status_code == 404
        assert client.get("/openapi.json").json()["servers"] == [{"url": "/gascap"}]
        assert all(
            client.get(each[7:]).is_success for each in re.findall(r"/gascap/[\w./-]+", client.get("/docs").text)
        )

        analyst = Browsing(client, "/gascap")
        cookie = analyst.sign_in(keys["analyst"]).headers["set-cookie"]
        assert "Secure" in cookie and "Path=/gascap" in cookie
        review = analyst.do("settle", [EXAMPLE / "bookings.csv"], month="2019-04")
        assert "Run 1 posted" in analyst.confirm(review).text
        for page in (review, analyst.get("/months"), analyst.get("/entries/1"), analyst.get("/nowhere")):
            assert not re.search(r'(href|action)="/(?!gascap/)', page.text)

        answers = [client.get("/v1/statements", headers=bearer(keys["platform"])) for _ in range(20)]
        assert len({each.text for each in answers}) == 1 and "3739287.60" in answers[0].text
        metrics = httpx2.get(f"{inside}/metrics", trust_env=False).text
        assert re.search(
            r'operation="read_statement",status="200"} (19|20)\.0', metrics
        )  # the last may still be ending
    logged = {line.get("request_id"): line for line in map(json.loads, log.read_text().splitlines())}
    last = logged[answers[-1].headers["x-request-id"]]
    assert (last["caller"], last["client"], len(last["request_id"])) == ("platform", "127.0.0.1", 32)
