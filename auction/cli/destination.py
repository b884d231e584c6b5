"""A result that goes to the file of --out, as text or as a workbook."""

import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from auction.errors import InputError
from auction.tables.files import write_whole
from auction.tables.workbooks.writing import Table, is_result, workbook
from auction.tables.writer import Record

_SUFFIXES = {".xlsx": "xlsx", ".csv": "csv", ".json": "json"}


class Destination:
    def __init__(self, path: Path, form: str, title: str, inputs: Iterable[object]) -> None:
        """It is checked before the command runs, lest a run be posted and its result lost."""
        self.path, self.text, self._title, self._tables = path, io.StringIO(), title, list[Table]()
        self.form = _SUFFIXES.get(path.suffix.lower(), form) if form == "table" else form
        if _SUFFIXES.get(path.suffix.lower(), self.form) != self.form:
            raise InputError(f"is no name for {self.form}", "Make --format and --out agree", file=str(path))
        folder = next(each for each in path.absolute().parents if each.exists())
        if path.is_dir() or not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
            raise InputError("cannot be written", "Name another file with --out", file=str(path))
        if path.exists() and not self._may_replace(inputs):
            raise InputError("exists, and is no earlier result", "Name another file with --out", file=str(path))

    def _may_replace(self, inputs: Iterable[object]) -> bool:
        if self.form == "xlsx":
            return is_result(self.path) or not self.path.stat().st_size
        named = {Path(each).resolve() for each in inputs if isinstance(each, str | Path) and each}
        with self.path.open("rb") as stream:
            binary = b"\0" in stream.read(1000)
        return not binary and not named & {self.path.resolve(), self.path.resolve().parent}

    def add(self, records: Iterable[Record], columns: Sequence[str], title: str) -> None:
        title = title or f"{self._title} {len(self._tables) + 1}".removesuffix(" 1")
        self._tables.append(Table(title, columns, records))

    def save(self) -> bool:
        """Whether there was a result."""
        if found := bool(self._tables or self.text.tell()):
            write_whole(self.path, workbook(self._tables) if self.form == "xlsx" else self.text.getvalue().encode())
        return found
