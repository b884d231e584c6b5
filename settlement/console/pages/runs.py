"""The runs, each one's entries and stored files, and the differences between two."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from urllib.parse import quote

import pyarrow as pa
from fastapi import Response

from auction.market.names import fold
from settlement.api.answers import download
from settlement.console.pages.ledger import ENTRY_COLUMNS, entry_links
from settlement.console.routing import page_routes
from settlement.console.tables import Listing, rows_needed
from settlement.console.visits import Overseeing
from settlement.services import auction_states, exports, listings, run_files
from settlement.services.diff import amounts
from settlement.services.selection import Selection

routes = page_routes()

_COLUMNS = ("run", "kind", "subject", "months", "entries", "recorded_at", "asked_by", "reason", "undone_by")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml")
_BACK_TO_AMOUNTS = {"booking": "booking", "shipper": "month=all&shipper", "site": "month=all&site"}


def _subject_at(run: Mapping[str, str]) -> str:
    page = "auctions" if run["kind"] in (*auction_states.KINDS, "cancel") else "runs" if run["kind"] == "undo" else ""
    return f"/{page}/{quote(run['subject'], safe='')}" if page else ""


@routes.get("/runs")
def run_list(visit: Overseeing) -> Response:
    form, before = visit.filters(*listings.RunSelection.__annotations__, "before"), visit.number("before") or 0
    wanted = listings.RunSelection(**{name: value for name, value in form.items() if name != "before"})
    runs = listings.list_runs(visit.access, wanted, after=before, limit=rows_needed(visit.query), newest_first=True)
    table = replace(Listing.of("runs", _COLUMNS, map(vars, runs), subject=_subject_at), partial=True)
    return visit.page("runs", table, form=form, kinds=listings.RUN_KINDS.names)


@routes.get("/runs/{number}")
def run_page(visit: Overseeing, number: int) -> Response:
    visit.filters()
    run, files = listings.read_run(visit.access, number), run_files.list_files(visit.access, number)
    posted = listings.list_entries(visit.access, Selection(), number, limit=rows_needed(visit.query))

    def file_at(file: Mapping[str, str]) -> str:
        if file["role"] == "document":
            return f"/invoices/{PurePosixPath(file['file']).stem}"
        is_table = file["role"] == "input" and file["file"].lower().endswith(_TABLE_SUFFIXES)
        return f"/runs/{number}/{'tables' if is_table else 'files'}/{file['sha256']}"

    own, shipped = ([vars(f) | {"file": f.name} for f in files if (f.role == "shipped") == is_it] for is_it in (0, 1))
    columns, saving = ("file", "role", "source", "sha256"), f"/runs/{number}/files/{{sha256}}"
    return visit.page(
        "run",
        replace(Listing.of_lines("entries", ENTRY_COLUMNS, posted, **entry_links(visit)), partial=True),
        Listing.of("files", columns, own, file=file_at, sha256=saving),
        Listing.of("shipped", columns, shipped, file=saving),
        Listing.of("records", ("kind", "id", "cells"), map(vars, run_files.list_records(visit.access, number))),
        run=run,
        subject_at=_subject_at({"kind": run.kind, "subject": run.subject}),
    )


@routes.get("/runs/{number}/tables/{sha256}")
def stored_table(visit: Overseeing, number: int, sha256: str) -> Response:
    form = visit.filters("sheet", "row")
    visit.take_turn()
    found = run_files.read_table(visit.access, number, sha256, form.get("sheet", ""))
    names = ["row"]
    for name in found.header:  # a file may leave a heading blank, or have it twice
        names.append(name if name and name not in names else f"{name} ({len(names)})".strip())
    numbers = pa.array(range(found.first_row, found.first_row + found.count)).cast(pa.string())
    links = {
        name: f"/statements?{_BACK_TO_AMOUNTS[fold(name)]}={{{name}}}"
        for name in names
        if fold(name) in _BACK_TO_AMOUNTS
    }
    current = ("row", form["row"]) if "row" in form else None
    table = Listing("rows", pa.table([numbers, *found.columns], names), links, current, as_typed=True)
    return visit.page("stored_table", table, run=number, sha256=sha256, found=found)


@routes.get("/runs/{number}/files/{sha256}")
def stored_file(visit: Overseeing, number: int, sha256: str) -> Response:
    return download(run_files.read_file(visit.access, number, sha256))


@routes.get("/runs/{number}/files")
def stored_files(visit: Overseeing, number: int) -> Response:
    visit.take_turn()
    return download(run_files.zipped(f"run-{number}-files.zip", run_files.named_files(visit.access, number)))


@routes.get("/runs/{number}/export")
def export(visit: Overseeing, number: int) -> Response:
    visit.take_turn()
    return download(exports.export_of(visit.access, number))


@routes.get("/differences")
def difference_list(visit: Overseeing) -> Response:
    form, first, second, moved = visit.filters("first", "second"), visit.number("first"), visit.number("second"), []
    if first and second:
        visit.take_turn()
        moved = amounts.diff(visit.access, first, second)
    table = Listing.of("differences", amounts.COLUMNS, (each.record() for each in moved))
    return visit.page("differences", table, form=form, asked=first and second)
