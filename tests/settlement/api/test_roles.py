"""Every route with every role, and what a shipper's key can see."""

import re

from tests.settlement.api.test_api import AUCTION, refused
from tests.settlement.conftest import bearer

OPEN = r"(get|post) /(ping|health|ready|metrics|v1/(reserve-prices|bundles|calendar|points))|get /v1/tariffs.*"
OWN_ROWS = "bookings|curtailments|flows|agreements|imbalances|limitations|services|payments"
SHIPPERS = rf"get /v1/(auctions|ledger|statements|search|invoices|credit|edigas|{OWN_ROWS})(/.*)?"


def allowed(route):
    if re.fullmatch(SHIPPERS, route) or route.endswith(("/plans", "/costs")):
        return {"platform", "analyst", "auditor", "shipper"}
    if route.startswith("get") or route.endswith(("invoice-audits", "conversions")):
        return {"platform", "analyst", "auditor"}
    return {"platform"} if "/auctions" in route else {"platform", "analyst"}


def test_every_route_with_every_role_and_with_none(client, keys, filled, gascap):
    revoked = gascap("keys", "create", "old", "--role", "platform", "--format", "json").json[0]["key"]
    gascap("keys", "revoke", "old")
    client.headers.pop("authorization")
    paths = client.get("/openapi.json").json()["paths"]
    routes = [(method, path) for path, methods in paths.items() for method in methods]
    assert len(routes) > 100
    for method, path in routes:
        address, route = re.sub("{.+?}", "1", path), f"{method} {path}"
        for role, key in (keys | {"none": None, "unknown": "gascap_guess", "revoked": revoked}).items():
            status = client.request(method, address, headers=bearer(key)).status_code
            status = 401 if status == 429 and role in ("unknown", "revoked") else status  # they fail too often
            expected = None if re.fullmatch(OPEN, route) or role in allowed(route) else 403 if role in keys else 401
            assert (status if status in (401, 403, 429) or status >= 500 else None) == expected, (route, role)


def test_a_shipper_sees_nothing_of_another(client, keys, invoiced):
    client.put("/v1/credit", json={"shipper": "beta", "currency": "CZK", "limit": "42000"}).raise_for_status()
    client.headers.update(bearer(keys["shipper"]))
    lists = ("ledger", "ledger?run=6", "statements", "bookings", "flows", "auctions", "invoices", "credit")
    searches = ("search?text=a", "search?text=CZ-", "search?text=13087506.60")
    for path in (*lists, *searches, f"auctions/{AUCTION['id']}", "ledger/1", "invoices/CZ-000001"):
        text = client.get(f"/v1/{path}").raise_for_status().text
        assert "beta" not in text and "42000" not in text, path
    assert client.get(f"/v1/auctions/{AUCTION['id']}").json()["allocations"] == {"alpha": "57000"}
    for path in ("ledger", "statements", "invoices", "credit", "bookings"):
        refused(client.get(f"/v1/{path}?shipper=beta"), 403)
    for path in ("ledger/3", "invoices/CZ-000002", "invoices/CZ-000002/xml", f"bookings/{AUCTION['id']}:beta:net4gas"):
        refused(client.get(f"/v1/{path}"), 404)
