"""The console's pages. They read, and write nothing to the ledger."""

import logging
from collections.abc import Callable, Coroutine
from typing import Annotated
from urllib.parse import quote as escape

import numpy as np
from fastapi import APIRouter, FastAPI, Form, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles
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
from settlement.model.lines import COLUMNS
from settlement.model.statement import records, totals
from settlement.services import auction_states, explaining, keys, listings, replay

_FIRST_QUOTE = {"place": "net4gas/waidhaus-vip", "direction": "exit", "product": "month", "start": "2019-04-01"}
_ROWS, _SHIPPERS = 200, 12  # on one page


class _Page(APIRoute):
    """Errors become pages, not problem documents."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[object, object, Response]]:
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
    form, rulebook = dict(visit.request.query_params) or _FIRST_QUOTE, visit.server.rulebook.current()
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
    if not (session := keys.sign_in(visit.access, key.strip())):
        return visit.page("sign_in", 401, next=next, failed=True)
    ours = next.startswith(("/statements", "/auctions", "/entries/", "/runs"))  # never another site
    response = RedirectResponse(next if ours else "/statements", 303)
    visit.set_cookie(response, SESSION, session)
    return response


@routes.post("/sign-out")
def sign_out(visit: Submitting) -> Response:
    response = RedirectResponse("/", 303)
    response.delete_cookie(SESSION)
    return response


@routes.get("/auctions")
def auction_list(visit: Visiting, after: After = 0) -> Response:
    visit.signed_in()
    found = auction_states.list_auctions(visit.access, after, _ROWS + 1)
    return visit.page("auctions", auctions=found[:_ROWS], more=len(found) > _ROWS)


@routes.get("/auctions/{name:path}")
def auction_page(visit: Visiting, name: str) -> Response:
    shipper = visit.signed_in().shipper
    state = auction_states.read_auction(visit.access, name, shipper)
    sealed = [] if shipper else auction_states.sealed_bids(visit.access, name)
    return visit.page("auction", auction=state, chart=charts.demand(state, sealed))


@routes.get("/statements")
def statements(visit: Visiting, month: str = "", shipper: str = "", after: After = 0) -> Response:
    own, shipper = visit.signed_in().shipper, own_name(shipper)
    if own and shipper not in ("", own):
        raise Refused(403, "A shipper's key reads only that shipper's own statement.")
    found = listings.read_statements(visit.access, month, shipper, own, _SHIPPERS)
    parts = [
        {
            "shipper": name,
            "lines": list(records(rows[np.arange(len(rows))[after:][:_ROWS]], (*COLUMNS, "detail", "entry", "count"))),
            "totals": totals(rows),
            "next": after + _ROWS if len(rows) > after + _ROWS else None,
        }
        for name, rows in sorted(found.lines.split(found.lines.shipper), key=lambda pair: pair[0])
    ]
    chosen, all_fit = found.shown[0] if len(found.shown) == 1 else "", len(found.shippers) <= _SHIPPERS
    return visit.page("statements", 200, **vars(found), shipper=chosen, all_fit=all_fit, parts=parts)


@routes.get("/entries/{number}")
def entry_page(visit: Visiting, number: int) -> Response:
    found = explaining.explain_entry(visit.access, number, visit.signed_in().shipper)
    return visit.page("entry", entry=found.record() | {"steps": found.steps, "history": found.history})


def _runs(visit: Visit, before: int, verdict: replay.Verdict | None = None, replayed: int | None = None) -> Response:
    runs = listings.list_runs(visit.access, before=before, limit=_ROWS, newest_first=True)
    return visit.page("runs", runs=runs, verdict=verdict, replayed=replayed)


@routes.get("/runs")
def run_list(visit: Visiting, before: After = 0) -> Response:
    visit.signed_in(oversight=True)
    return _runs(visit, before)


@routes.post("/runs")
def replay_run(visit: Submitting, run: Annotated[int | None, Form()] = None) -> Response:
    visit.signed_in(oversight=True)
    return _runs(visit, 0, replay.replay(visit.access, run), run)
