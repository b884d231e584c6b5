"""What stands before every route: the limits on a request, and its line in the log."""

import json
import logging
import re
import time

from starlette.concurrency import run_in_threadpool
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from auction import limits
from auction.api.problems import problem, refused
from auction.errors import InputError
from auction.tables.fields import parse_json

_KEY = re.compile(r"gascap_[\w-]{20,}")
_requests = logging.getLogger("gascap.requests")


class JsonFormatter(logging.Formatter):
    """One object a line. Headers, queries and bodies are never logged, and a key that strays elsewhere is blanked."""

    converter = staticmethod(time.gmtime)

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": self.formatTime(record, "%Y-%m-%dT%H:%M:%SZ"),
            "level": record.levelname,
            "message": record.getMessage(),
        }
        line |= getattr(record, "fields", {})
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return _KEY.sub("gascap_...", json.dumps(line))


LOGGING: dict[str, object] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": JsonFormatter}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "loggers": {name: {"handlers": ["stderr"], "level": "INFO", "propagate": False} for name in ("gascap", "uvicorn")},
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        started, status = time.perf_counter_ns(), 500

        async def noting(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            body = b"" if scope["method"] in ("GET", "HEAD") else await _checked_body(scope, receive)
            if isinstance(body, Response):
                await body(scope, receive, noting)
            else:
                await self.app(
                    scope, _replaying(body, receive) if scope["method"] not in ("GET", "HEAD") else receive, noting
                )
        finally:
            fields = {
                "method": scope["method"],
                "path": scope["path"][:300],
                "status": status,
                "caller": scope.get("caller"),
            }
            _requests.info(
                "request", extra={"fields": fields | {"microseconds": (time.perf_counter_ns() - started) // 1000}}
            )


async def _checked_body(scope: Scope, receive: Receive) -> bytes | Response:
    too_large = problem(413, f"A body may hold at most {limits.BODY_BYTES // 2**20} MiB. Send it in several batches.")
    declared = dict(scope["headers"]).get(b"content-length", b"0")
    if declared.isdigit() and int(declared[:20]) > limits.BODY_BYTES:
        return too_large
    body = bytearray()
    message: Message = {"more_body": True}
    while message.get("more_body"):
        message = await receive()
        body += message.get("body", b"")
        if len(body) > limits.BODY_BYTES:
            return too_large
    if body and scope["path"].startswith("/v1/"):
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
