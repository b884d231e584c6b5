"""What a run would post: the lines that are due, their difference from what was posted, and its doubts."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

import numpy as np

from auction.errors import Findings, InputError
from auction.market.gasdays import Month
from auction.market.names import look_alike
from settlement.charges import engine
from settlement.inputs.excerpts import Concerned
from settlement.ledger import integrity
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.accounts import Account, accounts_of, totals_as_lines
from settlement.model.doubts import Doubt
from settlement.model.lines import Amounts, Changes, Entries, Lines, difference
from settlement.services import month_inputs, summaries
from settlement.services.closed_months import refuse_changes_to_closed
from settlement.services.doubts import amounts, inputs
from settlement.services.month_inputs import Brought
from settlement.services.summaries import Moving, Summarised


@dataclass(frozen=True)
class WorkedOut:
    due: Lines  # or, if they are fewer than `count`, some lines and the totals of the rest
    count: int
    changes: Changes
    doubts: list[Doubt]
    posted: Entries  # that the changes build on
    seen: inputs.Observed
    summaries: list[Record]


@dataclass(frozen=True)
class _Due:
    lines: Lines
    seen: inputs.Observed
    resting: Mapping[str, Mapping[str, Account]] = field(default_factory=dict)  # by month, those not worked out


def work_out(
    store: Store, manifest: SettleManifest, findings: Findings, brought: Brought, *, totals_suffice: bool = False
) -> WorkedOut:
    """`totals_suffice` where the caller shows no line that stays as it was, so that it need not be worked out."""
    earlier = {month: last for month in manifest.months if (last := summaries.latest(store, month))}
    adds_at_most = not brought.source or brought.source.adds
    if totals_suffice and adds_at_most and earlier.keys() == manifest.months.keys():
        part = _due_of_some(store, manifest, earlier, own := Findings())
        if part and (found := _compared(store, manifest, part, earlier, own, brought)):
            findings.take(own)
            return found
    whole = _compared(store, manifest, _due(store, manifest, findings), earlier, findings, brought)
    assert whole
    return whole


def _due(store: Store, manifest: SettleManifest, findings: Findings, concerned: Concerned | None = None) -> _Due:
    seen = inputs.Observed()

    def lines(stretch: month_inputs.Stretch) -> Lines:
        found = replace(stretch, concerned=concerned).inputs(findings)
        due = engine.lines_due(found, stretch.months, findings)
        seen.take(found, stretch.months)
        return due

    stretches = month_inputs.each_stretch(store, manifest, store.next_run() + 1)
    return _Due(month_inputs.together(list(map(lines, stretches))), seen)


def _due_of_some(
    store: Store, manifest: SettleManifest, earlier: Mapping[str, Summarised], findings: Findings
) -> _Due | None:
    """Of the shippers that the changes concern. None where it takes all the rows to say what should be said."""
    each = [found for last in earlier.values() if (found := summaries.concerned_since(store, last, manifest))]
    if len(each) < len(earlier):
        return None
    try:
        due = _due(store, manifest, findings, reduce(or_, each))
    except InputError:
        return None
    seen, resting = due.seen, {}
    for month, last in earlier.items():
        if (read := seen.only_of[month]) is not None:
            resting[month] = {name: own for name, own in last.summary.accounts.items() if name not in read}
            seen.shippers |= set(last.summary.shippers) - read
            seen.tables[month] = sorted({*seen.tables[month], *last.run.read(SettleManifest).tables[month]})
    # A warning that these shippers' rows do not give again may or may not still hold for the others.
    same_warnings = all(last.summary.warnings == findings.warnings for last in earlier.values())
    return replace(due, resting=resting) if same_warnings and not (seen.overlaps or look_alike(seen.shippers)) else None


def _compared(
    store: Store,
    manifest: SettleManifest,
    due: _Due,
    earlier: Mapping[str, Summarised],
    findings: Findings,
    brought: Brought,
) -> WorkedOut | None:
    """None where only some shippers were worked out, and the others' entries cannot be left alone."""
    seen, accounts = due.seen, _accounts(due, earlier)
    records = summaries.records_of(accounts, seen.shippers, findings.warnings)
    moving = {month: summaries.what_may_move(store, last, accounts[month]) for month, last in earlier.items()}
    if any(moving[month] is None for month in due.resting):
        return None
    lines, posted, unmoved = _sides(store, manifest, due.lines, {month: own for month, own in moving.items() if own})
    changes = difference(lines, posted)
    refuse_changes_to_closed(store, changes)

    movement = amounts.Movement(Amounts.stacked([posted, unmoved]), Amounts.stacked([lines, unmoved]))
    doubts = [
        *amounts.vanishing(movement, changes),
        *inputs.of_inputs(store, manifest, seen, movement, changes, findings),
        *(inputs.shadowed(brought.source, seen, movement) if brought.source else ()),
        *amounts.invoiced(store, movement, changes),
    ]
    manifest.tables, manifest.overlaps = seen.tables, [each.text for each in seen.overlaps]
    shown = Lines.stacked([due.lines, *(totals_as_lines(month, own) for month, own in due.resting.items())])
    count = len(due.lines) + sum(each.lines for own in due.resting.values() for each in own.values())
    return WorkedOut(shown, count, changes, doubts, posted, seen, records)


def _accounts(due: _Due, earlier: Collection[str]) -> dict[str, dict[str, Account]]:
    """Of the months that have a summary, or may get one."""
    lines = due.lines
    months = sorted({*earlier, *(lines.month.used().values if month_inputs.is_large(len(lines)) else ())})
    return {month: {**due.resting.get(month, {}), **accounts_of(lines[lines.month.among(month)])} for month in months}


def _sides(
    store: Store, manifest: SettleManifest, due: Lines, moving: Mapping[str, Moving]
) -> tuple[Lines, Entries, Lines]:
    """The lines and the entries that are to be compared, and the totals of those that are known to agree."""
    compared, posted = np.ones(len(due), bool), [each.entries for each in moving.values()]
    for month, own in moving.items():
        compared &= ~due.month.among(month) | due.shipper.among(*own.shippers)
    if whole := [month for month in manifest.months if month not in moving]:
        posted.append(store.entries(month=whole, runs=range(1, store.next_run())))
        integrity.require_months_intact(store, sorted(map(Month.parse, whole)), posted[-1])
    unmoved = Lines.stacked([totals_as_lines(month, own.others) for month, own in moving.items()])
    return due[compared], Entries.stacked(posted), unmoved
