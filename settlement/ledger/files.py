"""A run's files in its manifest: each as its name, its hash and the options that it was read with."""

import hashlib
import json
from collections.abc import Callable, Iterator
from typing import Any

from auction.pricing.rulebook import Layer
from auction.tables.files import File, Style
from settlement.inputs.sources import Source

Json = dict[str, Any]


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def files_in(value: Any) -> Iterator[Json]:
    if isinstance(value, dict) and set(value) == {"name", "sha256", "style"} and isinstance(value["style"], dict):
        yield value
    elif isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from files_in(child)


class Files:
    """Describes files for a manifest and keeps their content for storing, or fetches described ones back."""

    def __init__(self, fetch: Callable[[str], bytes]) -> None:
        self.contents: dict[str, bytes] = {}
        self._fetch = fetch

    def describe(self, file: File) -> Json:
        self.contents[digest := sha256(file.content)] = file.content
        return {"name": file.name, "sha256": digest, "style": {k: v for k, v in vars(file.style).items() if v}}

    def describe_layer(self, layer: Layer) -> Json:
        return {part: list(map(self.describe, files)) for part, files in vars(layer).items()}

    def describe_source(self, source: Source) -> Json:
        layers = {"own": self.describe_layer(source.own), "given": self.describe_layer(source.given)}
        return {"name": source.name, "tables": list(map(self.describe, source.tables)), **layers}

    def file(self, described: Json) -> File:
        if (digest := described["sha256"]) not in self.contents:
            self.contents[digest] = self._fetch(digest)
        return File(described["name"], self.contents[digest], Style(**described["style"]))

    def layer(self, described: Json) -> Layer:
        return Layer(**{part: tuple(map(self.file, files)) for part, files in described.items()})

    def source(self, described: Json) -> Source:
        tables = tuple(map(self.file, described["tables"]))
        return Source(described["name"], tables, self.layer(described["own"]), self.layer(described["given"]))


def layers_in(manifest: Json) -> list[Json]:
    """The tariff and index files that a run posted under, the shipped ones first."""
    if "posting_layers" in manifest:
        return list(manifest["posting_layers"])
    own = [source[layer] for source in manifest["sources"] for layer in ("own", "given")]
    return [manifest["shipped"], *own, manifest["given"]]
