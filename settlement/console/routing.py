"""The console's kind of route, whose errors are pages and not problem documents."""

import logging
from collections.abc import Callable, Coroutine
from contextlib import suppress
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from auction.api.guard import route_path
from auction.api.problems import status_of
from auction.errors import InputError
from settlement.api.access import server_of
from settlement.console.visits import Visit
from settlement.errors import Altered, LedgerError

NO_SUCH_PAGE = "There is no such page."
FAILED = "gascap failed. The server's log has the cause, and nothing was half written."


class _Page(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[object, object, Response]]:
        handle = super().get_route_handler()

        async def handled(request: Request) -> Response:
            try:
                return await handle(request)
            except Exception as error:
                return await run_in_threadpool(page_of, error, request)
            finally:
                if request.scope.pop("turn", False):
                    server_of(request).limits.end_heavy_job()

        return handled


def page_routes() -> APIRouter:
    return APIRouter(route_class=_Page, include_in_schema=False)


def unavailable(error: LedgerError) -> str:
    logging.getLogger("gascap").error(str(error))  # it names the database, which is not the visitor's to know
    if isinstance(error, Altered):
        return "The ledger does not hold what its hashes say. “Replay all” on the Runs page names the run."
    return "The database is unavailable. The server's log has the cause."


def page_of(error: Exception, request: Request) -> Response:
    visit, headers = Visit(request), None
    match error:
        case HTTPException(status_code=401):
            wanted = f"{quote(route_path(request.scope))}?{request.url.query}".rstrip("?")
            return visit.redirect(f"/sign-in?next={quote(wanted, safe='')}" if request.method == "GET" else "/sign-in")
        case HTTPException():
            status, headers = error.status_code, error.headers
            messages = [NO_SUCH_PAGE if status in (404, 405) else error.detail]
        case RequestValidationError():
            status, messages = 404, [NO_SUCH_PAGE]
        case LedgerError():
            status, messages = 503, [unavailable(error)]
        case InputError():
            status, messages = status_of(error), list(map(str, error.faults))
        case _:
            logging.getLogger("gascap").error("A page failed", exc_info=error)
            status, messages = 500, [FAILED]
    with suppress(LedgerError):
        visit.identify()
    response = visit.page("message", status=status, messages=messages)
    response.headers.update(headers or {})
    return response
