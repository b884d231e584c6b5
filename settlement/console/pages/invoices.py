"""The documents that were issued, and their files."""

from fastapi import Response

from auction.market.gasdays import parse_months
from auction.pricing.quotes import argument
from auction.tables.files import File
from settlement.api.answers import download
from settlement.console.pages.ledger import ENTRY_COLUMNS, entry_links
from settlement.console.routing import page_routes
from settlement.console.tables import Listing
from settlement.console.visits import HEADERS, Overseeing, SignedIn, Visit
from settlement.services import run_files
from settlement.services.invoicing import listing, parties, reading
from settlement.services.invoicing.issuing import Order

routes = page_routes()

_FILTERS = ("month", "operator", "shipper", "status")
_ONLY_ITS_OWN_STYLE = "sandbox allow-modals; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def opened_or_saved(document: File) -> Response:
    """A printable one opens in the browser, where nothing in it can run."""
    if not document.name.endswith(".html"):
        return download(document)
    return Response(document.content, 200, HEADERS | {"Content-Security-Policy": _ONLY_ITS_OWN_STYLE}, "text/html")


def _order(visit: Visit) -> Order:
    form = visit.filters(*_FILTERS)
    months = argument("month", parse_months, form["month"]) if "month" in form else []
    return Order(months, form.get("operator"), form.get("shipper"))


@routes.get("/invoices")
def invoice_list(visit: SignedIn) -> Response:
    form = visit.filters(*_FILTERS)
    found = listing.list_invoices(visit.access, _order(visit), form.get("status"))
    links = {"number": "/invoices/{number}", "corrects": "/invoices/{corrects}"}
    links |= {"net": "/statements?month={month}&operator={operator}&shipper={shipper}"}
    newest_first = sorted(found, key=lambda each: each.month, reverse=True)
    table = Listing.of("invoices", listing.COLUMNS, map(vars, newest_first), **links)
    issued = "month" in form and any(each.number for each in found)
    statuses, has_parties = listing.STATUSES.names, bool(parties.list_parties(visit.access))
    return visit.page("invoices", table, form=form, statuses=statuses, issued=issued, has_parties=has_parties)


@routes.get("/invoice-files")
def invoice_files(visit: SignedIn, month: str) -> Response:
    visit.take_turn()
    return download(run_files.zipped("invoices.zip", reading.invoice_files(visit.access, _order(visit))))


@routes.get("/invoice-audit")
def audit_form(visit: Overseeing) -> Response:
    return visit.page("audit")


@routes.get("/invoices/{number}")
def invoice_page(visit: SignedIn, number: str) -> Response:
    found = reading.read_invoice(visit.access, number, visit.signed_in().shipper)
    entries = Listing.of("entries", ENTRY_COLUMNS, map(vars, found.entries), **entry_links(visit))
    return visit.page("invoice", entries, invoice=found)


@routes.get("/invoices/{number}/{form}")
def invoice_file(visit: SignedIn, number: str, form: str) -> Response:
    return opened_or_saved(reading.invoice_file(visit.access, number, form, visit.signed_in().shipper))
