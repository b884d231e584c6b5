"""A run and a record as the ledger holds them, and the hashes that chain them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

import auction
from auction.version import VERSION
from settlement.errors import Altered
from settlement.ledger.files import files_in, sha256
from settlement.ledger.manifests import Manifest, StoredFile

GENESIS = "0" * 64

Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class StoredRun:
    id: int
    kind: str
    subject: str
    months: str
    recorded_at: str
    asked_by: str
    engine: str
    manifest: str
    first_entry: int
    entries: int
    entries_hash: str
    records_hash: str
    previous: str
    hash: str = ""

    def own_hash(self) -> str:
        return _hash({name: value for name, value in vars(self).items() if name != "hash"})

    def read(self, kind: type[Model]) -> Model:
        try:
            return kind.model_validate(json.loads(self.manifest))
        except (ValueError, TypeError):
            raise Altered(f"run {self.id} has no readable manifest", "`gascap replay` checks the ledger") from None

    def files(self) -> list[StoredFile]:
        self.read(Manifest)
        return list(files_in(json.loads(self.manifest)))

    @property
    def revision(self) -> int:
        return self.read(Manifest).revision


@dataclass(frozen=True)
class Record:
    """Something that a run leaves for later ones. `run` and `position` are given when it is stored."""

    kind: str
    key: str
    content: str = "{}"
    contract: str = ""
    first_day: str = ""
    last_day: str = ""
    run: int = 0
    position: int = 0

    def read(self, kind: type[Model]) -> Model:
        return kind.model_validate(json.loads(self.content))

    def row(self) -> dict[str, str]:
        """Of a record that holds a row of an input table."""
        row: dict[str, str] = json.loads(self.content)
        return row


def canonical(value: object) -> str:
    plain = value.model_dump(mode="json", exclude_unset=True) if isinstance(value, BaseModel) else value
    return json.dumps(plain, sort_keys=True, separators=(",", ":"))


def records_hash(records: Iterable[Record]) -> str:
    return _hash(list(map(vars, records)))


def _hash(columns: object) -> str:
    return sha256(json.dumps(columns, sort_keys=True, default=repr))


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@cache
def engine_version() -> str:
    """The release and a digest of its code, so that replay can tell whether the same engine is recomputing."""
    roots = (Path(auction.__file__).parent, Path(__file__).parent.parent)
    code = b"".join(path.read_bytes() for root in roots for path in sorted(root.rglob("*.py")))
    return f"{VERSION}+{sha256(code)[:12]}"
