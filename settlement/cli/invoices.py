"""gascap invoice, gascap invoices and gascap parties."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from auction.cli.help import FILES, INDICES, LEDGER, RESULT
from auction.cli.shared import Shared, command, new_app
from auction.exact.numbers import counted
from auction.market.gasdays import iso_day, parse_months
from auction.pricing.quotes import argument
from auction.tables.files import File
from settlement.cli.access import Only, Reason, Strict, Yes, confirmed, for_reading, opened
from settlement.cli.settle import MONTH_HELP

if TYPE_CHECKING:
    from settlement.services.invoicing.batches import Invoiced, Issue

app = new_app("")
invoices = new_app("List what is invoiced and what is not, and cancel an invoice.")
parties = new_app("The operators and shippers that invoices name.")

_PARTIES_HELP = "A table of operators and shippers, or a workbook with a sheet `parties`."
_FORMS = "each as HTML, a workbook and UBL"

Parties = Annotated[Path | None, Option(help=f"{_PARTIES_HELP} The ledger keeps it, so give it only when it changes.")]
Out = Annotated[Path, Option(help="The folder for the HTML, workbook and UBL of each document.")]
Issued = Annotated[str | None, Option(help="The date of issue. By default today.", metavar="DAY")]
Drafts = Annotated[bool, Option("--preview", help="Write drafts, and store nothing.")]


def _issue(shared: Shared, parties: Path | None, out: Path, issued: str | None, reason: str, preview: bool) -> "Issue":
    from settlement.services.invoicing.batches import Issue

    day = argument("issued", iso_day, issued or date.today())
    file = File.read(parties, shared.style) if parties else None
    return Issue(issued=day, today=date.today(), parties=file, reason=reason, out=out, preview=preview)


def _print(shared: Shared, done: "Invoiced", issue: "Issue") -> None:
    from settlement.services.invoicing.listing import COLUMNS, as_listed

    listed = as_listed(done.invoices, drafts=issue.preview)
    shared.write((vars(each) | {"new": each.number in done.new} for each in listed), (*COLUMNS[:-1], "new", "status"))
    if issue.preview:
        where = f" {issue.out} has the drafts, {_FORMS}." if done.new else ""
        shared.say(f"Preview: {counted(len(done.new), 'document')} would be issued.{where} Nothing was stored.")


@command(
    app,
    "invoice",
    "invoice --month 2019-04 --parties april/parties.csv --preview",
    LEDGER,
    INDICES,
    FILES,
    RESULT,
    out="invoices",
)
def invoice(
    shared: Shared,
    month: Annotated[str, Option(help=MONTH_HELP)],
    parties: Parties = None,
    out: Out = Path("invoices"),
    issued: Issued = None,
    operator: Only = None,
    shipper: Only = None,
    separate_services: Annotated[
        bool, Option("--separate-services", help="Give each other service its own invoice.")
    ] = False,
    reason: Annotated[str, Option(help="Why, in words to print on each correction.", show_default=False)] = "",
    preview: Drafts = False,
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Invoice what the ledger holds and no invoice covers yet, and write out the month's invoices."""
    from settlement.services.invoicing import issuing

    issue = _issue(shared, parties, out, issued, reason, preview)
    order = issuing.Order(parse_months(month), operator, shipper, separate_services, shared.given)
    done = confirmed(
        shared, lambda access: issuing.invoice(access, order, issue), yes or (preview and not strict), strict
    )
    _print(shared, done, issue)
    if not preview:
        where = f" {out} has the {len(done.invoices)} of {month}, {_FORMS}." if done.invoices else ""
        shared.say(f"Issued {counted(len(done.new), 'document')}.{where}")


@command(invoices, "cancel", 'invoices cancel CZ-000001 --reason "wrong party"', LEDGER, FILES, RESULT, out="invoices")
def cancel(
    shared: Shared,
    number: Annotated[str, Argument(help="The document's number.")],
    reason: Annotated[str, Option(help="Why, in words to print on the credit note.", show_default=False)],
    parties: Parties = None,
    out: Out = Path("invoices"),
    issued: Issued = None,
    preview: Drafts = False,
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Issue a document's full credit note, so that its month can be invoiced again to the right party or VAT."""
    from settlement.services.invoicing.cancelling import cancel_invoice

    issue = _issue(shared, parties, out, issued, reason, preview)
    done = confirmed(
        shared, lambda access: cancel_invoice(access, number, issue), yes or (preview and not strict), strict
    )
    _print(shared, done, issue)
    if not done.new:
        shared.say(f"{number} was already cancelled, so nothing was issued.")
    elif not preview:
        again = f"`gascap invoice --month {done.invoices[0].month}` bills it again"
        shared.say(f"Issued {counted(len(done.new), 'document')} into {out}, {_FORMS}. {again}.")


@command(invoices, "list", "invoices list --month 2019-04", LEDGER, RESULT)
def list_invoices(
    shared: Shared,
    month: Annotated[str | None, Option(help=f"{MONTH_HELP} By default all.")] = None,
    operator: Only = None,
    shipper: Only = None,
) -> None:
    """List the documents that were issued, and what is posted and not yet invoiced."""
    from settlement.services.invoicing import issuing, listing

    with for_reading(shared) as access:
        found = listing.list_invoices(access, issuing.Order(parse_months(month) if month else [], operator, shipper))
    shared.write(map(vars, found), listing.COLUMNS)


@command(invoices, "save", "invoices save --month 2019-04", LEDGER, RESULT, out="invoices")
def save_invoices(
    shared: Shared,
    month: Annotated[str, Option(help=MONTH_HELP)],
    out: Out = Path("invoices"),
    operator: Only = None,
    shipper: Only = None,
) -> None:
    """Write out the files of the documents that were issued, and issue nothing."""
    from settlement.services.invoicing import issuing, reading

    with for_reading(shared) as access:
        files = reading.invoice_files(access, issuing.Order(parse_months(month), operator, shipper), out)
    shared.write(({"file": str(out / file.name)} for file in files), ("file",))


@command(parties, "add", "parties add april/parties.csv", LEDGER, FILES, RESULT, file="parties.csv")
def add_parties(
    shared: Shared,
    file: Annotated[Path, Argument(help=_PARTIES_HELP)],
    reason: Reason = "",
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Keep parties in the ledger. A party's rows take the place of its earlier ones."""
    from settlement.services.invoicing import parties

    read = File.read(file, shared.style)
    run = confirmed(shared, lambda access: parties.add_parties(access, read, reason), yes, strict)
    shared.write([{"file": str(file), "run": run}], ("file", "run"))
    shared.say(f"Run {run} keeps these parties." if run else "The ledger has this already, so nothing was recorded.")


@command(parties, "withdraw", "parties withdraw beta", LEDGER, RESULT, party="beta")
def withdraw_party(
    shared: Shared, party: Annotated[str, Argument(help="Its name in the ledger.")], reason: Reason = ""
) -> None:
    """Take a party out of those that stand. Its issued documents keep it."""
    from settlement.services.invoicing import parties

    with opened(shared) as access:
        shared.write([{"party": party, "run": parties.withdraw_party(access, party, reason)}], ("party", "run"))


@command(parties, "list", "parties list --out parties.xlsx", LEDGER, RESULT)
def list_parties(shared: Shared) -> None:
    """List the parties that stand. As CSV, the list can be edited and given again."""
    from settlement.documents.parties import NAMES
    from settlement.services.invoicing import parties

    with for_reading(shared) as access:
        shared.write((each.cells() for each in parties.list_parties(access)), NAMES)
