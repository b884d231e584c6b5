"""What stands in the ledger beside the months' files: parties, credit limits and the rows that were sent."""

from dataclasses import replace

from fastapi import Response

from settlement.console.routing import page_routes
from settlement.console.tables import Listing, rows_needed
from settlement.console.visits import Overseeing, SignedIn
from settlement.documents.parties import COLUMNS
from settlement.inputs.sources import TABLES
from settlement.services import credit, sent_rows
from settlement.services.invoicing import parties

routes = page_routes()


@routes.get("/parties")
def party_list(visit: Overseeing) -> Response:
    visit.filters()
    found = parties.list_parties(visit.access)
    table = Listing.of("parties", [column.name for column in COLUMNS], (each.cells() for each in found))
    return visit.page("parties", table, names=sorted({each.party for each in found}))


@routes.get("/credit")
def limit_list(visit: SignedIn) -> Response:
    found = credit.list_limits(visit.access, visit.filters("shipper").get("shipper"))
    return visit.page("credit", Listing.of("credit", tuple(credit.Credit.__annotations__), map(vars, found)))


@routes.get("/rows")
def row_list(visit: Overseeing, table: str = "bookings") -> Response:
    table = TABLES(table)
    form = visit.filters("table", *sent_rows.filters_of(table))
    filters = {name: value for name, value in form.items() if name != "table"}
    found = sent_rows.list_rows(visit.access, table, filters, limit=rows_needed(visit.query))
    rows = replace(Listing.of("rows", sent_rows.columns_of(table), found), partial=True)
    return visit.page("rows", rows, table=table, names=TABLES.names, form=form, filters=sent_rows.filters_of(table))
