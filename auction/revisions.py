"""Rules that we have corrected, so that an old run can be worked out again as it was on its day.

A rule only carries the mark `@corrected`. What it did before is kept in `settlement.revisions`.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_SUPERSEDED: ContextVar[Mapping[object, object] | None] = ContextVar("superseded rules", default=None)


def corrected(rule: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a rule whose earlier form takes its place inside `reverting`."""

    @wraps(rule)
    def in_force(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        chosen = cast(Callable[Arguments, Result], (_SUPERSEDED.get() or {}).get(in_force, rule))
        return chosen(*arguments, **keywords)

    return in_force


@contextmanager
def reverting(earlier_forms: Mapping[object, object]) -> Iterator[None]:
    """Work with each of these rules in its earlier form. Other threads and requests are not touched."""
    token = _SUPERSEDED.set(earlier_forms)
    try:
        yield
    finally:
        _SUPERSEDED.reset(token)
