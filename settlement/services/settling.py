"""Settling months: work out what is due, and post the difference from what was posted before."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from auction.errors import Findings, InputError
from auction.market.gasdays import Month, span_of
from settlement.charges import engine
from settlement.inputs.edigas.messages import is_message
from settlement.inputs.sources import LEDGERS_PARTIES, tell_of_unread
from settlement.ledger import integrity
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Changes, Entries, Lines, difference
from settlement.model.statement import totals
from settlement.services import ledger_rows, month_inputs, own_rules
from settlement.services.access import LedgerAccess
from settlement.services.closed_months import refuse_changes_to_closed
from settlement.services.diff.amounts import Previewed, previewed
from settlement.services.doubts import amounts, inputs
from settlement.services.invoicing import parties
from settlement.services.listings import RunDetails, details_of
from settlement.services.month_inputs import Brought as Brought
from settlement.services.record_kinds import MONTH, TARIFF
from settlement.services.retries import Request, once
from settlement.services.seals import seal_of


@dataclass(frozen=True)
class Settled:
    due: Lines
    changes: Changes
    doubts: list[Doubt]
    run: int | None = None  # None in a preview

    @property
    def reversed(self) -> int:
        return int(self.changes.reverses.sum())

    @property
    def corrected(self) -> int:
        return int((self.changes.corrects > 0).sum()) - self.reversed

    def seal(self) -> str:
        return seal_of(self.changes, self.doubts, totals(self.due))


@dataclass(frozen=True)
class Preview(Settled):
    changes: Previewed


def settle(access: LedgerAccess, months: Sequence[Month], brought: Brought) -> Settled:
    """Post what the months come to, with what is brought."""
    if not brought.source:
        access.require_ledger()
    tell_of_unread(brought.source.unread if brought.source else (), access.findings)
    with access.writing() as store:
        _require_something(store, months, brought)
        return _post(access, store, months, brought, [])


def settle_once(access: LedgerAccess, months: Sequence[Month], brought: Brought, request: Request) -> RunDetails:
    """The same request again gives the same run."""
    tell_of_unread(brought.source.unread if brought.source else (), access.findings)

    def post(records: list[Record]) -> None:
        if brought.source:
            _require_something(store, months, brought)
        _post(access, store, months, brought, records)

    with access.writing() as store:
        run = once(store, request, post)
        assert run
        return details_of(run)


def preview(access: LedgerAccess, months: Sequence[Month], brought: Brought) -> Preview:
    """What `settle` would post, with each line before and after, and its cause."""
    tell_of_unread(brought.source.unread if brought.source else (), access.findings)
    with access.reading() as store:
        _require_something(store, months, brought)
        manifest = month_inputs.plan(store, months, store.next_run(), _with_eics(store, brought)).manifest
        found, posted = work_out(store, manifest, access.findings, brought)
        access.weigh(found.doubts, manifest)
        return Preview(found.due, previewed(store, manifest, posted, found.changes), found.doubts)


def _with_eics(store: Store, brought: Brought) -> Brought:
    """Messages are stored with the ledger's EICs, so that they name the same shippers whenever they are read again."""
    if not brought.source or not any(map(is_message, brought.source.tables)):
        return brought
    rows = [{"party": row.party, "eic": row.eic} for row in parties.standing_rows(store) if row.eic]
    known = [replace(ledger_rows.as_file("parties", rows), name=LEDGERS_PARTIES)] if rows else []
    return replace(brought, source=replace(brought.source, tables=(*brought.source.tables, *known)))


def _require_something(store: Store, months: Sequence[Month], brought: Brought) -> None:
    number, source = store.next_run(), brought.source
    if source and source.adds and not (source.tables or source.own.indices or source.own.tariffs):
        raise InputError("there is nothing to add", "Check the file or the folder")
    standing = any(store.latest(MONTH, str(month)) for month in months)
    if source and not source.tables and not standing and not store.has("bookings", number):
        raise InputError("there is no bookings.csv, and the ledger holds no bookings", "Check the folder")
    if not (source or standing or ledger_rows.any_for(store, months[0].first, months[-1].last)):
        raise InputError(f"nothing stands in the ledger for {span_of(months)}", "Check the month, or name its folder")


def _post(
    access: LedgerAccess, store: Store, months: Sequence[Month], brought: Brought, records: Sequence[Record]
) -> Settled:
    plan = month_inputs.plan(store, months, store.next_run(), _with_eics(store, brought))
    manifest, name = plan.manifest, brought.source.name if brought.source else ""
    found, _ = work_out(store, manifest, access.findings, brought)
    access.require_as_previewed(found.seal)
    _warn_of_kept_tariffs(store, months, manifest, access.findings)
    access.weigh(found.doubts, manifest, found.changes)
    manifest.counts = {"lines": len(found.due), "entries": len(found.changes)}
    manifest.counts |= {"corrected": found.corrected, "reversed": found.reversed}
    same_sources = all(month_inputs.sources_in_force(store, month) == manifest.sources_of(month) for month in months)
    manifest.repeats = same_sources and not found.changes and len(plan.records) == len(months)
    records = [*plan.records, *records]
    run = store.append("settle", name, manifest, months=span_of(months), changes=found.changes, records=records)
    return replace(found, run=run.id)


def work_out(store: Store, manifest: SettleManifest, findings: Findings, brought: Brought) -> tuple[Settled, Entries]:
    """What the next run would post and doubt, and the entries that it builds on."""
    months, number = sorted(map(Month.parse, manifest.months)), store.next_run()
    parts, seen = [], inputs.Observed()
    for stretch in month_inputs.each_stretch(store, manifest, number + 1):
        parts.append(_lines(stretch, seen, findings))
    due, posted = month_inputs.together(parts), store.entries(month=list(manifest.months), runs=range(1, number))
    integrity.require_months_intact(store, months, posted)
    changes, movement = difference(due, posted), amounts.Movement(posted, due)
    refuse_changes_to_closed(store, changes)

    doubts = [
        *amounts.vanishing(movement, changes),
        *inputs.of_inputs(store, manifest, seen, movement, changes, findings),
    ]
    doubts += [*(inputs.shadowed(brought.source, seen, movement) if brought.source else ())]
    doubts += amounts.invoiced(store, movement, changes)
    manifest.tables, manifest.overlaps = seen.tables, [each.text for each in seen.overlaps]
    return Settled(due, changes, doubts), posted


def _lines(stretch: month_inputs.Stretch, seen: inputs.Observed, findings: Findings) -> Lines:
    found = stretch.inputs(findings)
    lines = engine.lines_due(found, stretch.months, findings)
    seen.take(found, stretch.months)
    return lines


def _warn_of_kept_tariffs(store: Store, months: Sequence[Month], manifest: SettleManifest, findings: Findings) -> None:
    """Those that an earlier run was given and this one was not, lest a user think them gone."""
    rules = own_rules.rules_for(store, months, store.next_run())
    given = {own_rules.tariff_id(store.files.file(file)) for file in manifest.given.tariffs}
    for month in months:
        for kept in rules.in_force(month):
            if kept.kind == TARIFF and kept.first_day and kept.key not in given:
                remedy = f"`gascap tariffs remove {kept.key}` ends it."
                findings.warn(f"Your own {kept.key}, which run {kept.run} was given, stays in force. {remedy}")
