"""The lines that stand differently after two runs, or would after the next one."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.exact.column import Exact
from auction.exact.labels import Labels, Names
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.store import Store
from settlement.model.lines import TITLE, Amounts, Changes, Entries, PostedLines, added_up, in_order
from settlement.model.statement import Line, each_line
from settlement.revisions.corrections import REVISION
from settlement.services import month_inputs
from settlement.services.access import LedgerAccess
from settlement.services.diff.causes import State, causes, for_operator
from settlement.services.diff.rows import Cause
from settlement.services.month_inputs import Stretch
from settlement.services.record_kinds import MONTH

COLUMNS = (*TITLE, "before", "after", "change", "currency", "cause")
_FIRST_TIME = "the month is settled for the first time"


@dataclass(frozen=True)
class Moved:
    line: Line
    before: Decimal
    after: Decimal
    change: Decimal
    cause: str

    def record(self) -> dict[str, object]:
        cells = vars(self.line) | vars(self)
        return {name: cells[name] for name in COLUMNS}


class Previewed(Changes):
    before: Exact
    after: Exact
    cause: Names


def diff(access: LedgerAccess, first: int, second: int) -> list[Moved]:
    with access.reading() as store:
        earlier, later = sorted((store.run(first).id, store.run(second).id))
        moved, found = added_up(store.entries(runs=range(earlier + 1, later + 1))), []
        moved = in_order(moved[moved.amount.nonzero() | moved.quantity.nonzero()])
        for name, lines in moved.split(moved.month):
            why = list(map(for_operator, causes_between(store, Month.parse(name), earlier, later, lines)))
            stood = _stood(store.entries(month=name, runs=range(1, earlier + 1)), lines)
            for row, line in enumerate(each_line(lines)):
                before, after = (stood.item(row), stood.item(row) + Fraction(line.amount))[
                    :: 1 if first < second else -1
                ]
                found.append(Moved(line, decimal(before, 2), decimal(after, 2), decimal(after - before, 2), why[row]))
    return found


def causes_between(store: Store, month: Month, earlier: int, later: int, lines: PostedLines) -> list[list[Cause]]:
    """Of lines of one month that moved after the `earlier` run, and by the end of the `later`."""
    manifest, mover = state_after(store, month, later).stretch.manifest, store.run(int(lines.run.max()))
    new = State(Stretch(store, manifest, [month], later + 1), mover.revision)
    return causes(state_after(store, month, earlier), new, lines)


def previewed(store: Store, manifest: SettleManifest, posted: Entries, changes: Changes) -> Previewed:
    lines, number, why = changes.into(Previewed), store.next_run(), list[Names]()
    lines.before = _stood(posted, changes)
    lines.after = lines.before + changes.amount
    for name, own in changes.split(changes.month):  # they are in the order of their months
        month = Month.parse(name)
        if posted.month.among(name).any() or store.latest(MONTH, name):
            new = State(Stretch(store, manifest, [month], number), REVISION)
            why.append(Labels.of(list(map(for_operator, causes(state_after(store, month, number - 1), new, own)))))
        else:
            why.append(Labels.constant(_FIRST_TIME, len(own)))
    lines.cause = Labels.concat(why) if why else Labels.of([])
    return lines


def _stood(posted: Entries, lines: Amounts) -> Exact:
    if not (stood := added_up(posted)):
        return Exact.zeros(len(lines))
    at = lines.rows_in(stood)
    return stood.amount[at].where(at >= 0, 0)


def state_after(store: Store, month: Month, run: int) -> State:
    """As the month was last posted by then. Before its first settlement, only auctions have posted to it."""
    if settled := store.latest(MONTH, str(month), run + 1):
        last = store.run(settled.run)
        return State(Stretch(store, last.read(SettleManifest), [month], last.id + 1), last.revision)
    manifest = month_inputs.plan(store, [month], run + 1).manifest
    return State(Stretch(store, manifest, [month], run + 1), store.run(run).revision)
