"""Tariff files: where they are, and the decision that each holds."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from auction import limits
from auction.errors import Findings, InputError
from auction.tables.encodings import decode
from auction.tables.files import File, PathLike, visible
from auction.tables.validation import validated
from auction.tariffs.methods import METHODS, SCHEMAS
from auction.tariffs.schema.common import Decision

Content = dict[str, Any]  # as tomllib gives it


@dataclass(frozen=True, eq=False)
class TariffFile:
    """Validated when its decision is first asked for, so that one quote does not pay for every operator."""

    name: str
    text: str
    content: Content

    @cached_property
    def decision(self) -> Decision:
        try:
            method = METHODS(str(self.content.get("method", "")))
        except InputError as error:
            raise error.at(file=self.name, column="method") from None
        try:
            return validated(SCHEMAS[method], self.content | {"method": method})
        except InputError as error:
            raise error.at(file=self.name) from None

    def members(self) -> list["TariffFile"]:
        """Itself, or a decision for each of its `operators`, whose own keys join the ones that they share."""
        if "operators" not in self.content:
            return [self]
        shared = {key: value for key, value in self.content.items() if key != "operators"}
        operators, suffix = self.content["operators"], str(shared.get("id", "")).rpartition("-")[2]
        if not (
            isinstance(operators, dict) and operators and all(isinstance(each, dict) for each in operators.values())
        ):
            raise InputError(
                "needs a table for each operator", "Write [operators.NAME]", file=self.name, column="operators"
            )
        return [
            TariffFile(self.name, self.text, _joined(shared, own) | {"id": f"{name}-{suffix}", "operator": name})
            for name, own in operators.items()
        ]

    def checked_id(self) -> str:
        """Once all of it is known to be valid."""
        ids = [each.decision.id for each in self.members()]
        return str(self.content.get("id") or ids[0])


def _joined(shared: Content, own: Content) -> Content:
    found = shared | own
    for key in shared.keys() & own.keys():
        if isinstance(shared[key], list) and isinstance(own[key], list):
            found[key] = shared[key] + own[key]
        elif isinstance(shared[key], dict) and isinstance(own[key], dict):
            found[key] = shared[key] | own[key]
    return found


@lru_cache(maxsize=64)
def parse(file: File) -> TariffFile:
    text = decode(file, Findings())
    try:
        return TariffFile(
            file.name, text, tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"), parse_float=Decimal)
        )
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise InputError(f"not valid TOML: {error}", "Compare it with `gascap tariffs show`", file=file.name) from None


def figures(content: object, path: str = "") -> Iterator[tuple[str, object]]:
    """Every value in a file, under its dotted key."""
    if isinstance(content, dict | list):
        for key, child in content.items() if isinstance(content, dict) else enumerate(content, 1):
            yield from figures(child, f"{path}.{key}" if path else str(key))
    else:
        yield path, content


def shipped_files() -> list[File]:
    return [File.read(path, name=path.name) for path in sorted((Path(__file__).parent / "decisions").glob("*.toml"))]


def files_at(place: PathLike) -> list[File]:
    """One tariff file, or all of a folder's."""
    paths = [Path(place)]
    if paths[0].is_dir():
        paths = [path for path in visible(paths[0]) if path.suffix.lower() != ".md"]
        for path in paths:
            if path.suffix.lower() != ".toml":
                raise InputError("not a tariff file", "Name it NAME.toml, or move it out", file=str(path))
    return [File.read(path, most=limits.SMALL_FILE_BYTES) for path in paths]
