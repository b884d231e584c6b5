"""The console's pages. They read, and write nothing to the ledger."""

import logging
from collections.abc import Callable, Coroutine
from typing import Annotated, Any
from urllib.parse import quote as escape

import numpy as np
import sqlalchemy as sa
from fastapi import APIRouter, FastAPI, Form, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles
from sqlmodel import col
from starlette.concurrency import run_in_threadpool

from auction.api.problems import status_of
from auction.errors import InputError
from auction.market.names import own_name
from auction.market.products import PRODUCTS
from auction.market.units import CAPACITY_UNITS
from auction.pricing.quotes import quote, request_of
from settlement.api.access import After
from settlement.console import charts
from settlement.console.visits import SESSION, Refused, Submitting, Visit, Visiting
from settlement.errors import LedgerError
from settlement.ledger import entries, keys
from settlement.ledger.store import Book, reading, summary
from settlement.ledger.tables import Entry, Run
from settlement.model.statement import COLUMNS, in_order, records, totals
from settlement.services import auctions, explaining, replay

_FIRST_QUOTE = {"place": "net4gas/waidhaus-vip", "direction": "exit", "product": "month", "start": "2019-04-01"}
_ROWS, _SHIPPERS = 200, 12  # on one page


class _Page(APIRoute):
    """Errors become pages, not problem documents."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handled(request: Request) -> Response:
            try:
                return await handle(request)
            except Refused as refusal:
                if refusal.status == 401:
                    wanted = (
                        f"{escape(request.url.path)}?{request.url.query}".rstrip("?")
                        if request.method == "GET"
                        else "/runs"
                    )
                    return RedirectResponse(f"/sign-in?next={escape(wanted, safe='')}", 303)
                status, message = refusal.status, refusal.message
            except LedgerError as error:
                logging.getLogger("gascap").error(str(error))
                return Visit(request).page(
                    "message", 503, message="The database is unavailable. The server's log has the cause."
                )
            except InputError as error:
                status, message = status_of(error), str(error)
            except RequestValidationError:
                status, message = 404, "There is no such page."
            return (await run_in_threadpool(Visit(request).identify)).page("message", status, message=message)

        return handled


routes = APIRouter(route_class=_Page, include_in_schema=False)


def install(app: FastAPI) -> None:
    app.include_router(routes)
    app.mount("/static", StaticFiles(packages=[("settlement.console", "static")]))


@routes.get("/")
def calculator(visit: Visiting) -> Response:
    form, rulebook = dict(visit.request.query_params) or _FIRST_QUOTE, visit.service.rulebook
    places: dict[str, dict[str, str]] = {}
    for decision in rulebook.tariffs.decisions():
        places.setdefault(decision.operator, {}).update({name: point.name for name, point in decision.points.items()})
    context = {"form": form, "places": places, "products": PRODUCTS.names, "units": CAPACITY_UNITS.names}
    operator, _, point = form.get("place", "").partition("/")
    fields = {
        name: value for name, value in form.items() if name != "place" and (name != "unit" or form.get("capacity"))
    }
    try:
        request, _ = request_of(fields | {"operator": operator, "point": point})
        found = quote(request, rulebook, explain=True)
    except InputError as error:
        return visit.page("calculator", 422, **context, faults=error.faults)
    return visit.page("calculator", **context, quote=found, chart=charts.by_product_and_month(found, request, rulebook))


@routes.get("/sign-in")
def sign_in_form(visit: Visiting, next: str = "/statements") -> Response:
    return visit.page("sign_in", next=next)


@routes.post("/sign-in")
def sign_in(visit: Submitting, key: Annotated[str, Form()] = "", next: Annotated[str, Form()] = "") -> Response:
    if not (caller := keys.caller(visit.service.database, key.strip())):
        return visit.page("sign_in", 401, next=next, failed=True)
    ours = next.startswith(("/statements", "/auctions", "/entries/", "/runs"))  # never another site
    response = RedirectResponse(next if ours else "/statements", 303)
    visit.set_cookie(response, SESSION, keys.session_for(caller, key.strip()))
    return response


@routes.post("/sign-out")
def sign_out(visit: Submitting) -> Response:
    response = RedirectResponse("/", 303)
    response.delete_cookie(SESSION)
    return response


@routes.get("/auctions")
def auction_list(visit: Visiting, after: After = 0) -> Response:
    visit.signed_in()
    with reading(visit.service.database) as book:
        found = auctions.listing(book, after, _ROWS + 1)
    return visit.page("auctions", auctions=found[:_ROWS], more=len(found) > _ROWS)


@routes.get("/auctions/{name:path}")
def auction_page(visit: Visiting, name: str) -> Response:
    shipper, name = visit.signed_in().shipper, own_name(name)
    with reading(visit.service.database) as book:
        state = auctions.seen_by(auctions.state(book, name), shipper)
        sealed = [] if shipper else auctions.so_far(book, name).bids or []
    return visit.page("auction", auction=state, chart=charts.demand(state, sealed))


def _distinct(book: Book, column: Any, **wanted: Any) -> list[str]:
    return sorted(book.connection.scalars(sa.select(column).where(*entries.matching(**wanted)).distinct()))


@routes.get("/statements")
def statements(visit: Visiting, month: str = "", shipper: str = "", after: After = 0) -> Response:
    own, shipper = visit.signed_in().shipper, own_name(shipper)
    if own and shipper not in ("", own):
        raise Refused(403, "A shipper's key reads only that shipper's own statement.")
    with reading(visit.service.database) as book:
        months = _distinct(book, Entry.month, shipper=own)
        month = own_name(month) or (months[-1] if months else "")
        shippers = _distinct(book, Entry.shipper, month=month, shipper=own)
        shown = [name for name in shippers if name == shipper] or (
            shippers if len(shippers) <= _SHIPPERS else shippers[:1]
        )
        lines = entries.standing(entries.read(book.connection, *entries.matching(month=month, shipper=shown)))
    parts = [
        {
            "shipper": name,
            "lines": list(
                records(
                    rows[np.arange(after, min(len(rows), after + _ROWS))],
                    (*COLUMNS, "detail", "entry", "count"),
                )
            ),
            "totals": totals(rows),
            "next": after + _ROWS if len(rows) > after + _ROWS else None,
        }
        for name, rows in sorted(in_order([lines]).split("shipper"), key=lambda pair: pair[0])
    ]
    chosen = shown[0] if len(shown) == 1 else ""
    return visit.page(
        "statements",
        months=months,
        month=month,
        shippers=shippers,
        shipper=chosen,
        all_fit=len(shippers) <= _SHIPPERS,
        parts=parts,
    )


@routes.get("/entries/{number}")
def entry_page(visit: Visiting, number: int) -> Response:
    shipper = visit.signed_in().shipper
    with reading(visit.service.database) as book:
        return visit.page("entry", entry=explaining.in_full(book, number, shipper))


def _runs(visit: Visit, book: Book, before: int, **context: Any) -> Response:
    found = book.runs(*[col(Run.id) < before] * bool(before), limit=_ROWS, newest_first=True)
    return visit.page("runs", runs=list(map(summary, found)), **context)


@routes.get("/runs")
def run_list(visit: Visiting, before: After = 0) -> Response:
    visit.signed_in(oversight=True)
    with reading(visit.service.database) as book:
        return _runs(visit, book, before)


@routes.post("/runs")
def replay_run(visit: Submitting, run: Annotated[int | None, Form()] = None) -> Response:
    visit.signed_in(oversight=True)
    with reading(visit.service.database) as book:
        return _runs(visit, book, 0, verdict=replay.replay(book, run), replayed=run)
