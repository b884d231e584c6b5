"""A folder or DataFrames as a source, and which table each of its files is."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from auction.errors import Findings, InputError
from auction.indices import files as index_files
from auction.market.names import Vocabulary, fold, nearest, own_name
from auction.pricing.rulebook import Layer
from auction.tables.files import File, PathLike, Style, visible
from auction.tables.reader import read_table
from auction.tables.sheets import Sheet, only_sheet, open_sheets
from auction.tariffs.files import files_at
from settlement.inputs.columns import COLUMNS
from settlement.inputs.edigas.messages import is_message
from settlement.model.sources import DEFAULT_SOURCE, Source

if TYPE_CHECKING:
    import pandas as pd

TABLES = Vocabulary(
    "table",
    dict.fromkeys(
        (
            *("bookings", "interruptions", "flows", "indices", "agreements", "imbalances", "balancing_trades"),
            *("limitations", "sites", "meters", "emergencies", "services", "payments", "interest_rates"),
            *("transfers", "curtailments"),
        ),
        (),
    ),
)
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLE_SUFFIXES = (*_TEXT_SUFFIXES, *_WORKBOOK_SUFFIXES)
_OTHER_SPREADSHEETS = (".xlsb", ".numbers", ".fods", ".toml")
LISTS = "#lists"  # the template's hidden sheet, behind its drop-downs
LEDGERS_PARTIES = "ledger: parties.csv"  # the EICs that a ledger gave to a source of messages
_NO_TABLES = (".json", ".md", ".db")
_BESIDE = ("readme", "notes", "parties", "invoices", "credit")  # may lie in a folder, and are no input to a settlement


def read_folder(
    folder: PathLike, given: Layer, style: Style, name: str = DEFAULT_SOURCE, *, adds: bool = False
) -> Source:
    """A folder, or one workbook with a sheet for each table."""
    root, findings, name = Path(folder), Findings(), own_name(name)
    tables, tariffs, indices = list[File](), list[File](), list[File]()
    prefix, unread = prefix_of(name, adds), list[str]()
    if adds and root.is_file() and root.suffix.lower() in _TEXT_SUFFIXES and not TABLES.get(root.stem):
        file = File.read(root, style)
        tables.append(replace(file, name=f"{prefix}{root.name}: {_table_by_columns(file)}.csv"))
        return Source(name, tuple(tables), given=given, adds=True)
    for path in [root] if root.is_file() else visible(root):
        with findings.gathering(file=prefix + path.name):
            if path.is_dir() and fold(path.name) == "indices":
                indices += [
                    File.read(each, style, name=f"{prefix}indices/{each.name}")
                    for each in visible(path)
                    if not _is_aside(each.stem)
                ]
                unread += [f"indices/{each.name}" for each in visible(path) if _is_aside(each.stem)]
            elif path.is_dir() and fold(path.name) == "tariffs":
                tariffs += [File(f"{prefix}tariffs/{Path(each.name).name}", each.content) for each in files_at(path)]
                unread += [f"tariffs/{each.name}" for each in visible(path) if each.suffix.lower() == ".md"]
            elif _is_message(path) or _is_input(path):
                tables.append(File.read(path, style, name=prefix + path.name))
            else:
                unread.append(path.name + "/" * path.is_dir())
    if any(map(is_message, tables)):  # they name shippers by EIC
        for beside in [each for each in unread if is_parties(each)]:
            tables.append(File.read(root / beside, style, name=prefix + beside))
            unread.remove(beside)
    findings.raise_any()
    return Source(name, tuple(tables), Layer(tuple(tariffs), tuple(indices)), given, adds, unread=tuple(unread))


def tell_of_unread(names: Sequence[str], findings: Findings) -> None:
    """What is known to lie beside the input gets a note, and anything else a warning."""
    known = [
        name for name in names if _is_aside(PurePosixPath(name).name.partition(".")[0]) or name.endswith(_NO_TABLES)
    ]
    if known:
        findings.note(f"Not read, as they are no input: {', '.join(known)}.")
    if others := [name for name in names if name not in known]:
        findings.warn(f"Not read: {', '.join(others)}. A table is named for its kind, like flows.csv.")


def prefix_of(name: str, adds: bool) -> str:
    """What tells a source's files from another's, in messages."""
    return ("added: " if adds else "") + ("" if name == DEFAULT_SOURCE else f"{name}: ")


def real_name(stored: str, source: str, adds: bool) -> str:
    """A source's file, under the name that it had on the user's disk."""
    name = stored.removeprefix(prefix_of(source, adds))
    own, _, table = name.rpartition(": ")
    return own if adds and own.lower().endswith(_TEXT_SUFFIXES) and table_named(table) else name


def _table_by_columns(file: File) -> str:
    """For a single file that is not named for its table."""
    sheet, fitting = only_sheet(file, Findings()), []
    for table, columns in (COLUMNS | {"indices": index_files.COLUMNS}).items():
        with suppress(InputError):
            read_table(sheet, columns, Findings())
            fitting.append(table)
    if len(fitting) != 1:
        raise InputError(
            "its columns are those of no one table", "Name it for its table, like bookings.csv", file=file.name
        )
    return fitting[0]


def _is_aside(name: str) -> bool:
    return fold(name) in _BESIDE or name.startswith("#")


def is_workbook(name: str) -> bool:
    return name.lower().endswith(_WORKBOOK_SUFFIXES)


def is_parties(name: str) -> bool:
    path = PurePosixPath(name.rpartition(": ")[2])
    return fold(path.stem) == "parties" and path.suffix.lower() in _TABLE_SUFFIXES


def _is_message(path: Path) -> bool:
    xml = path.suffix.lower() == ".xml" and path.is_file() and not path.name.startswith("#")
    return xml and is_message(File.read(path))


def _is_input(path: Path) -> bool:
    """What looks like input and is not known is refused, so that a misspelt name cannot drop a charge."""
    stem, suffix = path.name.partition(".")[0], path.suffix.lower()
    if _is_aside(stem):
        return False
    if path.is_file() and (suffix in _WORKBOOK_SUFFIXES or (TABLES.get(path.stem) and suffix in _TABLE_SUFFIXES)):
        return True
    close = nearest(stem, [*TABLES.names, "tariffs"])
    if path.is_dir():
        if close:
            raise InputError(
                "unknown folder", "Only indices/ and tariffs/ are read. Start its name with # to have it skipped"
            )
    elif suffix in (*_TABLE_SUFFIXES, *_OTHER_SPREADSHEETS) or (close and suffix not in (".db", ".md", ".pdf")):
        guess = f"Did you mean {close}.csv? " if close in TABLES.names else ""
        remedy = "Publishers' files go in indices/, and decisions in tariffs/. Start a name with # to have it skipped"
        raise InputError("unknown file", guess + remedy)
    return False


def from_frames(
    frames: Mapping[str, "pd.DataFrame"], given: Layer, name: str = DEFAULT_SOURCE, *, adds: bool = False
) -> Source:
    """DataFrames by table name, written as the files that they stand for, so that a run can store them."""
    from auction.tables.frames import as_csv

    files = (as_csv(frame, f"{prefix_of(name, adds)}{TABLES(table)}.csv") for table, frame in frames.items())
    return Source(own_name(name), tuple(files), given=given, adds=adds)


def table_named(file_name: str) -> str | None:
    return TABLES.get(PurePosixPath(file_name.rpartition(": ")[2]).stem)


def sheets_of(source: Source, findings: Findings) -> tuple[dict[str, Sheet], list[File]]:
    """Its sheets by table name, and the index file that may be a publisher's workbook."""
    found: dict[str, Sheet] = {}
    indices = []
    tell_of_unread(source.unread, findings)
    for file in (each for each in source.tables if not (is_message(each) or is_parties(each.name))):
        named = table_named(file.name)
        if named == "indices":
            indices.append(file)
            continue
        with findings.gathering(file=file.name):
            every = open_sheets(file, findings)
            sheets = [sheet for sheet in every if not _is_aside(sheet.title)]
            if aside := [sheet.name for sheet in every if _is_aside(sheet.title) and sheet.title != LISTS]:
                findings.note(f"Not read, as they are no input: {', '.join(aside)}.")
            if not sheets:
                findings.warn(f"{file.name} gives no table.")
            for sheet in sheets:
                with findings.gathering(file=sheet.name):
                    table = named if named and len(sheets) == 1 else TABLES(sheet.title)
                    if table in found:
                        raise InputError(f"{found[table].name} holds the {table} too", "Keep one")
                    found[table] = replace(sheet, replacing=source.adds)
    return found, indices
