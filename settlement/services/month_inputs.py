"""What a month is settled from: its sources, the ledger's own rows, and its tariffs and index values."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from auction.errors import Findings, InputError
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer, Rulebook
from settlement.charges import engine
from settlement.inputs.excerpts import Concerned
from settlement.inputs.load import Opened, checked, opened
from settlement.ledger.manifests import SettleManifest, StoredSource
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.model.inputs import Inputs, Watch
from settlement.model.lines import Lines, in_order
from settlement.model.sources import DEFAULT_SOURCE, Source
from settlement.services import ledger_rows
from settlement.services.own_rules import rules_for, tariff_id
from settlement.services.record_kinds import INDEX_ROWS, MONTH

LARGE = 20_000  # lines
_NAMING_BOOKINGS = ("bookings", "interruptions", *ledger_rows.SPANS)


@dataclass(frozen=True)
class Brought:
    """What a caller brings to a settlement. By default nothing, and the months are settled as they stand."""

    source: Source | None = None
    given: Layer = field(default_factory=Layer)  # --tariffs and --indices
    by_server: bool = False


@dataclass(frozen=True)
class Plan:
    manifest: SettleManifest
    records: list[Record]  # that keep its months and what they were given


def last_manifest(store: Store, month: Month, before: int | None = None) -> SettleManifest | None:
    """Of the run that last settled the month."""
    found = store.latest(MONTH, str(month), before)
    return store.run(found.run).read(SettleManifest) if found else None


def is_large(lines: int) -> bool:
    """Whether a month of so many lines is worth working out shipper by shipper."""
    return lines > LARGE


def was_large(manifest: SettleManifest | None) -> bool:
    return manifest is not None and is_large(manifest.counts.get("lines", 0))


def settled_months(store: Store) -> list[Month]:
    return sorted({Month.parse(record.key) for record in store.records(MONTH)})


def sources_in_force(store: Store, month: Month, before: int | None = None) -> list[StoredSource]:
    manifest, nothing = last_manifest(store, month, before), store.files.describe_layer(Layer())
    return [each.model_copy(update={"given": nothing}) for each in manifest.sources_of(month)] if manifest else []


def plan(store: Store, months: Sequence[Month], before: int, brought: Brought | None = None) -> Plan:
    """The manifest of a run that settles the months, from what stood `before` a run and what is brought."""
    brought, rules = brought or Brought(), rules_for(store, months, before)
    new = store.files.describe_source(replace(brought.source, given=Layer())) if brought.source else None
    given = _with_folders_tariffs(brought)
    if brought.by_server:
        rules.give_once(brought.given, months)
        given = _with_folders_tariffs(replace(brought, given=Layer()))
    rules.give(given, months)
    sources, by_month = list[StoredSource](), {}
    for month in months:
        standing = _with_source(sources_in_force(store, month, before), new, month)
        sources += [each for each in standing if each not in sources]
        by_month[str(month)] = [sources.index(each) for each in standing]
    manifest = SettleManifest(
        sources=sources,
        months=by_month,
        shipped=store.files.describe_layer(Layer.shipped()),
        given=store.files.describe_layer(_with_folders_tariffs(brought)),
        rules={str(month): rules.layers(month) for month in months},
    )
    return Plan(manifest, [*(Record(MONTH, str(month)) for month in months), *rules.new])


def _with_folders_tariffs(brought: Brought) -> Layer:
    """Those of --tariffs take the place of a folder's with the same id."""
    own = brought.source.own.tariffs if brought.source else ()
    Rulebook.of(Layer.shipped(), Layer(own), Layer(brought.given.tariffs))  # refuses two files with one id
    by_id = {tariff_id(file): file for file in (*own, *brought.given.tariffs)}
    return Layer(tuple(by_id.values()), brought.given.indices)


def _with_source(standing: list[StoredSource], new: StoredSource | None, month: Month) -> list[StoredSource]:
    """By name, so that the order in which they came changes nothing. Added files follow, as each corrects the rest."""
    if new and new.adds:
        standing = [*(each for each in standing if each != new), new]
    elif new:
        if not new.tables and any(each.tables for each in standing if each.name == new.name):
            problem = (
                f"the folder holds no tables, and would replace the source {new.name!r} of {month}, which has some"
            )
            raise InputError(problem, "Check the folder. To settle what stands, leave the folder out")
        standing = [*(each for each in standing if each.name != new.name), new]
    whole = sorted(
        (each for each in standing if not each.adds), key=lambda each: (each.name != DEFAULT_SOURCE, each.name)
    )
    return whole + [each for each in standing if each.adds]


