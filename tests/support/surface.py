"""What a version offers to programs: its flags, routes, OpenAPI fields, Python names and printed results.

Run in an empty folder, with a release on the path, it prints that release's file for `fixtures/releases/`.
"""

import contextlib
import csv
import inspect
import io
import json
import os
from pathlib import Path

import httpx2
import typer.main

import auction
import settlement
from settlement import cli
from tests.support.serving import serving

APRIL = "--month 2019-04"
COMMANDS = (
    "price eustream lanzhot entry month 2019-04-01 --capacity 50000",
    "price net4gas waidhaus-vip exit within_day 2019-04-09 --hours 6 --explain",
    "price eustream baumgarten exit month 2019-04-01 --bundle other=0.12,0.01,0.002",
    "calendar net4gas tru exit --from 2019-03-18 --to 2019-03-18 --product month",
    "tariffs list",
    "tariffs check",
    "auction run april/auction.json --dry-run",
    f"settle april {APRIL} --dry-run",
    "auction run april/auction.json",
    "auction show waidhaus-2019-04",
    f"settle april {APRIL} --preview",
    f"settle april {APRIL}",
    "ledger --shipper beta",
    "explain --entry 1",
    f"explain april {APRIL} --booking west",
    f"invoice {APRIL} --parties april/parties.csv --issued 2019-05-06",
    "runs",
    "replay",
    "export 7 april.zip",
    "keys create auditor --role auditor",
    "keys list",
)
VARYING = {"recorded_at", "created_at", "asked_by", "engine", "hash", "head", "key", "reading", "derivation", "cause"}


def flags(command=None, path="gascap"):
    command = command or typer.main.get_command(cli.app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    own = {name: {"required": each.required, "flag": each.is_flag} for each in options for name in each.opts}
    found = {path: own | {f"argument {n}": {"required": each.required} for n, each in enumerate(arguments, 1)}}
    for name, child in getattr(command, "commands", {}).items():
        found |= flags(child, f"{path} {name}")
    return found


def _fields(schema, document, path=""):
    """Every field under a schema by its dotted path, whatever its models are called."""
    if "$ref" in schema:
        return _fields(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document, path)
    found = {}
    for name, child in schema.get("properties", {}).items():
        found[path + name] = {"required": name in schema.get("required", ())}
        found |= _fields(child, document, f"{path}{name}.")
    for child in (schema.get("items"), schema.get("additionalProperties"), *schema.get("anyOf", ())):
        found |= _fields(child, document, path) if isinstance(child, dict) else {}
    return found


def routes(document):
    def body(part):
        return _fields(part.get("content", {}).get("application/json", {}).get("schema", {}), document)

    found = {}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            takes = {
                each["name"]: {"required": each.get("required", False)} for each in operation.get("parameters", ())
            }
            answers = {status: dict.fromkeys(body(answer), True) for status, answer in operation["responses"].items()}
            takes |= body(operation.get("requestBody", {}))
            found[f"{method.upper()} {path}"] = {"id": operation["operationId"], "takes": takes, "answers": answers}
    return found


def _parameters(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        each.name: {
            "required": each.default is each.empty and each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL),
            "position": None if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else position,
        }
        for position, each in enumerate(parameters)
    }


def python_names():
    found = {}
    for package in (auction, settlement):
        for name in package.__all__:
            path, value = f"{package.__name__}.{name}", getattr(package, name)
            found[path] = _parameters(value)
            for member, own in inspect.getmembers(value) if inspect.isclass(value) else ():
                if not member.startswith("_") and not hasattr(ValueError, member):
                    found[f"{path}.{member}"] = _parameters(own) if inspect.isfunction(own) else {}
    return found


def _steady(value):
    if isinstance(value, dict):
        return {name: None if name in VARYING else _steady(each) for name, each in value.items()}
    return list(map(_steady, value)) if isinstance(value, list) else value


def _printed(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        cli.main(command.split())
    return out.getvalue()


def results():
    """Each format in a folder of its own. A CSV's header is its columns by position."""
    found = {}
    for form in ("json", "csv"):
        Path(form).mkdir()
        with contextlib.chdir(form):
            _printed("example april")
            for command in (f"{each} --format {form}" for each in COMMANDS):
                text = _printed(command)
                rows = csv.DictReader(io.StringIO(text))
                table = {"header": dict(zip(map(str, range(99)), rows.fieldnames, strict=False))}
                found[command] = _steady(json.loads(text) if form == "json" else table | {"rows": list(rows)})
    return found


if __name__ == "__main__":
    os.environ.pop("GASCAP_DB", None)
    with serving("sqlite:///served.db", Path("served.log")) as (address, _):
        document = httpx2.get(f"{address}/openapi.json", trust_env=False).json()
    parts = {"flags": flags(), "routes": routes(document), "python": python_names(), "results": results()}
    blocks = (",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items()) for part in parts.values())
    print("{" + ",\n".join(f'"{name}": {{\n{block}\n}}' for name, block in zip(parts, blocks, strict=True)) + "}")
