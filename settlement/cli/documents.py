"""gascap invoice and gascap audit invoice."""

from datetime import date
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from auction.cli.publishers import audits
from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.exact.derivation import as_text
from auction.exact.numbers import counted
from auction.market.gasdays import iso_day, parse_months
from auction.pricing.quotes import argument
from auction.tables.files import File, write_whole
from auction.tables.writer import aligned
from settlement.cli.access import for_reading, opened
from settlement.cli.settle import MONTH_HELP

app = new_app("")

_COLUMNS = ("number", "kind", "month", "operator", "shipper", "issued", "due", "net", "vat", "total", "currency")
Only = Annotated[str | None, Option(help="Only this one's.")]


@command(app, "invoice")
def invoice(
    shared: Shared,
    month: Annotated[str, Option(help=MONTH_HELP)],
    parties: Annotated[Path, Option(help="A table of the operators and shippers, with their VAT treatment.")],
    out: Annotated[Path, Option(help="The folder for the HTML, workbook and UBL of each invoice.")] = Path("invoices"),
    issued: Annotated[str | None, Option(help="The date of issue. By default today.", metavar="DAY")] = None,
    operator: Only = None,
    shipper: Only = None,
    separate_services: Annotated[
        bool, Option("--separate-services", help="Give each other service its own invoice.")
    ] = False,
) -> None:
    """Invoice what the ledger holds and no invoice covers yet, and write out the month's invoices."""
    from settlement.documents.parties import read_parties
    from settlement.services.invoicing import issuing

    known = read_parties(File.read(parties, shared.style), shared.findings)
    day = argument("issued", iso_day, issued or date.today())
    with opened(shared) as access:
        done = issuing.invoice(
            access, issuing.Order(parse_months(month), known, day, operator, shipper, separate_services)
        )
    for file in done.documents:
        write_whole(out / file.name, file.content)
    shared.write(
        (vars(each) | {"new": each.number in done.new} for each in done.invoices), (*_COLUMNS, "corrects", "new")
    )
    new = counted(len(done.new), "document")
    shared.say(f"Issued {new}. {out} has the {len(done.invoices)} of {month}, each as HTML, a workbook and UBL.")


@command(audits, "invoice")
def audit_invoice(
    shared: Shared,
    file: Annotated[Path, Argument(help="The invoice's lines, in the statement's columns.")],
    folder: Annotated[
        Path | None, Option(help="Settle this folder for our lines. By default they are the ledger's.")
    ] = None,
    month: Annotated[str | None, Option(help="Where the file has no such column.")] = None,
    operator: Only = None,
    shipper: Only = None,
) -> None:
    """Compare an operator's invoice lines with ours, and derive each of ours that differs."""
    from settlement.documents.audit import comparison as reconciliation
    from settlement.inputs.sources import read_folder
    from settlement.services.invoice_audit import audit_by_folder, audit_by_ledger

    theirs = reconciliation.read_lines(File.read(file, shared.style), month, operator, shipper, shared.findings)
    if folder:
        source = read_folder(folder, shared.given, shared.style)
        found = audit_by_folder(source, theirs, shared.rulebook_without_ledger.tariffs, shared.findings)
    else:
        with for_reading(shared) as access:
            found = audit_by_ledger(access, theirs, shared.rulebook.tariffs)
    rows = [each.record() | {"derivation": as_text(each.steps), "steps": each.steps} for each in found.differing]
    if shared.format == "table":
        shared.show(*(f"{aligned([row], reconciliation.COLUMNS)}\n{row['derivation']}".rstrip() for row in rows))
    else:
        shared.write(rows, (*reconciliation.COLUMNS, "steps" if shared.format == "json" else "derivation"))
    agreeing = counted(found.agreeing, "line agrees", "lines agree")
    shared.say(f"{agreeing}, and {counted(len(rows), 'differs', 'differ')}.")
    if rows:
        raise Exit(DIFFERENCES)
