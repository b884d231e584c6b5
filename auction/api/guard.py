"""What stands before every route: the root path, HEAD, the limits on a body, and the request's id, log and metrics."""

import logging
import os
import re
import time
from collections.abc import Sequence

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from auction import limits
from auction.api import wording
from auction.api.logs import REQUEST_ID
from auction.api.metrics import Metrics
from auction.api.problems import problem, refused
from auction.errors import InputError
from auction.tables.fields import parse_json

_ID_HEADER, _USABLE_ID = b"x-request-id", re.compile(rb"[\w.:=-]{1,100}")
_JSON = re.compile(rb"application/([\w.-]+\+)?json\s*(;|$)", re.IGNORECASE)
_FORM_BYTES = 2**20  # beside an upload's files
_requests = logging.getLogger("gascap.requests")


def route_path(scope: Scope) -> str:
    path: str = scope["path"]
    return path.removeprefix(scope.get("root_path", ""))


class Guard:
    def __init__(
        self, app: ASGIApp, metrics: Metrics, words: wording.Wording, root_path: str, uploads: Sequence[str]
    ) -> None:
        """The routes under `uploads` read their own bodies, once they know who sends them."""
        self._app, self._metrics, self._words = app, metrics, words
        self._root, self._uploads = root_path, tuple(uploads)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, status, method, scope = time.perf_counter(), 500, scope["method"], self._as_routed(scope)
        given = next((value for name, value in scope["headers"] if name == _ID_HEADER), b"")
        REQUEST_ID.set(request := given.decode() if _USABLE_ID.fullmatch(given) else os.urandom(8).hex())
        wording.CURRENT.set(self._words)

        async def answering(message: Message) -> None:
            nonlocal status
            if "status" in message:
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (_ID_HEADER, request.encode())]
            await send({**message, "body": b""} if method == "HEAD" and "body" in message else message)

        try:
            await self._answer(scope, receive, answering)
        finally:
            seconds = time.perf_counter() - started
            self._metrics.answered(
                scope.get("operation") or getattr(scope.get("route"), "name", "") or "other", status, seconds
            )
            fields = {"method": method, "path": scope["path"][:300], "status": status, "caller": scope.get("caller")}
            fields |= {"client": (scope.get("client") or [None])[0], "microseconds": round(seconds * 1e6)}
            _requests.info("request", extra={"fields": fields})

    def _as_routed(self, scope: Scope) -> Scope:
        """A proxy may pass the root path on, or take it off."""
        if scope["method"] == "HEAD":
            scope = {**scope, "method": "GET"}
        if root := self._root:
            path = scope["path"] if f"{scope['path']}/".startswith(f"{root}/") else root + scope["path"]
            scope = {**scope, "root_path": root, "path": path + "/" * (path == root)}
        return scope

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["method"] == "GET":
            await self._app(scope, receive, send)
        elif route_path(scope).startswith(self._uploads):
            await self._app(scope, _within_the_files_limit(scope, receive), send)
        elif isinstance(body := await _checked_body(scope, receive), Response):
            await body(scope, receive, send)
        else:
            await self._app(scope, _replaying(body, receive), send)


def _declared_bytes(scope: Scope) -> int:
    declared = dict(scope["headers"]).get(b"content-length", b"0")
    return int(declared[:20]) if declared.isdigit() else 0


def _within_the_files_limit(scope: Scope, receive: Receive) -> Receive:
    received, most = 0, limits.FILE_BYTES + _FORM_BYTES

    async def counting() -> Message:
        nonlocal received
        if _declared_bytes(scope) <= most:
            received += len((message := await receive()).get("body", b""))
            if received <= most:
                return message
        raise HTTPException(413, f"An upload may hold at most {limits.FILE_BYTES // 2**20} MiB. Split it.")

    return counting


async def _checked_body(scope: Scope, receive: Receive) -> bytes | Response:
    too_large = problem(413, f"A body may hold at most {limits.BODY_BYTES // 2**20} MiB. Send it in several batches.")
    if _declared_bytes(scope) > limits.BODY_BYTES:
        return too_large
    body = bytearray()
    message: Message = {"more_body": True}
    while message.get("more_body"):
        message = await receive()
        body += message.get("body", b"")
        if len(body) > limits.BODY_BYTES:
            return too_large
    if body and route_path(scope).startswith("/v1/"):
        if not _JSON.match(dict(scope["headers"]).get(b"content-type", b"")):
            return problem(415, "Send JSON, with `Content-Type: application/json`.")
        try:
            await run_in_threadpool(parse_json, bytes(body))
        except InputError as error:
            return refused(error)
    return bytes(body)


def _replaying(body: bytes, receive: Receive) -> Receive:
    pending: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return pending.pop() if pending else await receive()

    return replay
