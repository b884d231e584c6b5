"""The folder that documents are written to. A file there with other bytes is never overwritten."""

import os
from collections.abc import Sequence
from pathlib import Path

from auction.errors import Conflict, InputError
from auction.tables.files import File, write_whole
from settlement.documents.formats import DRAFT
from settlement.services.doubts.amounts import listed


def require_room(folder: Path, files: Sequence[File]) -> None:
    """Called before a number is used."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK | os.X_OK)):
        raise InputError("is not a folder that can be written to", "Name another with --out", file=str(folder))
    if taken := [file.name for file in files if not file.name.startswith(DRAFT) and _differs(folder, file)]:
        problem = f"already holds {listed(taken)} with other content, perhaps from another ledger"
        raise Conflict(problem, "Nothing was issued. Check --db, or name another folder with --out", file=str(folder))


def _differs(folder: Path, file: File) -> bool:
    return (folder / file.name).exists() and File.read(folder / file.name).content != file.content


def write_out(folder: Path, files: Sequence[File]) -> None:
    """A document takes the place of its draft."""
    for file in files:
        if file.name.startswith(DRAFT) or not (folder / file.name).exists():
            write_whole(folder / file.name, file.content)
        (folder / f"{DRAFT}{file.name}").unlink(missing_ok=True)
