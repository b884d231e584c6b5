"""The server's log: one JSON object a line, each under its request's id."""

import json
import logging
import re
import time
from contextvars import ContextVar

REQUEST_ID: ContextVar[str] = ContextVar("request", default="")
_KEY = re.compile(r"gascap_[\w-]{20,}")


class JsonFormatter(logging.Formatter):
    """Headers, queries and bodies are never logged, and a key that strays elsewhere is blanked."""

    converter = staticmethod(time.gmtime)

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": self.formatTime(record, "%Y-%m-%dT%H:%M:%SZ"),
            "level": record.levelname,
            "message": record.getMessage(),
        }
        if request := REQUEST_ID.get():
            line["request_id"] = request
        line |= getattr(record, "fields", {})
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return _KEY.sub("gascap_...", json.dumps(line))


def logging_at(level: str) -> dict[str, object]:
    logger = {"handlers": ["stderr"], "level": level, "propagate": False}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "loggers": {"gascap": logger, "uvicorn": logger},
    }
