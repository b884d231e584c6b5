"""Files under their hashes: described for a manifest and kept for storing, or fetched back by their description."""

import hashlib
from collections.abc import Callable, Iterator

from auction.pricing.rulebook import Layer
from auction.tables.files import File, Style
from settlement.ledger.manifests import StoredFile, StoredLayer, StoredSource
from settlement.model.sources import Source


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def files_in(value: object) -> Iterator[StoredFile]:
    """In the JSON of any manifest."""
    if isinstance(value, dict) and set(value) == set(StoredFile.model_fields) and isinstance(value["style"], dict):
        yield StoredFile.model_construct(**value)
    elif isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from files_in(child)


class Files:
    def __init__(self, fetch: Callable[[str], bytes]) -> None:
        self.contents: dict[str, bytes] = {}
        self._fetch = fetch

    def describe(self, file: File) -> StoredFile:
        self.contents[digest := sha256(file.content)] = file.content
        return StoredFile(name=file.name, sha256=digest, style={k: v for k, v in vars(file.style).items() if v})

    def describe_layer(self, layer: Layer) -> StoredLayer:
        tariffs, indices = (list(map(self.describe, files)) for files in (layer.tariffs, layer.indices))
        return StoredLayer(tariffs=tariffs, indices=indices, revising=layer.revising)

    def describe_source(self, source: Source) -> StoredSource:
        own, given = self.describe_layer(source.own), self.describe_layer(source.given)
        tables = list(map(self.describe, source.tables))
        return StoredSource(name=source.name, tables=tables, own=own, given=given, adds=source.adds)

    def file(self, stored: StoredFile) -> File:
        if stored.sha256 not in self.contents:
            self.contents[stored.sha256] = self._fetch(stored.sha256)
        return File(stored.name, self.contents[stored.sha256], Style(**stored.style))

    def layer(self, stored: StoredLayer) -> Layer:
        return Layer(tuple(map(self.file, stored.tariffs)), tuple(map(self.file, stored.indices)), stored.revising)

    def source(self, stored: StoredSource) -> Source:
        tables = tuple(map(self.file, stored.tables))
        return Source(stored.name, tables, self.layer(stored.own), self.layer(stored.given), stored.adds)
