"""The examples of the OpenAPI page, taken from real answers. Run it to write them again."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi.testclient import TestClient

from auction import api as stateless
from settlement.api.plans import CostRequest, PlanRequest
from tests.settlement.conftest import bearer, make_keys, served
from tests.support.helpers import EXAMPLE, ROOT, shipped

FILES = [ROOT / package / "api" / "examples.json" for package in ("auction", "settlement")]
AUCTION = json.loads((EXAMPLE / "auction.json").read_text())
PLACE = AUCTION["sides"][0]
APRIL = {"month": "2019-04"}
_ITEMS_SHOWN = 2


def _uploading(*names):
    return [("files", (name, (EXAMPLE / name).read_bytes())) for name in names]


def _walk(ask):
    product = {"product": "month", "start": "2019-04-01"}
    ask("get", "/v1/reserve-prices", params=PLACE | product | {"capacity": "57000", "explain": "true"})
    sides = [
        {"operator": "eustream", "point": "lanzhot", "direction": "entry"},
        {"operator": "other", "reserve_price": "0.12"},
    ]
    ask("post", "/v1/bundles", json=product | {"sides": sides, "explain": True})
    ask("get", "/v1/calendar", params=PLACE | {"from": "2019-03-18", "to": "2019-03-18", "product": "month"})
    ask("get", "/v1/tariffs", params={"operator": "net4gas"})
    ask("get", "/v1/points", params={"operator": "net4gas"})
    ask("get", "/v1/reserve-prices", params=PLACE | product | {"point": "waidhous"}, status=422)
    ask("get", "/health")
    ask("post", "/v1/costs", json=CostRequest.model_json_schema()["examples"][0])
    ask("post", "/v1/plans", json=PlanRequest.model_json_schema()["examples"][0])

    ask("post", "/v1/auctions", json=AUCTION | {"rounds": []})
    for number, bids in enumerate(AUCTION["rounds"], 1):
        ask("post", "/v1/auctions/{id}/rounds", id=AUCTION["id"], json={"round": number, "bids": bids})
    ask("get", "/v1/auctions")
    ask("put", "/v1/credit", json={"shipper": "beta", "currency": "CZK", "limit": "25000000"})
    ask("get", "/v1/credit")

    files = _uploading("bookings.csv", "flows.csv", "indices.csv", "interruptions.csv")
    ask("post", "/v1/uploads/runs", params=APRIL | {"id": "april-files"}, files=files)
    ask("post", "/v1/uploads/parties", files=_uploading("parties.csv"))
    number = ask("post", "/v1/invoices", json=APRIL | {"issued": "2019-05-06", "operator": "net4gas"})["new"][0]
    less = (EXAMPLE / "bookings.csv").read_text().replace("12000,", "11900,").encode()
    files[0] = ("files", ("bookings.csv", less))
    ask("post", "/v1/uploads/previews", params=APRIL, files=files)
    run = ask("post", "/v1/uploads/runs", params=APRIL | {"id": "april-again"}, files=files)["run"]
    ask("post", "/v1/runs/{run}/undo", run=run, json={"preview": True})
    ask("get", "/v1/runs/{run}/files", run=run)
    ask("get", "/v1/differences", params={"first": int(run) - 1, "second": run})
    for path in ("/v1/statements", "/v1/ledger", "/v1/runs", "/v1/months", "/v1/invoices", "/v1/readings"):
        ask("get", path, params=APRIL)
    west = ask("get", "/v1/ledger", params={"booking": "west"})["items"][-1]["entry"]
    for entry in (1, west):
        ask("get", "/v1/ledger/{entry}", entry=entry)
    ask("get", "/v1/invoices/{number}", number=number)
    ask("get", "/v1/search", params={"text": "17,761,616.10"})
    ask("get", "/v1/replay")
    theirs = "month,shipper,operator,charge,booking,amount\n2019-04,beta,net4gas,capacity,west,3739287.60\n"
    ask("post", "/v1/uploads/invoice-audits", files=[("files", ("theirs.csv", theirs))])
    ask("post", "/v1/tariffs", json={"toml": shipped("net4gas-2019", "2991.43", "3000")})
    ask("get", "/v1/replay/changes")


def _instances(value, schema, models):
    """Each object in an answer, with the name of its model."""
    if isinstance(value, dict) and (name := schema.get("$ref", "").rpartition("/")[2]):
        yield name, value
        for field, inner in models[name]["properties"].items():
            yield from _instances(value.get(field), inner, models)
    for kind in schema.get("anyOf", ()):
        yield from _instances(value, kind, models)
    for inner, items in (("items", value), ("additionalProperties", isinstance(value, dict) and [*value.values()])):
        if isinstance(schema.get(inner), dict) and isinstance(items, list):
            for item in items:
                yield from _instances(item, schema[inner], models)


def _shortened(value):
    if isinstance(value, dict):
        return {name: _shortened(each) for name, each in value.items()}
    return list(map(_shortened, value[:_ITEMS_SHOWN])) if isinstance(value, list) else value


def _filled(instance):
    return sum(value not in (None, "", [], {}) for value in instance.values())


def answers():
    """For each of FILES, each model's fullest instance."""
    found = {}
    with TemporaryDirectory() as folder:
        url = f"sqlite:///{Path(folder, 'ledger.db')}"
        with TestClient(served(url), headers=bearer(make_keys(url)["platform"])) as client:
            document = client.get("/openapi.json").json()

            def ask(method, path, *, params=None, json=None, files=None, status=None, **segments):
                answer = client.request(method, path.format(**segments), params=params, json=json, files=files)
                assert answer.status_code == status if status else answer.is_success, answer.text
                (content,) = document["paths"][path][method]["responses"][str(answer.status_code)]["content"].values()
                for name, each in _instances(answer.json(), content["schema"], document["components"]["schemas"]):
                    found[name] = max(found.get(name, each), each, key=_filled)
                return answer.json()

            _walk(ask)
    own = stateless.app.openapi()["components"]["schemas"]
    return [{name: _shortened(found[name]) for name in sorted(found) if (name in own) == its} for its in (True, False)]


if __name__ == "__main__":
    for path, examples in zip(FILES, answers(), strict=True):
        lines = (f"{json.dumps(name)}: {json.dumps(each, ensure_ascii=False)}" for name, each in examples.items())
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
