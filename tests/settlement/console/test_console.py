"""The console's guards: signing in, roles, forged forms, and users' text."""

import re
import time
from types import SimpleNamespace

import pytest

from settlement.console.actions import ACTIONS
from settlement.console.pages import auctions, invoices, ledger, months, prices, runs, signing_in, standing_data, work
from tests.settlement.console.conftest import sheet_of, text_of
from tests.support.helpers import EXAMPLE, as_csv, czech, sale

MODULES = (auctions, invoices, ledger, months, prices, runs, signing_in, standing_data, work)
PAGES = sorted(route.path for module in MODULES for route in module.routes.routes if "GET" in route.methods)
OPEN = ("/", "/calendar", "/tariffs", "/tariffs/{tariff}", "/sign-in")
SHIPPERS = (
    "/auctions",
    "/statements",
    "/entries",
    "/invoices",
    "/invoice-files",
    "/search",
    "/credit",
    "/jobs",
    "/edigas",
    "/plan",
)
LEDGER_PAGES = ("/auctions", "/auctions/waidhaus-2019-04", "/statements", "/entries/1", "/runs")


def test_ledger_pages_need_a_sign_in_that_lasts_only_while_its_key_does(visitor, keys, filled, gascap, monkeypatch):
    def statuses():
        return {visitor.get(path).status_code for path in LEDGER_PAGES}

    assert statuses() == {303} and visitor.sign_in("gascap_guess").status_code == 401
    for elsewhere in ("//example.org", "/\\example.org", "https://example.org"):
        signed = visitor.sign_in(keys["auditor"], next=elsewhere)
        assert signed.headers["location"] == "/months" and keys["auditor"] not in signed.headers["set-cookie"]
    assert statuses() == {200}
    with monkeypatch.context() as later:
        later.setattr("settlement.services.keys.time", SimpleNamespace(time=lambda: time.time() + 8 * 3600 + 1))
        assert statuses() == {303}
    visitor.post("/sign-out")
    assert statuses() == {303}
    visitor.sign_in(keys["auditor"])
    gascap("keys", "revoke", "auditor")
    assert statuses() == {303}
    for forged in ("x", f"{b'platform'.hex()}.9999999999.{'0' * 64}", "00.9999999999.0"):
        assert visitor.get("/runs", headers={"cookie": f"gascap_session={forged}"}).status_code == 303
    assert [visitor.sign_in("gascap_guess").status_code for _ in range(30)][-2:] == [401, 429]


@pytest.mark.parametrize("role", [None, "shipper", "auditor", "analyst", "platform"])
def test_every_page_and_form_with_every_role(visitor, keys, role):
    def outcome(answer):
        assert answer.status_code < 500 and "json" not in answer.headers.get("content-type", "")
        return "signs in" if "/sign-in" in answer.headers.get("location", "") else answer.status_code != 403

    if role:
        visitor.sign_in(keys[role])
    assert len(PAGES) > 30
    for path in PAGES:
        may = role != "shipper" or path.startswith(SHIPPERS)
        may = role in ("analyst", "platform") if path == "/settle" else may
        assert outcome(visitor.get(re.sub("{.+?}", "1", path))) == (path in OPEN or (may if role else "signs in")), path
    for name in ACTIONS:
        roles = [
            "platform",
            *["analyst"] * ("auction" not in name),
            *["auditor"] * (name in ("replay", "compare", "audit", "plan")),
            *["shipper"] * (name == "plan"),
        ]
        assert outcome(visitor.post(f"/do/{name}")) == (role in roles if role else "signs in"), name


def test_a_shipper_sees_its_own(visitor, keys, invoiced):
    assert visitor.sign_in(keys["shipper"]).headers["location"] == "/statements"
    others = ("/entries", "/invoices", "/invoices/CZ-000001", "/credit", "/search?text=a", "/search?text=CZ")
    for path in (*LEDGER_PAGES[:-1], *others):
        page = visitor.get(path).raise_for_status().text
        assert "beta" not in page and "42,000" not in page and "/runs" not in page, path
        for workbook in re.findall(r'class="save" href="(.+?)"', page):
            assert "beta" not in str(
                sheet_of(visitor.get(path.partition("?")[0] + workbook.replace("&amp;", "&")).content)
            )
    refused = {"/statements?shipper=beta": 403, "/entries/3": 404, "/invoices/CZ-000002/html": 404}
    assert {path: visitor.get(path).status_code for path in refused} == refused
    assert b"CZ-000002" not in visitor.get("/invoice-files?month=2019-04").raise_for_status().content


