"""The OpenAPI document, with a meaning and an example for every field and parameter.

Meanings stand in `meanings.toml`. An answer's examples stand in `examples.json`, and are answers that gascap gave.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fastapi import FastAPI

from auction.api.problems import Problem
from auction.tables.meanings import Meanings

Schema = dict[str, Any]
_BLANK: tuple[object, ...] = (None, "", [], {})


def install(app: FastAPI, folders: Sequence[Path], *more_meanings: Path) -> None:
    generate = app.openapi

    def openapi() -> Schema:
        if not app.openapi_schema:
            meanings = Meanings(*more_meanings, *(folder / "meanings.toml" for folder in folders))
            answers = [json.loads((folder / "examples.json").read_text(encoding="utf-8")) for folder in folders]
            _describe(generate(), meanings, {name: each for own in answers for name, each in own.items()})
        return generate()

    app.openapi = openapi  # type: ignore[method-assign]


def _describe(document: Schema, meanings: Meanings, answers: dict[str, Schema]) -> None:
    problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
    models = document["components"]["schemas"]
    models |= problem.pop("$defs") | {"Problem": problem}
    for name, model in sorted(models.items(), key=lambda each: "$ref" in json.dumps(each[1])):  # the inner ones first
        section = "Page" if name.startswith("Page_") else name.removeprefix("Stored")
        if about := model.get("description") or meanings.about(section):
            model["description"] = about
        if name in answers:
            model.setdefault("examples", [answers[name]])
        whole: Schema = next(iter(model.get("examples", ())), {})
        for field, schema in model.get("properties", {}).items():
            meaning = meanings.of(field, section)
            example = meaning.example if whole.get(field) in _BLANK else whole[field]
            _annotate(
                schema, meaning.text, _fitted(_nested(schema, models, answers) if example is None else example, schema)
            )
    for operation in (each for methods in document["paths"].values() for each in methods.values()):
        for parameter in operation.get("parameters", ()):
            meaning = meanings.of(parameter["name"], operation["operationId"], "parameters")
            parameter["description"] = parameter.get("description") or meaning.text
            if (example := parameter.get("example", meaning.example)) is not None:
                parameter["schema"]["examples"] = [example := _fitted(example, parameter["schema"])]
                if parameter["required"]:  # the page fills a form with these, and an idle filter would empty the answer
                    parameter["example"] = example


def _annotate(schema: Schema, text: str, example: object) -> None:
    schema["description"] = schema.get("description") or text
    if example is not None:
        schema["examples"] = [example]


def _kinds(schema: Schema) -> list[Schema]:
    return list(schema.get("anyOf", [schema]))


def _nested(schema: Schema, models: Schema, answers: dict[str, Schema]) -> object:
    """Of a field that holds other models, from theirs."""
    for kind in _kinds(schema):
        if name := kind.get("$ref", "").rpartition("/")[2]:
            own = {
                field: each["examples"][0] for field, each in models[name]["properties"].items() if "examples" in each
            }
            return answers.get(name) or next(iter(models[name].get("examples", ())), own)
        if (inner := kind.get("items")) and (example := _nested(inner, models, answers)):
            return [example]
    return None


def _fitted(example: object, schema: Schema) -> object:
    """A recorded row has as text what its request has as a number or a flag."""
    only_text = {kind.get("type") for kind in _kinds(schema)} <= {"string", "null"}
    return json.dumps(example) if only_text and isinstance(example, int) else example
