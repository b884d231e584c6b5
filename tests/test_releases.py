"""A program that was written against a release keeps working: today's version offers all that each one did."""

import json
from importlib.metadata import entry_points

import pytest
from fastapi.testclient import TestClient

from tests.settlement.conftest import served
from tests.support import surface
from tests.support.helpers import FIXTURES

RELEASES = {path.stem: json.loads(path.read_text()) for path in (FIXTURES / "releases").glob("*.json")}
each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


def breaks(then, now, path=""):
    """More may be offered and less may be required. Anything else is a break."""
    if isinstance(then, dict) and isinstance(now, dict):
        added = [name for name in now.keys() - then.keys() if "." not in name or name.rpartition(".")[0] in then]
        found = [f"{path}/{name} is new and required" for name in added if _required(now[name])]
        for name in then:
            found += breaks(then[name], now[name], f"{path}/{name}") if name in now else [f"{path}/{name} is gone"]
        return found
    if isinstance(then, list) and isinstance(now, list) and _as_long(then, now, path):
        return [each for n, pair in enumerate(zip(then, now, strict=False)) for each in breaks(*pair, f"{path}/{n}")]
    relaxed = path.endswith("/required") and not now
    return [] if then == now or relaxed else [f"{path} was {then}, and is {now}"]


def _as_long(then, now, path):
    """Further decisions may be listed after the earlier ones."""
    return len(then) <= len(now) if path.startswith("/tariffs list") else len(then) == len(now)


def _required(parameter):
    return isinstance(parameter, dict) and parameter.get("required") is True


def test_a_break_is_told_from_an_addition():
    then = {"--month": {"required": True}, "--run": {"required": False}}
    assert not breaks(then, {"--month": {"required": False}, "--run": {"required": False}, "--yes": {}})
    assert len(breaks(then, {"--run": {"required": True}, "--why": {"required": True}})) == 3


@each_release
def test_flags(release):
    assert not breaks(release["flags"], surface.flags())


@each_release
def test_routes_and_their_fields(release):
    document = TestClient(served("sqlite://")).get("/openapi.json").json()
    on_the_wire = {
        route: {part: each[part] for part in ("takes", "answers")} for route, each in release["routes"].items()
    }
    assert not breaks(on_the_wire, surface.routes(document))  # no request or answer carries an operation's id


@each_release
def test_python_names_and_their_arguments(release):
    assert not breaks(release["python"], surface.python_names())


@each_release
def test_the_json_and_csv_of_commands(release):
    assert not breaks(_by_last_steps(release["results"]), _by_last_steps(surface.results()))


def _by_last_steps(results):
    """A derivation may gain and lose steps. It keeps its fields and its result."""
    found = dict(results)
    for command, printed in results.items():
        if command.startswith("explain") and command.endswith("json"):
            found[command] = [line | {"steps": line["steps"][-1:]} for line in printed]
        elif command.startswith("explain"):
            found[command] = printed | {"rows": [r | {"step": ""} for r in printed["rows"] if r["label"] == "Amount"]}
    return found


def test_the_entry_points_keep_their_paths():
    from auction.api import app

    (command,) = entry_points(group="console_scripts", name="gascap")
    assert (command.value, callable(command.load()), app.title) == ("settlement.cli:main", True, "gascap")
