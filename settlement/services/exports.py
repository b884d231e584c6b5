"""A ledger up to one run as a file, and such a file as a ledger to replay."""

from dataclasses import dataclass
from pathlib import Path

from auction.errors import Findings, InputError
from auction.tables.files import File, write_whole
from settlement.ledger import export
from settlement.services.access import LedgerAccess


@dataclass(frozen=True)
class Exported:
    run: int
    file: str
    head: str


def export_of(access: LedgerAccess, run: int) -> File:
    with access.reading() as store:
        return File(f"gascap-run-{run}.zip", export.export(store, run))


def export_run(access: LedgerAccess, run: int, path: Path) -> Exported:
    if path.is_file() and path.stat().st_size and not export.is_export(path):
        raise InputError("exists, and is no export", "Name another file", file=str(path))
    with access.reading() as store:
        content, head = export.export(store, run), store.run(run).hash
    write_whole(path, content)
    return Exported(run, str(path), head)


def open_export(path: str, findings: Findings) -> LedgerAccess:
    return LedgerAccess(export.opened(path, path), findings=findings)
