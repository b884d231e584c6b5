"""How a figure came about. Formulas report their steps to a trace, which keeps them only when asked to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, wraps
from typing import Any, Protocol, TypeVar, cast

from auction.exact.numbers import fixed, plain
from auction.market.readings import READINGS

Formula = TypeVar("Formula", bound=Callable[..., Any])


@dataclass(frozen=True)
class Step:
    """One step of a derivation: its result, its arithmetic, its paragraph, and any reading relied on."""

    label: str
    value: str
    unit: str = ""
    formula: str = ""
    source: str = ""
    reading: str = ""


class Trace(Protocol):
    def note(self, label: str, value: Any, formula: str = "", /, **details: Any) -> None:
        """Record a step.

        `label` and `formula` are templates over `details`. Some details are special: `unit`, `cite` (the
        paragraph), `reading` (a key of READINGS), `places` (the decimals that the value was rounded to) and
        `only` (whether the step applies).
        """


def step(label: str, value: Any, formula: str, details: dict[str, Any]) -> Step:
    shown = {name: _shown(detail) for name, detail in details.items()}
    formula = formula.format_map(shown)
    if (places := details.get("places")) is not None:
        formula, value = f"{formula}, rounded to {places} decimals", fixed(value, places)
    reading = READINGS[details["reading"]] if details.get("reading") else ""
    return Step(label.format_map(shown), _shown(value), shown.get("unit", ""), formula, shown.get("cite", ""), reading)


def _shown(value: Any) -> str:
    return plain(value) if isinstance(value, Fraction) else str(value)


class Recorder:
    def __init__(self) -> None:
        self._steps: dict[Step, None] = {}

    def note(self, label: str, value: Any, formula: str = "", /, **details: Any) -> None:
        if details.get("only", True):
            self._steps[step(label, value, formula, details)] = None

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._steps)


class _Silent:
    def note(self, label: str, value: Any, formula: str = "", /, **details: Any) -> None:
        pass


SILENT: Trace = _Silent()


def remembered(formula: Formula) -> Formula:
    """For a pure formula whose last argument is its trace: worked out once, unless its steps are wanted."""
    cached = lru_cache(maxsize=4096)(formula)

    @wraps(formula)
    def recall(*arguments: Any) -> Any:
        return (cached if arguments[-1] is SILENT else formula)(*arguments)

    return cast(Formula, recall)


def as_text(steps: Iterable[Step]) -> str:
    lines, told = [], set()
    for number, each in enumerate(steps, 1):
        lines.append(f"{number:>3}. {each.label}: {each.value} {each.unit}".rstrip())
        reading = "" if each.reading in told else each.reading
        told.add(each.reading)
        details = {"= ": each.formula, "Source: ": each.source, "Reading: ": reading}
        lines += [f"       {lead}{text}" for lead, text in details.items() if text]
    return "\n".join(lines)
