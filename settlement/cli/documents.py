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
from settlement.cli.ledger import opened
from settlement.cli.settle import MONTH_HELP

app = new_app("")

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
    from settlement.ledger.store import local_user
    from settlement.services import invoicing as issuing

    known = read_parties(File.read(parties, shared.style), shared.findings)
    request = issuing.Request(
        parse_months(month),
        known,
        argument("issued", iso_day, issued or date.today()),
        operator,
        shipper,
        separate_services,
    )
    with opened(shared, writing=True) as book:
        new = issuing.issue(book, request, local_user(), shared.findings)
        found = issuing.issued(book, request)
        files = [book.files.file(described) for each in found for described in each["files"]]
    for file in files:
        write_whole(out / file.name, file.content)
    shared.write((each | {"new": each["number"] in new} for each in found), issuing.COLUMNS)
    issued = counted(len(new), "document")
    shared.say(f"Issued {issued}. {out} has the {len(found)} of {month}, each as HTML, a workbook and UBL.")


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
    from settlement.documents import reconciliation
    from settlement.inputs.sources import read_folder

    theirs = reconciliation.read_lines(File.read(file, shared.style), month, operator, shipper, shared.findings)
    if folder:
        ours = reconciliation.from_folder(read_folder(folder, shared.given, shared.style), theirs, shared.findings)
    else:
        with opened(shared) as book:
            ours = reconciliation.from_ledger(book, theirs)
    agreeing, differences = reconciliation.compare(theirs, ours, shared.rulebook.tariffs)
    derived = [
        each | {"derivation": as_text(each["steps"]), "steps": list(map(vars, each["steps"]))} for each in differences
    ]
    if shared.format == "table":
        shared.show(*(f"{aligned([each], reconciliation.COLUMNS)}\n{each['derivation']}".rstrip() for each in derived))
    else:
        shared.write(derived, (*reconciliation.COLUMNS, "steps" if shared.format == "json" else "derivation"))
    shared.say(
        f"{counted(agreeing, 'line agrees', 'lines agree')}, and {counted(len(differences), 'differs', 'differ')}."
    )
    if differences:
        raise Exit(DIFFERENCES)
