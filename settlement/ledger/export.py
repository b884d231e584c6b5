"""A ledger up to one run as a single file: a ZIP of JSON, text and the stored files, which needs no database."""

import io
import json
import zipfile
import zlib
from itertools import islice
from pathlib import Path

import sqlalchemy as sa
from sqlmodel import col

from auction.errors import InputError
from auction.tables.files import File
from settlement.errors import Altered, LedgerError
from settlement.ledger import entries
from settlement.ledger.database import Database
from settlement.ledger.store import Store
from settlement.ledger.tables import Content, Record, Run

FORMAT = 2  # laid out as 1 was, and it may hold the runs of ledger format 0002
_UNPACKED_BYTES = 8 * 2**30
_LINES_AT_ONCE = 50_000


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


def opened(file: File) -> tuple[Database, str]:
    """The export as a ledger in memory, and the head hash that it claims."""
    if not file.content.startswith(b"PK"):
        raise InputError(
            "not a gascap export", "Write one with `gascap export`, or name a database with --db", file=file.name
        )
    database = Database("sqlite://")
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
                entries.insert(connection, iter(lambda: b"".join(islice(text, _LINES_AT_ONCE)), b""))
            return database, str(index["head"])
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
