"""Long work names its stage. Only a command on a terminal listens."""

from collections.abc import Callable
from contextvars import ContextVar

LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("progress", default=None)


def report(stage: str) -> None:
    if listener := LISTENER.get():
        listener(stage)
