"""The lines that stood differently after two runs."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.errors import Findings
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from settlement.ledger.manifests import AuctionManifest, SettleManifest
from settlement.ledger.store import Store
from settlement.model.inputs import Inputs
from settlement.model.lines import TITLE, added_up, in_order
from settlement.model.statement import Line, each_line
from settlement.services import month_inputs
from settlement.services.access import LedgerAccess
from settlement.services.diff.rows import ChangedRows
from settlement.services.diff.rulebooks import rulebook_causes

COLUMNS = (*TITLE, "before", "after", "change", "currency", "cause")
_CAUSES_SHOWN = 5
_NO_CAUSE = "no input differs: the month was settled for the first time, or by another version of the engine"


@dataclass(frozen=True)
class Moved:
    line: Line
    before: Decimal
    after: Decimal
    change: Decimal
    cause: str


def diff(access: LedgerAccess, first: int, second: int) -> list[Moved]:
    with access.reading() as store:
        earlier, later = sorted((store.run(first).id, store.run(second).id))
        moved, found = added_up(store.entries(runs=range(earlier + 1, later + 1))), []
        moved = in_order(moved[moved.amount.nonzero() | moved.quantity.nonzero()])
        for name, lines in moved.split(moved.month):
            month, mover = Month.parse(name), int(lines.run.max())
            old, new = (_inputs(store, month, run, mover) for run in (earlier, later))
            revisions = _revision_behind(store, month, earlier), store.run(mover).revision
            changed, by_rulebook = ChangedRows(old, new), rulebook_causes(old, new, month, lines, revisions)
            stood = added_up(store.entries(month=name, runs=range(1, earlier + 1)))
            for row, (line, at) in enumerate(zip(each_line(lines), lines.rows_in(stood), strict=True)):
                was = stood.amount.item(at) if at >= 0 else Fraction(0)
                before, after = (was, was + lines.amount.item(row))[:: 1 if first < second else -1]
                causes = by_rulebook[row] + changed.behind(line, explained=bool(by_rulebook[row]))
                found.append(
                    Moved(line, decimal(before, 2), decimal(after, 2), decimal(after - before, 2), _told(causes))
                )
    return found


def _revision_behind(store: Store, month: Month, run: int) -> int:
    """Of the rules under which the month stood after a run."""
    settled = store.latest("month", str(month), run + 1)
    return store.run(settled.run if settled else run).revision


def _inputs(store: Store, month: Month, run: int, mover: int) -> Inputs:
    """The month's inputs after a run. Before its first settlement it has only recorded rows, under `mover`'s files."""
    if not (manifest := month_inputs.last_manifest(store, month, run + 1)):
        moving = store.run(mover)
        layers = (
            moving.read(AuctionManifest).posting_layers
            if moving.kind == "close"
            else moving.read(SettleManifest).layers()
        )
        manifest = SettleManifest(sources=[], months={str(month): []}, shipped=layers[0], given=layers[-1])
    return month_inputs.inputs_of(store, manifest, [month], run + 1, Findings())


def _told(causes: list[str]) -> str:
    more = len(causes) - _CAUSES_SHOWN
    return "; ".join(causes[:_CAUSES_SHOWN]) + f"; and {more} more" * (more > 0) or _NO_CAUSE
