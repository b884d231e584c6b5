"""Bad input, described well enough to mend it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self, TypedDict, Unpack, cast


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, where it is, and what to do about it."""

    problem: str
    remedy: str = ""
    file: str = ""
    row: int | None = None
    column: str = ""
    value: str | None = None

    @property
    def file_and_sheet(self) -> tuple[str, str]:
        book, bracket, sheet = self.file.rpartition("[")
        return (book, sheet[:-1]) if bracket and sheet.endswith("]") else (self.file, "")

    def __str__(self) -> str:
        place = [self.file, f"row {self.row}" if self.row else ""]
        place.append(f"column {self.column}" if self.column and self.row else self.column)
        if self.value is not None:
            place.append(f"value {self.value[:80]!r}")
        where = ", ".join(filter(None, place))
        sentence = f"{where}: {self.problem}." if where else f"{self.problem}."
        return f"{sentence} {self.remedy}." if self.remedy else sentence


class Place(TypedDict, total=False):
    file: str
    row: int | None
    column: str
    value: str | None


class InputError(ValueError):
    """Input that gascap refuses. `faults` lists everything that was found."""

    def __init__(self, problem: str, remedy: str = "", **place: Unpack[Place]) -> None:
        super().__init__(problem)
        self.faults: tuple[Fault, ...] = (Fault(problem, remedy, **place),)

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        error = cls("bad input")
        error.faults = tuple(dict.fromkeys(faults))
        return error

    def at(self, **place: Unpack[Place]) -> Self:
        """The same error, with the parts of its place that it lacked."""
        return self.of(
            replace(fault, **cast(Place, {part: value for part, value in place.items() if not getattr(fault, part)}))
            for fault in self.faults
        )

    def unplaced(self) -> Self:
        """Of rows that the user never saw."""
        return self.of(Fault(fault.problem, fault.remedy) for fault in self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class Unpriceable(InputError):
    """A price needs something that is not published, or not loaded."""


class NoDecision(Unpriceable):
    """No decision covers a date."""


class MissingIndex(Unpriceable):
    """An index value that a rule needs is missing."""


class ConflictingDecisions(InputError):
    """Two decisions cover one date."""


class Conflict(InputError):
    """An id that is already recorded was sent again with other content."""


class NotFound(InputError):
    """Nothing is recorded under an id."""


class Findings:
    """Gathers faults, so that one pass reports them all, and warnings, which stop nothing."""

    def __init__(self) -> None:
        self.errors: list[InputError] = []
        self.warnings: list[str] = []
        self.notes: list[str] = []  # of what is in order, and should not go unsaid

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def take(self, other: "Findings") -> None:
        for note in other.notes:
            self.note(note)
        self.errors += other.errors
        for warning in other.warnings:
            self.warn(warning)

    @contextmanager
    def gathering(self, **place: Unpack[Place]) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.errors.append(error.at(**place))

    def raise_any(self) -> None:
        """Raise all faults as one error, of the narrowest class that fits each of them."""
        if self.errors:
            kinds = type(self.errors[0]).__mro__
            kind = next(k for k in kinds if issubclass(k, InputError) and all(isinstance(e, k) for e in self.errors))
            faults = (fault for error in self.errors for fault in error.faults)
            raise kind.of(_in_spans(sorted(dict.fromkeys(faults), key=lambda fault: (fault.file, fault.row or 0))))


_MISSING_DAYS = re.compile(r"no (\w+) value for (\d{4}-\d\d-\d\d)(?:, nor for later days up to ([\d-]+))?")
_MISSING_DAYS_LISTED = 3


def _in_spans(faults: Sequence[Fault]) -> list[Fault]:
    """A series that lacks many days is one fault, at the place of its first."""
    by_series: dict[str, dict[Fault, tuple[str, str]]] = {}
    for fault in faults:
        if match := _MISSING_DAYS.match(fault.problem):
            by_series.setdefault(match[1], {})[fault] = match[2], match[3] or match[2]
    merged: dict[Fault, Fault | None] = {}
    for series, spans in by_series.items():
        if len(spans) > _MISSING_DAYS_LISTED or any(first != last for first, last in spans.values()):
            first, days = min(spans, key=spans.__getitem__), {day for span in spans.values() for day in span}
            problem = f"no {series} value for {min(days)}, nor for later days up to {max(days)}"
            whole = replace(first, problem=problem, remedy=f"Give the series {series} with --indices")
            merged |= dict.fromkeys(spans) | {first: whole if len(days) > 1 else first}
    return [kept for fault in faults if (kept := merged.get(fault, fault))]
