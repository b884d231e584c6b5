"""Received UBL documents' lines against ours, for one operator and one shipper."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from auction.errors import InputError
from auction.exact.numbers import exact
from auction.tariffs.catalogue import Operator
from settlement.documents import ubl
from settlement.documents.audit.comparison import NAMES, NOT_MATCHED, Compared, Names, names_of
from settlement.documents.audit.received import ReceivedLine
from settlement.documents.audit.recognising import names_in
from settlement.model.statement import Entry, ExplainedLine

History = Mapping[tuple[str, ...], Sequence[Entry]]  # each of our lines' entries, by its key


@dataclass(frozen=True)
class Billed:
    line: ReceivedLine
    names: Names  # its month


@dataclass
class _Match:
    """Lines of theirs, and the lines of ours that they stand for."""

    names: Names
    ours: list[ExplainedLine]
    theirs: list[ReceivedLine] = field(default_factory=list)


def match(
    billed: Sequence[Billed], ours: Sequence[ExplainedLine], operator: Operator | None, history: History | None
) -> list[Compared]:
    """With a `history`, the documents are corrections alone, which need not name every line."""
    lines = [each.line for each in ours]
    named = [(each.line, each.names | names_in(each.line, lines, operator)) for each in billed]
    matches, held = list[_Match](), dict[tuple[str, ...], _Match]()
    # The more that a line tells, the earlier it chooses.
    for line, names in sorted(named, key=lambda pair: ("charge" not in pair[1], len(_fitting(pair[1], ours)))):
        fitting = _fitting(names, ours)
        if "charge" not in names:
            fitting = _by_amount(line, names, fitting, held)
        free = [each for each in fitting if each.line.key not in held]
        if fitting and not free:
            held[fitting[0].line.key].theirs.append(line)
        elif same := next(
            (each for each in matches if not each.ours and each.names == names and "charge" in names), None
        ):
            same.theirs.append(line)
        else:
            matches.append(_Match(names, free, [line]))
            held |= {each.line.key: matches[-1] for each in free}
    if history is None:
        matches += [_Match({}, [each]) for each in ours if each.line.key not in held]
    found = (_compared(each, history) for each in matches)
    return sorted(found, key=lambda each: (bool(each.result), [each.names.get(name, "") for name in NAMES]))


def _fitting(names: Names, ours: Sequence[ExplainedLine]) -> list[ExplainedLine]:
    return [each for each in ours if all(getattr(each.line, name) == value for name, value in names.items())]


def _by_amount(
    line: ReceivedLine, names: Names, fitting: Sequence[ExplainedLine], held: Mapping[tuple[str, ...], _Match]
) -> list[ExplainedLine]:
    """A line that names no charge we know: one of ours with its very amount, or else its booking's capacity."""
    equal = [each for each in fitting if Fraction(each.line.amount) == line.amount and each.line.key not in held]
    return equal[:1] or [each for each in fitting if "booking" in names and each.line.charge == "capacity"]


def _compared(found: _Match, history: History | None) -> Compared:
    names = found.names
    if found.ours:
        first, *others = map(names_of, found.ours)
        names = {name: value for name, value in first.items() if all(each[name] == value for each in others)}
    compared = Compared(names, description="; ".join(dict.fromkeys(each.name for each in found.theirs)))
    compared.result = "" if found.ours or "charge" in names else NOT_MATCHED
    for each in found.ours:
        compared.take(each)
    if found.theirs:
        compared.invoiced = sum((each.amount for each in found.theirs), Fraction(0))
    if history is not None and compared.invoiced is not None:
        if (before := _stated_before(found.theirs[0])) is not None:
            compared.invoiced += before
        elif changes := _changes([entry for each in found.ours for entry in history.get(each.line.key, ())]):
            compared.ours = compared.invoiced if compared.invoiced in changes else changes[-1]
    return compared


def _stated_before(line: ReceivedLine) -> Fraction | None:
    with suppress(InputError):
        return exact(line.properties[ubl.WAS]) if ubl.WAS in line.properties else None
    return None


def _changes(entries: Sequence[Entry]) -> list[Fraction]:
    """What the lines have moved by since each of their runs. The last is what the latest run moved."""
    runs = sorted({int(each.run) for each in entries})
    return [sum((Fraction(each.amount) for each in entries if int(each.run) >= run), Fraction(0)) for run in runs]
