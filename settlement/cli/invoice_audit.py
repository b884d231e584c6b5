"""gascap audit invoice."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from auction.cli.shared import DIFFERENCES, Shared
from auction.exact.derivation import as_text
from auction.exact.numbers import counted
from auction.tables.files import File
from auction.tables.writer import aligned
from settlement.cli.access import for_reading

Whose = Annotated[str | None, Option(help="Whose invoice it is, where the file does not say.")]


def audit_invoice(
    shared: Shared,
    file: Annotated[
        list[Path],
        Argument(help="A UBL invoice or credit note, or a table in the statement's columns. Several are added up."),
    ],
    folder: Annotated[
        Path | None, Option(help="Settle this folder for our lines. By default they are the ledger's.")
    ] = None,
    month: Annotated[str | None, Option(help="Where the file does not say.")] = None,
    operator: Whose = None,
    shipper: Whose = None,
) -> None:
    """Compare an operator's invoice with our lines, derive each of ours that differs, and check its VAT and totals."""
    from settlement.documents.audit.comparison import COLUMNS
    from settlement.inputs.sources import read_folder
    from settlement.services.invoice_audit import Asked, audit_by_folder, audit_by_ledger

    asked = Asked([File.read(path, shared.style) for path in file], month, operator, shipper)
    if folder:
        found = audit_by_folder(read_folder(folder, shared.given, shared.style), asked, shared.findings)
    else:
        with for_reading(shared) as access:
            found = audit_by_ledger(access, asked, shared.given)
    rows = [each.record() | {"derivation": as_text(each.steps), "steps": each.steps} for each in found.differing]
    if shared.format == "table":
        shared.show(*(f"{aligned([row], COLUMNS)}\n{row['derivation']}".rstrip() for row in rows))
    else:
        shared.write(rows, (*COLUMNS[:-1], "steps" if shared.format == "json" else "derivation", COLUMNS[-1]))
    agreeing = counted(found.agreeing, "line agrees", "lines agree")
    shared.say(f"{agreeing}, and {counted(len(rows), 'differs', 'differ')}.")
    if rows:
        raise Exit(DIFFERENCES)
