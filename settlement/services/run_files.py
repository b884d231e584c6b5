"""The files that a run stored: listed under their real names, read back, and shown as tables."""

import io
import json
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

import pyarrow as pa

from auction.errors import Findings, InputError, NotFound
from auction.market.names import fold
from auction.tables.files import File
from auction.tables.sheets import grid_of, open_sheets
from settlement.inputs.edigas.messages import is_message
from settlement.inputs.sources import TABLES, real_name
from settlement.ledger.manifests import AuctionManifest, InvoiceManifest, SettleManifest, StoredFile, StoredLayer
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store
from settlement.services.access import LedgerAccess
from settlement.services.auction_states import KINDS
from settlement.services.sent_rows import columns_of

_HEADINGS = {fold(name) for table in TABLES.names for name in columns_of(table)} | {"party"}


@dataclass(frozen=True)
class RunFile:
    name: str
    role: str  # input, shipped or document
    source: str  # of a settlement's input
    sha256: str


@dataclass(frozen=True)
class FileTable:
    file: str
    sheets: list[str]
    sheet: str
    header: list[str]
    first_row: int  # as a spreadsheet numbers it
    count: int
    columns: list[pa.ChunkedArray]  # of text


@dataclass(frozen=True)
class RunRecord:
    kind: str
    id: str
    cells: str


def files_of(run: StoredRun) -> dict[str, RunFile]:
    """By the names that the run knew them under."""
    known: dict[str, tuple[str, str, str]] = {}
    if run.kind in ("settle", "cancel"):
        manifest = run.read(SettleManifest)
        known = _shipped(manifest.shipped)
        for source in manifest.sources:
            for file in (*source.tables, *source.own.tariffs, *source.own.indices):
                known[_key(file)] = real_name(file.name, source.name, source.adds), "input", source.name
    elif run.kind in KINDS:
        known = _shipped(run.read(AuctionManifest).layers[0])
    elif run.kind == "invoice":
        documents = (file for each in run.read(InvoiceManifest).documents for file in each)
        known = {_key(file): (file.name, "document", "") for file in documents}
    return {
        _key(file): RunFile(*known.get(_key(file), (_plain(file.name), "input", "")), file.sha256)
        for file in run.files()
    }


def _key(file: StoredFile) -> str:
    return f"{file.name}\n{file.sha256}"


def _plain(name: str) -> str:
    return re.split(r"[/\\]|: ", name)[-1]


def _shipped(layer: StoredLayer) -> dict[str, tuple[str, str, str]]:
    return {_key(file): (file.name, "shipped", "") for file in (*layer.tariffs, *layer.indices)}


def list_files(access: LedgerAccess, run: int) -> list[RunFile]:
    with access.reading() as store:
        return _listed(store.run(run))


def _listed(run: StoredRun) -> list[RunFile]:
    return sorted(set(files_of(run).values()), key=lambda each: (each.role == "shipped", each.source, each.name))


def read_file(access: LedgerAccess, run: int, sha256: str) -> File:
    with access.reading() as store:
        found = store.run(run)
        if not (stored := next((file for file in found.files() if file.sha256 == sha256), None)):
            raise NotFound(f"run {run} stored no such file", "Check its hash", column="sha256", value=sha256)
        file = store.files.file(stored)
        return File(_plain(files_of(found)[_key(stored)].name), file.content, file.style)


def read_table(access: LedgerAccess, run: int, sha256: str, title: str = "") -> FileTable:
    """A stored CSV file, or one sheet of a workbook, cell by cell as it was typed. A message goes by its lines."""
    file = read_file(access, run, sha256)
    if is_message(file):
        lines = file.content.decode("utf-16" if b"\0" in file.content[:4] else "utf-8", "replace").splitlines()
        return FileTable(file.name, [], "", ["text"], 1, len(lines), [pa.chunked_array([lines], pa.string())])
    if not (sheets := open_sheets(file, Findings())):
        raise InputError("holds no table", "Download it", file=file.name)
    sheet = next((each for each in sheets if each.title == title), None)
    sheet = sheet or next((each for each in sheets if TABLES.get(each.title)), sheets[0])
    grid = grid_of(sheet, lambda cell: fold(cell[:200]) in _HEADINGS)
    titles = [each.title for each in sheets if TABLES.get(each.title)]
    return FileTable(
        file.name, titles, sheet.title, grid.header, grid.header_row + 1, len(grid.columns[0]), grid.columns
    )


def list_records(access: LedgerAccess, run: int) -> list[RunRecord]:
    """The input rows that the run recorded or withdrew."""
    with access.reading() as store:
        rows = (each for each in store.records_of(run) if each.kind.removeprefix("withdrawn ") in TABLES.names)
        return [RunRecord(each.kind, each.key, in_a_line(each.row())) for each in rows]


def in_a_line(cells: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {cell}" for name, cell in cells.items() if cell)


def named_files(access: LedgerAccess, run: int) -> list[File]:
    """Every file of the run in a folder for its role and source, and the run itself as `run.json`."""
    with access.reading() as store:
        found, files = store.run(run), dict[str, bytes]()
        for each in _listed(found):
            path = str(PurePosixPath(each.role, *map(_harmless, (each.source, *each.name.split("/")))))
            files[f"{each.sha256[:8]}/{path}" if path in files else path] = store.content(each.sha256)
        return [*(File(*each) for each in files.items()), File("run.json", _described(store, found))]


def _harmless(part: str) -> str:
    return re.sub(r'^\.+|[\\/:*?"<>|]', "_", part)


def _described(store: Store, run: StoredRun) -> bytes:
    records = [vars(each) | {"content": json.loads(each.content)} for each in store.records_of(run.id)]
    described = vars(run) | {"manifest": json.loads(run.manifest), "records": records}
    return json.dumps(described, indent=1, ensure_ascii=False).encode()


def zipped(name: str, files: list[File]) -> File:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in files:
            archive.writestr(file.name, file.content)
    return File(name, buffer.getvalue())
