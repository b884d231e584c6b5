"""Keeping tariffs and index values in the ledger, for every month."""

from collections.abc import Sequence
from dataclasses import dataclass

from auction.errors import Findings, InputError, NotFound
from auction.indices.files import read_sheets
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.sheets import open_sheets
from auction.tariffs import review
from settlement.ledger.manifests import FilesManifest
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import difference
from settlement.model.statement import in_words, totals
from settlement.services import live_rules, own_rules
from settlement.services.access import LedgerAccess
from settlement.services.month_inputs import settled_months
from settlement.services.own_rules import Kept, file_of
from settlement.services.reach import months_reached
from settlement.services.record_kinds import INDEX_FILE, TARIFF
from settlement.services.trials import Trial


@dataclass(frozen=True)
class Stored:
    run: int | None  # None if the ledger already had it all
    names: list[str]  # the tariffs' ids, or the index files
    doubts: list[Doubt]


def add_tariffs(access: LedgerAccess, layer: Layer, reason: str = "") -> Stored:
    """Each takes the place of any tariff with its id, also of one that a month was given."""
    if not layer.tariffs:
        raise InputError("no tariff file was found", "Name a .toml file, or a folder of them")
    Rulebook.of(Layer.shipped(), layer)  # before a ledger is made for it
    with access.writing() as store:
        records = own_rules.records_of(store, layer)
        names, latest = [each.key for each in records], {each.key: each for each in store.records(TARIFF)}
        records = [each for each in records if not _is_kept(each, latest.get(each.key))]
        with store.supposing(records):
            catalogue = live_rules.rulebook_in(store, store.next_run() + 1, Layer(), Findings()).tariffs
        overlapping = [each["finding"] for each in review.check(catalogue) if each["level"] == "error"]
        doubts = [
            Doubt.of("decisions_overlap", text.capitalize(), {}, {})
            for text in overlapping
            if any(name in text for name in names)
        ]
        stored = _store(access, store, "tariffs", names, records, reason, doubts)
    live_rules.let_workers_catch_up(TARIFF)
    return stored


def _is_kept(new: Record, latest: Record | None) -> bool:
    was, now = latest and not latest.first_day and file_of(latest), file_of(new)
    return bool(was and now and was.sha256 == now.sha256)


def remove_tariff(access: LedgerAccess, tariff: str, reason: str = "") -> Stored:
    """From every month, however it came. A shipped decision with its id holds again."""
    access.require_ledger()
    with access.writing() as store:
        months = [
            *settled_months(store),
            *(Month.parse(each.first_day[:7]) for each in store.records(TARIFF) if each.first_day),
        ]
        rules = own_rules.rules_for(store, months, store.next_run())
        kept = {each.key for month in (None, *months) for each in rules.in_force(month) if each.kind == TARIFF}
        if tariff not in kept:
            remedy = (
                f"It keeps: {', '.join(sorted(kept))}" if kept else "Shipped decisions can be replaced, and not removed"
            )
            raise NotFound("the ledger keeps no such tariff of yours", remedy, column="tariff", value=tariff)
        stored = _store(
            access, store, "tariffs", [tariff], [Record(TARIFF, tariff, canonical(Kept(file=None)))], reason
        )
    live_rules.let_workers_catch_up(TARIFF)
    return stored


def add_indices(access: LedgerAccess, layer: Layer, reason: str = "") -> Stored:
    """Their values join those that stand. With another publication day, a value is a revision."""
    findings, layer = Findings(), Layer(indices=layer.indices, revising=True)
    values = [value for file in layer.indices for value in read_sheets(open_sheets(file, findings), findings)]
    findings.raise_any()
    if not values:
        raise InputError("no index value was found", "Name a table of series, period and value, or a publisher's file")
    with access.writing() as store:
        records = own_rules.records_of(store, layer)
        before = live_rules.rulebook_in(store, store.next_run(), Layer(), Findings())
        after = before.under(layer, access.findings)
        access.findings.raise_any()
        news = records if after.indices.vintages != before.indices.vintages else []
        stored = _store(access, store, "indices", [each.key for each in records], news, reason)
    live_rules.let_workers_catch_up(INDEX_FILE)
    return stored


def _store(
    access: LedgerAccess,
    store: Store,
    kind: str,
    names: list[str],
    records: Sequence[Record],
    reason: str,
    doubts: Sequence[Doubt] = (),
) -> Stored:
    """It posts nothing, and says which months the next settlement will move."""
    if not records:
        return Stored(None, names, [])
    doubts = list(doubts)
    with store.supposing(records):
        for month in months_reached(store, records, watched=settled_months(store)):
            trial = Trial(store, month, Layer())
            if faults := trial.stopping():
                raise InputError(f"this would stop the runs of {month}: {faults[0].problem}", faults[0].remedy)
            trial.protect_if_closed()
            doubts += trial.doubts()
            if trial.changes() and (changes := difference(trial.after.lines, store.entries(month=str(month)))):
                moves = f"{month} will move by {in_words(totals(changes))}"
                access.findings.warn(f"{moves} when `gascap settle --month {month}` next runs.")
    manifest = FilesManifest(added=[file for record in records if (file := file_of(record))], reason=reason)
    access.weigh(doubts, manifest)
    return Stored(store.append(kind, " ".join(names)[:200], manifest, records=records).id, names, doubts)
