"""The busiest route, one quote by GET, on the shortest way through the server."""

from collections.abc import Mapping
from functools import lru_cache
from urllib.parse import parse_qsl

from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from auction.api.guard import route_path
from auction.api.problems import refused
from auction.api.rulebooks import Rulebooks
from auction.errors import InputError
from auction.pricing import quotes
from auction.pricing.rulebook import Rulebook
from auction.tables.writer import as_json

_REMEMBERED = 50_000  # answers; a platform asks for the same few points and days again and again


class Quoter:
    def __init__(self, rulebooks: Rulebooks) -> None:
        self._rulebooks = rulebooks
        self._remembered = lru_cache(_REMEMBERED)(self._encoded)

    def record(self, rulebook: Rulebook, fields: Mapping[str, object]) -> dict[str, object]:
        request, explain = quotes.request_of(fields)
        return quotes.quote(request, rulebook, explain=explain).record()

    def _encoded(self, rulebook: Rulebook, query: bytes) -> bytes:
        text = query.decode(errors="replace")
        escaped = "%" in text or "+" in text
        pairs = parse_qsl(text) if escaped else [part.partition("=")[::2] for part in text.split("&") if part]
        if len(fields := dict(pairs)) < len(pairs):
            raise InputError("a parameter is given twice", "Remove one")
        return to_json(as_json(self.record(rulebook, fields)))

    async def reserve_price(self, request: Request) -> Response:
        """One reserve price. With `capacity`, also the final rate and the total."""
        query = request.scope["query_string"]
        small = len(query) < 300 and b"explain" not in query
        rulebook = self._rulebooks.at_hand() or await run_in_threadpool(self._rulebooks.current)
        try:
            if b"capacity" in query:  # a total runs over years, and must not hold up the event loop
                body = await run_in_threadpool(self._encoded, rulebook, query)
            else:
                body = (self._remembered if small else self._encoded)(rulebook, query)
        except InputError as error:
            return refused(error)
        return Response(body, media_type="application/json")


class Shortcut:
    """Answers a quote and a ping ahead of FastAPI, whose routing and reading of a request cost as much as pricing."""

    def __init__(self, app: ASGIApp, quoter: Quoter) -> None:
        self._app, self._quoter = app, quoter

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path, respond = route_path(scope) if scope.get("method") == "GET" else "", self._app
        if path == "/v1/reserve-prices":
            scope["operation"], respond = "get_reserve_price", await self._quoter.reserve_price(Request(scope))
        elif path == "/ping":
            scope["operation"], respond = "ping", Response(status_code=204)
        await respond(scope, receive, send)