def stretches(manifest: SettleManifest) -> list[list[Month]]:
    """A run's months, in unbroken stretches that have the same sources, tariffs and index values."""
    months = sorted(map(Month.parse, manifest.months))

    def inputs(numbered: tuple[int, Month]) -> object:
        position, month = numbered
        return month + -position, manifest.months[str(month)], manifest.rules and manifest.rules[str(month)]

    return [[month for _, month in alike] for _, alike in groupby(enumerate(months), key=inputs)]


@dataclass(frozen=True)
class Stretch:
    """Months with the same inputs, as a manifest names them and as the ledger's rows stood `before` a run."""

    store: Store
    manifest: SettleManifest
    months: Sequence[Month]
    before: int
    above: Sequence[Layer] = ()  # over all its own tariffs and index values
    concerned: Concerned | None = None  # where only their lines are wanted

    def inputs(self, findings: Findings) -> Inputs:
        """A contract is whole, also where a folder holds this month's part and the ledger another month's."""
        rows, first = self._rows(), Findings()
        try:
            inputs = checked(self._opened(rows, first), first)
            if further := self._further_contracts(rows, inputs):
                inputs = checked(self._opened(self._rows(further), first := Findings()), first)
        finally:
            findings.take(first)
        return inputs

    def opened_as(self, inputs: Inputs, findings: Findings) -> Opened:
        """Its files again, unread. `inputs` are those that it gave."""
        return self._opened(self._rows(self._further_contracts(self._rows(), inputs)), findings)

    def indices(self) -> Indices:
        return self._opened(self._rows(), Findings()).rulebook.indices

    def lines(self, findings: Findings, watch: Watch | None = None) -> Lines:
        return engine.lines_due(self.inputs(findings).watching(watch), self.months, findings)

    def _rows(self, contracts: Collection[str] = ()) -> ledger_rows.LedgerRows:
        return ledger_rows.for_days(self.store, self.months[0].first, self.months[-1].last, self.before, contracts)

    def _further_contracts(self, rows: ledger_rows.LedgerRows, inputs: Inputs) -> set[str]:
        if self.manifest.rules is None:  # format 0001 did not look for them
            return set()
        elsewhere = self.store.count_by_contract("bookings").keys() - {record.contract for record in rows.bookings}
        contract = inputs.tables.bookings.contract
        return set(contract[contract.among(*elsewhere)].used().values) if elsewhere else set()

    def _opened(self, rows: ledger_rows.LedgerRows, findings: Findings) -> Opened:
        store, manifest, month = self.store, self.manifest, self.months[0]
        folders = list(map(store.files.source, manifest.sources_of(month)))
        # Where the ledger supplies nothing, a folder must stand alone, as it would in a dry run.
        supplied = not folders or any(store.has(table, self.before) for table in _NAMING_BOOKINGS)
        if manifest.rules is None:
            sent = {INDEX_ROWS: ledger_rows.in_force(store, INDEX_ROWS, before=self.before)}
            sources = [*replace(rows, others=rows.others | sent).sources(()), *folders]
            sources.append(Source("", given=store.files.layer(manifest.given)))
        else:
            folders = [replace(each, own=replace(each.own, tariffs=())) for each in folders]
            sources = rows.sources(store.ids_of("close") if rows.bookings else ())
            sources += [each for each in folders if not each.adds]
            sources += [Source("", given=store.files.layer(layer)) for layer in manifest.rules[str(month)]]
            sources += [each for each in folders if each.adds]
        sources += [Source("", given=layer) for layer in self.above]
        days = (month.first, self.months[-1].last) if supplied else None
        return opened(store.files.layer(manifest.shipped), sources, findings, days).narrowed_to(self.concerned)


def each_stretch(store: Store, manifest: SettleManifest, before: int, above: Sequence[Layer] = ()) -> list[Stretch]:
    return [Stretch(store, manifest, months, before, above) for months in stretches(manifest)]


def together(parts: Sequence[Lines]) -> Lines:
    return parts[0] if len(parts) == 1 else in_order(Lines.stacked(parts))
