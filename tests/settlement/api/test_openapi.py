"""The OpenAPI page alone is enough to build on."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import jsonschema_rs
import pytest
from fastapi.testclient import TestClient

from auction import api as stateless
from tests.conftest import absent
from tests.settlement.conftest import served
from tests.support import examples
from tests.support.helpers import ROOT, F, half_up
from tests.support.serving import serving


@pytest.fixture(scope="module", params=["whole", "stateless"])
def document(request):
    app = served("sqlite://") if request.param == "whole" else stateless.app
    return TestClient(app).get("/openapi.json").json()


def operations(document):
    return [each for methods in document["paths"].values() for each in methods.values()]


def test_the_page_needs_nothing_from_outside(client):
    assert "//" not in client.get("/docs").text


def test_every_field_and_parameter_has_a_description_and_an_example_of_its_type(document):
    described = {
        f"{name}.{field}": (schema.get("description"), schema)
        for name, model in document["components"]["schemas"].items()
        for field, schema in model["properties"].items()
    }
    for operation in operations(document):
        assert operation["description"]
        for each in operation.get("parameters", ()):
            described[f"{operation['operationId']} {each['name']}"] = each["description"], each["schema"]

    def fits(schema):
        validator = jsonschema_rs.Draft202012Validator(schema | {"components": document["components"]})
        return validator.is_valid(schema["examples"][0])

    assert [name for name, (text, schema) in described.items() if not text or "examples" not in schema] == []
    assert [name for name, (_, schema) in described.items() if not fits(schema)] == []


def test_operation_ids_are_distinct_names_for_functions(document):
    ids = [each["operationId"] for each in operations(document)]
    assert len(set(ids)) == len(ids) and all(re.fullmatch(r"[a-z]+(_[a-z]+){0,3}", each) for each in ids)


def test_the_examples_are_still_what_gascap_answers():
    def steady(value):
        return re.sub(r'"(recorded_at|engine|hash|head|sha256)": "[^"]*"', "", json.dumps(value, indent=1))

    for path, found in zip(examples.FILES, examples.answers(), strict=True):
        assert steady(json.loads(path.read_text())) == steady(found), "run python -m tests.support.examples"


def test_the_walk_with_a_generated_client(url, keys, tmp_path):
    tools = Path(sys.prefix, "generator", "bin")
    if not tools.is_dir():
        absent("The client generator of `make test`")
    environment = os.environ | {"PATH": str(tools), "PYTHONPATH": str(tmp_path), "no_proxy": "127.0.0.1"}

    def run(*command):
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert result.returncode == 0 and "Warning" not in result.stdout + result.stderr, result.stdout + result.stderr
        return result.stdout

    with serving(url, tmp_path / "log") as (address, _):
        run(tools / "openapi-python-client", "generate", "--url", f"{address}/openapi.json", "--meta", "none")
        printed = [run(tools / "python", ROOT / "docs" / "walk.py", address, keys["platform"]) for _ in range(2)]
    # ERO 1/2018: two large steps of 5% over the reserve price, and 0.003 of the gas price on each MWh.
    net = 42_000 * (F("311.6073") + 2 * F("15.5804")) + half_up(11_500 * F("0.003") * F("16.45") * F("25.63"))
    total = F(re.search(r"CZ-000001 bills (\S+) CZK", printed[0])[1])
    assert total == net + half_up(net * F("0.21")) and printed[1] == printed[0]
    assert b"<cbc:ID>CZ-000001</cbc:ID>" in (tmp_path / "CZ-000001.xml").read_bytes()
