"""Settling months: work out what is due, and post the difference from what was posted before."""

from collections.abc import Sequence
from dataclasses import dataclass

from auction.errors import Findings, InputError
from auction.market.gasdays import Month, span_of
from auction.pricing.rulebook import Layer
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.lines import Changes, Lines, difference
from settlement.model.sources import Source
from settlement.services import month_inputs
from settlement.services.access import LedgerAccess
from settlement.services.listings import RunDetails, details_of
from settlement.services.retries import Request, once


@dataclass(frozen=True)
class Settled:
    run: int | None  # None in a preview
    due: Lines
    changes: Changes

    @property
    def reversed(self) -> int:
        return int(self.changes.reverses.sum())

    @property
    def corrected(self) -> int:
        return int((self.changes.corrects > 0).sum()) - self.reversed


def settle(access: LedgerAccess, months: Sequence[Month], source: Source, *, preview: bool = False) -> Settled:
    """Make `source` the months' input under its name, and post what changed."""
    with access.reading() if preview else access.writing() as store:
        return _settle(store, months, source, Layer(), access.findings, None if preview else [])


def settle_once(access: LedgerAccess, months: Sequence[Month], given: Layer, request: Request) -> RunDetails:
    """Settle what stands. The same request again gives the same run."""
    with access.writing() as store:
        run = once(store, request, lambda records: _settle(store, months, None, given, access.findings, records))
        assert run
        return details_of(run)


def _settle(
    store: Store,
    months: Sequence[Month],
    source: Source | None,
    given: Layer,
    findings: Findings,
    records: Sequence[Record] | None,
) -> Settled:
    """With no `records` it is a preview."""
    manifest, number = month_inputs.plan(store, months, source, given), store.next_run()
    if source and not source.tables and not store.has("bookings", number):
        raise InputError("there is no bookings.csv, and the ledger holds no bookings", "Check the folder")
    due = month_inputs.lines_due(store, manifest, number, findings)
    found = Settled(None, due, changes_from(store, manifest, due, number))
    if records is None:
        return found
    manifest.warnings = findings.warnings
    manifest.counts = {"lines": len(due), "entries": len(found.changes)}
    manifest.counts |= {"corrected": found.corrected, "reversed": found.reversed}
    records = [*(Record("month", str(month)) for month in months), *records]
    name = source.name if source else ""
    run = store.append("settle", name, manifest, months=span_of(months), changes=found.changes, records=records)
    return Settled(run.id, due, found.changes)


def changes_from(store: Store, manifest: SettleManifest, due: Lines, before: int) -> Changes:
    return difference(due, store.entries(month=list(manifest.months), runs=range(1, before)))
