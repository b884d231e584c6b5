"""How a figure came about. Formulas report their steps to a trace, which keeps them only when asked to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, wraps
from typing import Protocol, TypeVar, cast

from auction.exact.numbers import fixed, plain
from auction.market.readings import READINGS

Formula = TypeVar("Formula", bound=Callable[..., object])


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
    def note(self, label: str, value: object, formula: str = "", /, *terms: object, **details: object) -> None:
        """Record a step.

        `label` and `formula` are templates: `terms` fill their blanks in order, and `details` fill those with a
        name. Some details are special: `unit`, `cite` (the paragraph), `reading` (a key of READINGS), `places` (the
        decimals that the value was rounded to) and `only` (whether the step applies).
        """


def step(label: str, value: object, formula: str, terms: Sequence[object], details: Mapping[str, object]) -> Step:
    named, in_label = {name: shown(detail) for name, detail in details.items()}, label.count("{}")
    label = label.format(*map(shown, terms[:in_label]), **named)
    formula = formula.format(*map(shown, terms[in_label:]), **named)
    if isinstance(places := details.get("places"), int):
        formula, value = f"{formula}, rounded to {places} decimals", fixed(cast(Fraction, value), places)
    reading = READINGS[named["reading"]] if details.get("reading") else ""
    return Step(label, shown(value), named.get("unit", ""), formula, named.get("cite", ""), reading)


def shown(value: object) -> str:
    return plain(value) if type(value) is Fraction else str(value)  # isinstance would go through the slow number tower


class Recorder:
    def __init__(self) -> None:
        self._steps: dict[Step, None] = {}

    def note(self, label: str, value: object, formula: str = "", /, *terms: object, **details: object) -> None:
        if details.get("only", True):
            self._steps[step(label, value, formula, terms, details)] = None

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._steps)


class _Silent:
    def note(self, label: str, value: object, formula: str = "", /, *terms: object, **details: object) -> None:
        pass


SILENT: Trace = _Silent()


def remembered(formula: Formula) -> Formula:
    """For a pure formula whose last argument is its trace: worked out once, unless its steps are wanted."""
    cached = lru_cache(maxsize=4096)(formula)

    @wraps(formula)
    def recall(*arguments: object) -> object:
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
