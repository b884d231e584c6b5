"""What is owed, the entries behind it, each entry's trail, and the search."""

from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import quote, urlencode

from fastapi import Response

from auction.market.gasdays import parse_months
from auction.market.readings import READINGS
from auction.pricing.quotes import argument
from settlement.console.pages.prices import STEP_COLUMNS
from settlement.console.routing import page_routes
from settlement.console.tables import Listing, rows_needed
from settlement.console.visits import Overseeing, SignedIn, Visit
from settlement.model.lines import CHARGES, COLUMNS, TITLE
from settlement.services import explaining, listings, readings, search, statements
from settlement.services.run_files import in_a_line
from settlement.services.selection import Selection
from settlement.services.trails import InputRow

routes = page_routes()

FILTERS = tuple(Selection.__annotations__)
ENTRY_COLUMNS = ("entry", *TITLE, *COLUMNS[8:], "run", "corrects")
_LINE_COLUMNS = (*TITLE, *COLUMNS[8:], "entry", "count")
_FOUND_AT = {
    "entry": "/entries/",
    "booking": "/statements?booking=",
    "shipper": "/statements?month=all&shipper=",
    "auction": "/auctions/",
    "invoice": "/invoices/",
    "run": "/runs/",
}


def entry_links(visit: Visit) -> dict[str, str]:
    links = {"amount": "/entries/{entry}", "corrects": "/entries/{corrects}"}
    return links | ({"run": ""} if visit.signed_in().shipper else {})


@routes.get("/statements")
def statement_page(visit: SignedIn) -> Response:
    form, months = visit.filters(*FILTERS), statements.posted_months(visit.access, visit.signed_in().shipper)
    form.setdefault("month", "all" if "booking" in form or not months else months[-1])
    wanted = Selection(**form)
    owed = statements.read_statement(visit.access, replace(wanted, month=None) if form["month"] == "all" else wanted)
    others = urlencode({name: value for name, value in form.items() if name not in ("shipper", "operator")})
    link = f"/statements?{others}&shipper={{shipper}}&operator={{operator}}"
    totals = Listing.of("totals", ("shipper", "operator", "amount", "currency"), map(vars, owed.totals), amount=link)
    lines = Listing.of_lines("statement", _LINE_COLUMNS, owed.lines, amount="/entries/{entry}")
    due = owed.by_currency
    return visit.page("statements", totals, lines, form=form, months=months[::-1], charges=CHARGES.names, due=due)


@routes.get("/entries")
def entry_list(visit: SignedIn) -> Response:
    form, run = visit.filters(*FILTERS, "run"), visit.number("run")
    wanted = Selection(**{name: value for name, value in form.items() if name != "run"})
    found = listings.list_entries(visit.access, wanted, run, limit=rows_needed(visit.query))
    table = replace(Listing.of_lines("entries", ENTRY_COLUMNS, found, **entry_links(visit)), partial=True)
    return visit.page("entries", table, form=form, charges=CHARGES.names)


def _address_of(row: InputRow) -> str:
    if row.file:
        return f"/runs/{row.run}/tables/{row.sha256}?{urlencode({'sheet': row.sheet, 'row': row.row})}#current"
    return f"/runs/{row.run}"


@routes.get("/entries/{number}")
def entry_page(visit: SignedIn, number: int) -> Response:
    visit.take_turn()
    found = explaining.explain_entry(visit.access, number, visit.signed_in().shipper)
    columns, rows = ("entry", "run", "corrects", "quantity", "amount", "currency"), found.trail.inputs
    history = Listing.of("history", columns, map(vars, found.history), **entry_links(visit))
    addresses = {row.place: _address_of(row) for row in rows}
    records = ({"table": row.table, "where": row.place, "cells": in_a_line(row.cells)} for row in rows)
    return visit.page(
        "entry",
        replace(history, current=("entry", found.line.entry)),
        Listing.of("inputs", ("table", "where", "cells"), records, where=lambda row: addresses[row["where"]]),
        Listing.of("derivation", STEP_COLUMNS, map(vars, found.steps)),
        entry=found.record(),
        steps=found.steps,
        trail=found.trail,
        warnings=visit.access.findings.warnings if not visit.signed_in().shipper else [],
    )


def _found_at(found: Mapping[str, str]) -> str:
    return _FOUND_AT[found["kind"]] + quote(found["id"], safe="")


@routes.get("/search")
def search_page(visit: SignedIn) -> Response:
    if text := visit.filters("text").get("text", ""):
        visit.take_turn()
    found = search.search(visit.access, text, visit.signed_in().shipper) if text else []
    return visit.page("search", Listing.of("found", search.COLUMNS, map(vars, found), id=_found_at), text=text)


@routes.get("/readings")
def reading_list(visit: Overseeing) -> Response:
    months = statements.posted_months(visit.access)
    month, costs = visit.filters("month").get("month"), []
    if month:
        visit.take_turn()
        costs = readings.costs_in_ledger(visit.access, argument("month", parse_months, month), visit.server.given)
    records = (vars(each) | {"text": READINGS[each.reading]} for each in costs)
    table = Listing.of("readings", (*readings.COLUMNS, "text"), records)
    return visit.page("readings", table, form={"month": month}, months=months[::-1])
