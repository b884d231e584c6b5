"""The console: its guards over HTTP, and a person's way through it in a browser."""

import re
import time
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.helpers import czech
from tests.support.serving import serving

LEDGER_PAGES = ("/auctions", "/auctions/waidhaus-2019-04", "/statements", "/entries/1", "/runs")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def token(client):
    return re.search(r'name="token" value="(.+?)"', client.get("/sign-in").text)[1]


def sign_in(client, key, **fields):
    return client.post("/sign-in", data={"key": key, "token": token(client), **fields})


def test_ledger_pages_need_a_sign_in_that_lasts_only_while_its_key_does(client, keys, filled, gascap, monkeypatch):
    def statuses():
        return {client.get(path).status_code for path in LEDGER_PAGES}

    assert statuses() == {303} and client.get("/").status_code == 200
    assert sign_in(client, "gascap_guess").status_code == 401
    signed = sign_in(client, keys["auditor"], next="//example.org")
    assert signed.headers["location"] == "/statements" and keys["auditor"] not in signed.headers["set-cookie"]
    assert statuses() == {200}
    with monkeypatch.context() as later:
        later.setattr("settlement.services.keys.time", SimpleNamespace(time=lambda: time.time() + 8 * 3600 + 1))
        assert statuses() == {303}
    gascap("keys", "revoke", "auditor")
    assert statuses() == {303}
    for forged in ("x", f"{b'platform'.hex()}.9999999999.{'0' * 64}", "00.9999999999.0"):
        assert client.get("/runs", headers={"cookie": f"gascap_session={forged}"}).status_code == 303


def test_a_shipper_sees_its_own(client, keys, filled):
    sign_in(client, keys["shipper"])
    assert all("beta" not in client.get(path).raise_for_status().text for path in LEDGER_PAGES[:-1])
    assert [client.get(path).status_code for path in ("/runs", "/statements?shipper=beta", "/entries/3")] == [
        403,
        403,
        404,
    ]
    assert client.post("/runs", data={"token": token(client)}).status_code == 403


@pytest.mark.parametrize("path", ["/sign-in", "/sign-out", "/runs"])
def test_a_forged_form_is_refused(client, keys, path):
    sign_in(client, keys["auditor"])
    form = {"key": keys["auditor"], "token": token(client)}
    assert client.post(path, data=form | {"token": "guess"}).status_code == 403
    assert client.post(path, data=form, headers={"sec-fetch-site": "cross-site"}).status_code == 403
    assert client.post(path, data=form).status_code in (200, 303)


def test_an_empty_ledger_says_how_to_fill_it(client, keys):
    sign_in(client, keys["auditor"])
    assert all("gascap settle" in client.get(path).text for path in ("/auctions", "/statements", "/runs"))


def test_users_text_stays_text(client, keys, gascap, folder):
    name = '"><script>alert(1)</script>'
    gascap("settle", folder(bookings=[czech(shipper=name, booking=name)]), "--month", "2019-04", "--source", name)
    sign_in(client, keys["auditor"])
    for path in ("/statements", "/entries/1", "/runs", f"/?place=a/b&start={name}", f"/sign-in?next={name}"):
        page = client.get(path).text
        assert "<script" not in page and "&lt;script&gt;" in page


def test_a_person_in_a_browser(chromium, url, keys, filled, tmp_path):
    with serving(url, tmp_path / "log") as (address, _), sync_playwright() as browsers:
        page = browsers.chromium.launch(executable_path=chromium, args=QUIET).new_page(base_url=address)
        requested, complaints = [], []
        page.on("request", lambda request: requested.append(request.url))
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))

        page.goto("/")
        page.get_by_label("Operator and point").select_option("eustream/lanzhot")
        page.get_by_label("Direction").select_option("entry")
        page.get_by_role("button", name="Quote").click()
        expect(page.locator("dd").first).to_contain_text("21.25")
        expect(page.locator(".steps")).to_contain_text("ÚRSO 0021/2017/P, point 3.15")
        expect(page.locator("path.series")).to_have_count(4)

        page.get_by_role("link", name="Auctions").click()
        page.get_by_label("Key").fill(keys["auditor"])
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("link", name="waidhaus-2019-04").click()
        expect(page.locator("svg")).to_contain_text(re.compile("offer.*clears.*undersell", re.S))

        page.get_by_role("link", name="Statements").click()
        page.get_by_role("row").filter(has_text="corrected").get_by_role("link").click()
        expect(page.locator(".steps")).to_contain_text("Posted before")
        expect(page.locator("tbody tr")).to_have_count(2)

        page.get_by_role("link", name="Runs").click()
        page.get_by_role("button", name="Replay all").click()
        expect(page.get_by_role("status")).to_contain_text("Identical: 8 runs")

        page.set_viewport_size({"width": 375, "height": 700})
        for path in ("/", *LEDGER_PAGES):
            page.goto(path)
            assert page.locator("html").evaluate("page => page.scrollWidth") <= 375, path

        page.goto("/docs")
        expect(page.get_by_text("/v1/reserve-prices").first).to_be_visible()
    assert not complaints and all(each.startswith((address, "data:")) for each in requested)
