"""A ledger up to one run as a single file: a ZIP of JSON, text and the stored files, which needs no database."""

import io
import json
import shutil
import tempfile
import weakref
import zipfile
import zlib
from contextlib import suppress
from itertools import islice
from pathlib import Path

import sqlalchemy as sa
from sqlmodel import col

from auction.errors import InputError
from auction.tables.files import File, PathLike
from settlement.errors import Altered, LedgerError
from settlement.ledger import entries, inserting
from settlement.ledger.database import Database
from settlement.ledger.store import Store
from settlement.ledger.tables import Content, Record, Run

FORMAT = 2  # laid out as 1 was, and it may hold the runs of ledger format 0002
_UNPACKED_BYTES = 8 * 2**30
_LARGEST_BYTES = 4 * 2**30
_LINES_AT_ONCE = 50_000
_ZIP = b"PK"


def export(store: Store, through: int) -> bytes:
    """A run posts a difference, so the runs before it come along."""
    last, buffer = store.run(through), io.BytesIO()
    runs = store.runs(limit=last.id)
    index = {
        "gascap_export": FORMAT,
        "head": last.hash,
        "runs": list(map(vars, runs)),
        "records": list(map(vars, store.records_where(col(Record.run) <= last.id))),
    }
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("ledger.json", json.dumps(index, indent=1))
        with archive.open("entries.txt", "w", force_zip64=True) as text:
            text.writelines(
                entries.stored_text(store.connection, entries.with_ids(range(1, last.first_entry + last.entries)))
            )
        for digest in sorted({file.sha256 for run in runs for file in run.files()}):
            archive.writestr(f"files/{digest}", store.content(digest))
    return buffer.getvalue()


def is_export(path: Path) -> bool:
    return zipfile.is_zipfile(path) and zipfile.Path(path, "ledger.json").exists()


def ledger_at(address: str | None) -> Database:
    """A database, or an export in its place."""
    database = Database(address)
    with suppress(OSError):  # the database says what is wrong with its file
        if database.file and database.file.is_file():
            with database.file.open("rb") as stream:
                if stream.read(len(_ZIP)) == _ZIP:
                    return opened(database.name, database.file)
    return database


class _Unpacked(Database):
    """In a file of its own, so that several threads can read it."""

    def __init__(self, name: str) -> None:
        folder = tempfile.mkdtemp(prefix="gascap-")
        self._remove = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        super().__init__(str(Path(folder, "ledger.db")))
        self.name = name

    def close(self) -> None:
        super().close()
        self._remove()


def opened(name: str, path: PathLike) -> Database:
    """The export as a ledger that cannot be written."""
    file = File.read(path, name=name, most=_LARGEST_BYTES)
    if not file.content.startswith(_ZIP) or (zipfile.is_zipfile(path) and not is_export(Path(path))):
        raise InputError("not a gascap export", "Write one with `gascap export`, or name a database", file=file.name)
    database = _Unpacked(file.name)
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive, database.writing() as connection:
            if sum(part.file_size for part in archive.infolist()) > _UNPACKED_BYTES:
                raise InputError(
                    f"unpacks to more than {_UNPACKED_BYTES // 2**30} GiB",
                    "Replay the database itself",
                    file=file.name,
                )
            index = json.loads(archive.read("ledger.json"))
            if index["gascap_export"] not in range(1, FORMAT + 1):
                raise InputError(
                    f"export format {index['gascap_export']} is from a newer gascap",
                    "Upgrade gascap",
                    file=file.name,
                )
            for table, rows in ((Run, index["runs"]), (Record, index["records"])):
                if rows:
                    connection.execute(sa.insert(table), rows)
            for name in archive.namelist():
                if name.startswith("files/"):
                    connection.execute(
                        sa.insert(Content), {"hash": name.removeprefix("files/"), "content": archive.read(name)}
                    )
            with archive.open("entries.txt") as text:
                inserting.insert_text(connection, iter(lambda: b"".join(islice(text, _LINES_AT_ONCE)), b""))
            database.claimed_head, database.read_only, database.created = str(index["head"]), True, False
            return database
    except (
        LedgerError,
        zipfile.BadZipFile,
        zlib.error,
        LookupError,
        TypeError,
        ValueError,
        EOFError,
        RuntimeError,
    ) as error:
        if isinstance(error, InputError) and not isinstance(error, LedgerError):
            raise
        raise Altered("the export is damaged or was altered", "Export the run again", file=file.name) from None
