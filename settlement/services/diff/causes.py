"""Why each line moved. A change is a cause only if the line would be different without it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from auction.errors import Findings, InputError
from auction.exact.column import Mask
from settlement.charges import engine
from settlement.inputs.load import checked
from settlement.model.inputs import Inputs
from settlement.model.lines import Amounts, difference
from settlement.model.statement import each_line
from settlement.revisions import corrections
from settlement.services.diff.rows import Cause, ChangedRows, may_bear_on
from settlement.services.diff.rulebooks import rulebook_causes
from settlement.services.month_inputs import Stretch

_CAUSES_SHOWN = 5
_NO_CAUSE = "no input differs: the line was not posted before, or was by another version of the engine"


@dataclass(frozen=True)
class State:
    stretch: Stretch  # of one month
    revision: int


def causes(old: State, new: State, lines: Amounts) -> list[list[Cause]]:
    was, now, month = inputs_of(old), inputs_of(new), new.stretch.months[0]
    changed, by_rules = ChangedRows(was, now), rulebook_causes(was, now, month, lines, (old.revision, new.revision))
    several = len(changed.tables) + any(by_rules) > 1
    moved = {table: _moved_by(table, old, was, new, now, lines) if several else None for table in changed.tables}
    found = []
    for row, line in enumerate(each_line(lines)):
        tables = [table for table, mask in moved.items() if (may_bear_on(table, line) if mask is None else mask[row])]
        if not tables and not by_rules[row]:  # only together do they move it
            tables = [table for table in moved if may_bear_on(table, line)]
        found.append(by_rules[row] + [cause for table in tables for cause in changed.behind(table, line)])
    return found


def inputs_of(state: State) -> Inputs:
    with corrections.without(corrections.made_after(state.revision)):
        return state.stretch.inputs(Findings())


def _moved_by(table: str, old: State, was: Inputs, new: State, now: Inputs, lines: Amounts) -> Mask | None:
    """Found by settling again with that one table as it was. None where the month cannot be settled so."""
    findings, months = Findings(), new.stretch.months
    with suppress(InputError), corrections.without(corrections.made_after(new.revision)):
        earlier, later = old.stretch.opened_as(was, Findings()), new.stretch.opened_as(now, findings)
        mixed = replace(later, sheets=later.sheets | {table: earlier.sheets.get(table, [])})
        without = engine.lines_due(checked(mixed, findings), months, findings)
        return lines.rows_in(difference(engine.lines_due(now, months, findings), without)) >= 0
    return None


def for_operator(found: Sequence[Cause]) -> str:
    return _first_few([cause.text for cause in found]) or _NO_CAUSE


def for_shipper(found: Sequence[Cause]) -> str:
    return _first_few(list(dict.fromkeys(cause.for_shipper for cause in found)))


def _first_few(texts: Sequence[str]) -> str:
    more = len(texts) - _CAUSES_SHOWN
    return "; ".join(texts[:_CAUSES_SHOWN]) + (f"; and {more} more" if more > 0 else "")