def test_a_forged_form_is_refused(analyst, keys):
    review = str(analyst.do("settle", [EXAMPLE / "bookings.csv"], month="2019-04").url.path)
    actions = (f"/do/{name}" for name in ACTIONS if "auction" not in name)
    for path in (*actions, f"{review}/confirm", f"{review}/again", "/runs", "/sign-in", "/sign-out"):
        form = {"key": keys["analyst"], "token": analyst.token}
        assert analyst.client.post(path, data=form | {"token": "guess"}).status_code == 403
        assert analyst.client.post(path, data=form, headers={"sec-fetch-site": "cross-site"}).status_code == 403
    assert "No run is recorded" in analyst.get("/runs").text
    assert "Identical" in analyst.follow(analyst.post("/runs")).text


def test_a_preview_is_its_owners_alone(analyst, keys):
    review = analyst.do("settle", [EXAMPLE / "bookings.csv"], month="2019-04").url.path
    analyst.sign_in(keys["platform"])
    assert analyst.get(review).status_code == analyst.post(f"{review}/confirm").status_code == 404


def test_an_empty_ledger_says_how_to_fill_it(analyst):
    for path in ("/months", "/auctions", "/statements", "/entries", "/invoices", "/readings", "/runs"):
        assert "upload a month's workbook" in text_of(analyst.get(path)), path


def test_an_unknown_address_gets_a_page(analyst):
    for path in ("/nowhere", "/entries/x", "/static/none.css", "/jobs/%2E%2E", "/sign-out"):
        assert "cannot be shown" in text_of(page := analyst.get(path)) and page.status_code in (404, 405)
    assert "no such filter" in text_of(analyst.get("/statements?shiper=beta"))


def test_users_text_stays_text(visitor, keys):
    name = '="><script>alert(1)</script>'
    visitor.sign_in(keys["platform"])
    rows = [("<script>.csv", as_csv([czech(shipper=name, booking=name)]))]
    parties = (
        (EXAMPLE / "parties.csv")
        .read_text()
        .replace("alpha,Example shipper Alpha", '"{0}","{0}"'.format(name.replace('"', '""')))
    )
    auction = [("a.json", repr(sale(name, {name: "5"})).replace('"', '\\"').replace("'", '"'))]
    pages = [visitor.do("settle", [("bookings.csv", as_csv([czech(point=name)]))], month="2019-04")]
    for action, files, fields in (
        ("settle", rows, {"month": "2019-04", "source": name, "mode": "add"}),
        ("auction", auction, {}),
        ("invoice", [("parties.csv", parties)], {"month": "2019-04", "reason": name}),
    ):
        pages += [review := visitor.do(action, files, **fields), visitor.confirm(review)]
    pages.append(visitor.do("limit", shipper=name, limit="9000000", currency="CZK", reason=name))
    paths = ["/statements", "/entries", "/entries/1", "/runs", "/runs/1", "/auctions", "/rows", "/credit", "/parties"]
    paths += ["/invoices", "/invoices/CZ-000001", "/invoices/CZ-000001/html", "/months/2019-04", "/search?text=script"]
    paths += ["/differences?first=1&second=2", f"/?place=a/b&start={name}", f"/sign-in?next={name}"]
    paths += [f"/statements?find={name}", f"/statements?{name[1:]}=1", f"/settle?month={name}"]
    paths += [re.search(r'"(/runs/1/tables/\w+)', visitor.get("/runs/1").text)[1]]
    paths += [re.search(r'"(/auctions/[^"]+)', visitor.get("/auctions").text)[1]]
    for page in (*pages, *map(visitor.get, paths)):
        assert "<script" not in page.text and "&lt;script&gt;" in page.text, page.url
    assert sheet_of(visitor.get("/entries?download=entries").content)[0]["booking"] == name
    assert b"<f>" not in visitor.get("/entries?download=entries").content
