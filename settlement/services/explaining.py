"""The derivations of posted entries, from the inputs that their runs stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from auction.errors import Findings, InputError, NotFound
from auction.exact.derivation import Step
from settlement.ledger.runs import StoredRun
from settlement.ledger.store import LARGEST_ID, Store
from settlement.model.inputs import Watch
from settlement.model.lines import KEYS, Entries, Particulars, added_up
from settlement.model.statement import Entry, ExplainedEntry, ExplainedLine, each_entry, each_line, explained
from settlement.revisions.corrections import REVISION
from settlement.services.access import LedgerAccess
from settlement.services.recomputing import Recomputed, recompute
from settlement.services.selection import Selection
from settlement.services.trails import Trail, trail_of

_NOT_DUE = Step("Amount due", "0.00", "", "the line no longer arises from the run's inputs")


@dataclass(frozen=True)
class EntryInFull(ExplainedEntry):
    history: list[Entry]  # every entry of its line
    trail: Trail


def explain_entries(
    access: LedgerAccess, month: str | None, run: int | None, watch: Watch, charge: str | None
) -> list[ExplainedEntry]:
    with access.reading() as store:
        wanted = Selection(month=month, booking=watch.booking, shipper=watch.shipper, charge=charge)
        if not (posted := wanted.entries(store, run)):
            raise InputError("no posted entry matches", "`gascap ledger` lists them")
        _warn_of_revisions(store, posted, access.findings)
        return derivations(store, posted)


def explain_entry(access: LedgerAccess, number: int, shipper: str | None = None) -> EntryInFull:
    """With a `shipper`, another's entry is as good as none."""
    with access.reading() as store:
        if not 0 < number < LARGEST_ID or not (posted := store.entries(ids=range(number, number + 1), shipper=shipper)):
            raise NotFound("no such entry", "`gascap ledger` lists them", column="entry", value=str(number))
        _warn_of_revisions(store, posted, access.findings)
        again = _recomputed(store, store.run(int(posted.run[0])), posted)
        (found,) = derivations(store, posted, again)
        trail = trail_of(store, found.line, again.inputs.get(found.line.month), rows=shipper is None)
        return EntryInFull(**vars(found), history=each_entry(_same_line(store, found.line, LARGEST_ID)), trail=trail)


def _warn_of_revisions(store: Store, posted: Entries, findings: Findings) -> None:
    for number in sorted(set(posted.run.tolist())):
        if (revision := store.run(number).revision) < REVISION:
            findings.warn(
                f"Run {number} is explained under revision {revision} of the rules, which made it. "
                f"`gascap replay {number} --with-current` shows what later corrections would change."
            )


def _same_line(store: Store, entry: Entry, before: int) -> Entries:
    return store.entries(ids=range(1, before), runs=None, limit=None, **dict(zip(KEYS, entry.key, strict=True)))


def _recomputed(store: Store, run: StoredRun, own: Entries) -> Recomputed:
    watch = Watch(_sole(own.shipper.used().values), _sole(own.booking.used().values))
    return recompute(store, run, watch, own.month.used().values)


def derivations(store: Store, posted: Entries, again: Recomputed | None = None) -> list[ExplainedEntry]:
    """In the order of the entries. Each run is recomputed once, unless their one run comes `again`."""
    found: dict[str, ExplainedEntry] = {}
    for number in dict.fromkeys(posted.run.tolist()):
        own = posted[posted.run == number]
        if (run := store.run(number)).kind == "undo":
            found |= _restorations(store, run, own)
            continue
        due = {each.line.key: each for each in explained((again or _recomputed(store, run, own)).lines)}
        found |= {entry.entry: _derivation(store, entry, due.get(entry.key)) for entry in each_entry(own)}
    return [found[str(number)] for number in posted.entry.tolist()]


def _restorations(store: Store, run: StoredRun, own: Entries) -> dict[str, ExplainedEntry]:
    """An undoing's entry brings its line back to where an earlier entry left it, and so has that one's steps."""
    undone, entries = store.run(int(run.subject)), each_entry(own)
    month, shipper = (list(column.used().values) for column in (own.month, own.shipper))
    earlier = store.entries(month=month, shipper=shipper, runs=range(1, undone.id))
    stood = added_up(earlier[earlier.rows_in(own) >= 0])
    then = {
        each.line.key: each for each in derivations(store, earlier[earlier.entry.searchsorted(np.sort(stood.entry))])
    }
    amounts, found = {line.key: line for line in each_line(stood)}, {}
    for entry in entries:
        was, line = then.get(entry.key), amounts.get(entry.key)
        calculation, reason = was.calculation if was else (), f"as before run {undone.id}, which is undone"
        restored = Step("Amount due", str(line.amount) if line else "0.00", entry.currency, reason)
        due = ExplainedLine(
            line or replace(entry, amount=Decimal(0)),
            was.particulars if was else Particulars(),
            (*calculation, restored),
        )
        found[entry.entry] = replace(_derivation(store, entry, due), calculation=calculation)
    return found


def _sole(names: Sequence[str]) -> str | None:
    return names[0] or None if len(names) == 1 else None


def _derivation(store: Store, entry: Entry, due: ExplainedLine | None) -> ExplainedEntry:
    steps, earlier = due.steps if due else (_NOT_DUE,), Decimal(0)
    if entry.corrects:
        earlier = each_line(added_up(_same_line(store, entry, int(entry.entry))))[0].amount
        steps += (
            Step("Posted before", str(earlier), entry.currency, f"through entry {entry.corrects}"),
            Step("This entry", str(entry.amount), entry.currency, f"{steps[-1].value} − {earlier}"),
        )
    if Fraction(due.line.amount if due else 0) != Fraction(earlier) + Fraction(entry.amount):
        steps += (Step("Posted", str(entry.amount), entry.currency, "not what these steps give: replay the run"),)
    return ExplainedEntry(entry, due.particulars if due else Particulars(), steps, due.steps if due else ())
