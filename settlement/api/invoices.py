"""Invoices over HTTP, and the parties that they name."""

from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response

from auction import limits
from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.tables.fields import Name
from settlement.api import row_schemas, schemas
from settlement.api.access import Anyone, Heavy, Keeper, Overseer, Served, Server, whose
from settlement.api.answers import After, Limit, Strictly, a_file, download, part_of, recorded
from settlement.api.inputs import cells
from settlement.api.runs import months_in
from settlement.services import run_files
from settlement.services.access import LedgerAccess
from settlement.services.invoicing import cancelling, issuing, listing, parties, reading
from settlement.services.invoicing.batches import Invoiced, Issue

routes = APIRouter(tags=["Invoices"])

_WRITING = may_fail(404, 409, *WITH_A_BODY)


def _issue(sent: schemas.InvoiceCancellation, preview: bool) -> Issue:
    return Issue(issued=sent.issued or date.today(), today=date.today(), reason=sent.reason, preview=preview)


def _order(sent: schemas.InvoiceRequest, server: Server) -> issuing.Order:
    return issuing.Order(months_in(sent.month), sent.operator, sent.shipper, sent.separate_services, server.given)


def _invoiced(done: Invoiced, drafts: bool, access: LedgerAccess) -> Response:
    found = {"items": listing.as_listed(done.invoices, drafts=drafts), "new": done.new, "seal": done.seal()}
    return answer(found | {"doubts": done.doubts, "warnings": access.findings.warnings})


@routes.post("/invoices", response_model=schemas.Invoiced, responses=_WRITING)
def issue_invoices(
    server: Served, caller: Keeper, _: Heavy, sent: schemas.InvoiceRequest, strict: Strictly = False
) -> Response:
    """Invoice what is posted and no document covers yet. A change to an invoiced month gives a correction."""
    access = server.access(caller, strict, sent.previewed)
    return _invoiced(issuing.invoice(access, _order(sent, server), _issue(sent, sent.preview)), sent.preview, access)


@routes.post("/invoices/drafts", response_class=Response, responses=a_file(404, 409, *WITH_A_BODY))
def download_drafts(server: Served, caller: Keeper, _: Heavy, sent: schemas.InvoiceRequest) -> Response:
    """The files that the same request would issue, marked as drafts, in one ZIP. It writes nothing."""
    done = issuing.invoice(server.access(caller), _order(sent, server), _issue(sent, preview=True))
    return download(run_files.zipped("drafts.zip", done.documents))


@routes.get("/invoices", response_model=schemas.Page[schemas.Invoice])
def list_invoices(
    server: Served,
    caller: Anyone,
    month: Name | None = None,
    operator: Name | None = None,
    shipper: Name | None = None,
    status: Name | None = None,
    after: After = 0,
    limit: Limit = 100,
) -> Response:
    """The documents that were issued, and what is posted and not yet invoiced."""
    order = issuing.Order(months_in(month) if month else [], operator, whose(caller, shipper))
    return answer(part_of(listing.list_invoices(server.access(caller), order, status), after, limit))


@routes.get("/invoices/{number}", response_model=schemas.InvoiceInFull, responses=may_fail(404))
def read_invoice(server: Served, caller: Anyone, number: str) -> Response:
    """One document, with the entries that it bills."""
    return answer(reading.read_invoice(server.access(caller), number, caller.shipper))


@routes.get("/invoices/{number}/{form}", response_class=Response, responses=a_file(404))
def download_invoice(server: Served, caller: Anyone, number: str, form: Literal["html", "xlsx", "xml"]) -> Response:
    """One of its three files, as it was issued."""
    return download(reading.invoice_file(server.access(caller), number, form, caller.shipper))


@routes.post("/invoices/{number}/cancel", response_model=schemas.Invoiced, responses=_WRITING)
def cancel_invoice(
    server: Served, caller: Keeper, _: Heavy, number: str, sent: schemas.InvoiceCancellation, strict: Strictly = False
) -> Response:
    """Issue a document's full credit note, so that its month can be invoiced again. It needs a `reason`."""
    access = server.access(caller, strict, sent.previewed)
    return _invoiced(cancelling.cancel_invoice(access, number, _issue(sent, sent.preview)), sent.preview, access)


@routes.post("/parties", response_model=schemas.Recorded, responses=_WRITING)
def send_parties(
    server: Served,
    caller: Keeper,
    rows: Annotated[list[row_schemas.Party], Body(min_length=1, max_length=limits.BATCH)],
    strict: Strictly = False,
) -> Response:
    """Keep the operators and shippers that invoices name. A party's rows take the place of its earlier ones."""
    access = server.access(caller, strict)
    return recorded(parties.send_parties(access, list(map(cells, rows))), access)


@routes.get("/parties", response_model=schemas.Page[row_schemas.Party])
def list_parties(
    server: Served, caller: Overseer, party: Name | None = None, after: After = 0, limit: Limit = 100
) -> Response:
    """The parties that stand."""
    rows = (each.cells() for each in parties.list_parties(server.access(caller)) if party in (None, each.party))
    filled = [{name: cell for name, cell in row.items() if cell and (name, cell) != ("vat_rate", "0")} for row in rows]
    return answer(part_of(filled, after, limit))


@routes.delete("/parties/{party:path}", response_model=schemas.Recorded, responses=may_fail(404, 409))
def withdraw_party(server: Served, caller: Keeper, party: str) -> Response:
    """Take a party out of those that stand. Its issued documents keep it."""
    access = server.access(caller)
    return recorded(parties.withdraw_party(access, party), access)
