"""The user's own tariffs and index values in a ledger, and which of them are in force for a month.

Each is a record. One from `tariffs add` or `indices add` holds for every month. One that came with a folder, a flag
or an auction holds for that run's months. Of several with one id or file name, the latest counts.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from pydantic import BaseModel

from auction.market.gasdays import Month, parse_months
from auction.pricing.rulebook import Layer
from auction.tables.files import File
from auction.tariffs.files import parse
from settlement.ledger.manifests import AuctionManifest, SettleManifest, StoredFile, StoredLayer
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.services import first_release, ledger_rows
from settlement.services.record_kinds import INDEX_FILE, INDEX_ROWS, MONTH, TARIFF


class Kept(BaseModel):
    file: StoredFile | None  # None removes a tariff
    revising: bool = False


def file_of(record: Record) -> StoredFile | None:
    return record.read(Kept).file


def tariff_id(file: File) -> str:
    return parse(file).checked_id()


def records_of(store: Store, layer: Layer, months: Sequence[Month] = ()) -> list[Record]:
    """The records that would put a layer's files in force for those months, or for all."""
    first, last = (str(months[0].first), str(months[-1].last)) if months else ("", "")
    keyed = [(TARIFF, tariff_id(file), file) for file in layer.tariffs]
    keyed += [(INDEX_FILE, file.name, file) for file in layer.indices]
    return [
        Record(kind, key, canonical(Kept(file=store.files.describe(file), revising=layer.revising)), "", first, last)
        for kind, key, file in keyed
    ]


def holds_for(record: Record, month: Month | None) -> bool:
    return not record.first_day or (month is not None and record.first_day <= str(month.first) <= record.last_day)


class OwnRules:
    """As they stood `before` a run, with those that the run itself is given on top."""

    def __init__(self, store: Store, before: int) -> None:
        self._store, self._before = store, before
        self._stored = [each for kind in (TARIFF, INDEX_FILE) for each in store.records(kind, before=before)]
        self._rows = ledger_rows.not_withdrawn(store, INDEX_ROWS, store.records(INDEX_ROWS, before=before), before)
        self.new: list[Record] = []  # for the run to store

    def history(self, month: Month | None) -> list[Record]:
        return sorted((each for each in self._stored if holds_for(each, month)), key=lambda each: each.run)

    def in_force(self, month: Month | None) -> list[Record]:
        """Oldest first. With no month, those that hold for all."""
        latest: dict[tuple[str, str], Record] = {}
        for record in self.history(month):
            latest.pop(key := _identity(record), None)
            latest[key] = record
        return [record for record in latest.values() if file_of(record)]

    def give(self, layer: Layer, months: Sequence[Month]) -> None:
        """Put a layer's files in force for the months, where they are not already."""
        for record in records_of(self._store, layer, months):
            if not all(record.content in (each.content for each in self.in_force(month)) for month in months):
                self._add(record, self._before)

    def give_once(self, layer: Layer, months: Sequence[Month]) -> None:
        """A server's flags are as old as its start. They never undo what was added, replaced or removed since."""
        for month in months:
            for record in records_of(self._store, layer, [month]):
                same = [each for each in self.history(month) if (each.kind, each.key) == (record.kind, record.key)]
                if not any(not each.first_day or _digest(each) == _digest(record) for each in same):
                    self._add(record, self._before)

    def carry_over(self, month: Month, run: int, layers: Sequence[StoredLayer]) -> None:
        """A run of format 0001 kept no records, and what it was given stays in force all the same."""
        later = {_identity(each) for each in self.history(month) if each.run > run}
        for layer in layers:
            for record in records_of(self._store, self._store.files.layer(layer), [month]):
                if _identity(record) not in later:
                    self._add(record, run)

    def _add(self, record: Record, as_of_run: int) -> None:
        self._stored.append(replace(record, run=as_of_run))
        self.new.append(record)

    def layers(self, month: Month | None) -> list[StoredLayer]:
        """The tariffs, and then the index values in the order in which they came."""
        kept = self.in_force(month)
        tariffs = [file for each in sorted(kept, key=_identity) if each.kind == TARIFF and (file := file_of(each))]
        layers = [StoredLayer(tariffs=tariffs, indices=[])] if tariffs else []
        values = sorted([*(each for each in kept if each.kind == INDEX_FILE), *self._rows], key=lambda each: each.run)
        for kind, records in groupby(values, key=lambda each: each.kind):
            if kind == INDEX_ROWS:
                sent = ledger_rows.as_file(INDEX_ROWS, [each.row() for each in records])
                layers.append(self._store.files.describe_layer(Layer(indices=(sent,), revising=True)))
            else:
                files = (each.read(Kept) for each in records)
                layers += [StoredLayer(tariffs=[], indices=[k.file], revising=k.revising) for k in files if k.file]
        return layers


def _digest(record: Record) -> str:
    return file.sha256 if (file := file_of(record)) else ""


def _identity(record: Record) -> tuple[str, str]:
    """An index file that is added for all months joins the earlier ones, also under a name that was used before."""
    return record.kind, record.key if record.kind == TARIFF or record.first_day else _digest(record)


def rules_for(store: Store, months: Sequence[Month], before: int) -> OwnRules:
    rules = OwnRules(store, before)
    for month in months if first_release.began(store) else ():
        settled = store.latest(MONTH, str(month), before)
        if settled:
            manifest = store.run(settled.run).read(SettleManifest)
            if manifest.rules is not None:
                continue
            rules.carry_over(month, settled.run, _given_to(manifest, month))
        for close in first_release.runs(store, "close"):
            if close.id > (settled.run if settled else 0) and close.months and month in parse_months(close.months):
                rules.carry_over(month, close.id, close.read(AuctionManifest).posting_layers[1:])
    return rules


def _given_to(manifest: SettleManifest, month: Month) -> list[StoredLayer]:
    """A folder's own index values stay with the folder."""
    sources = manifest.sources_of(month)
    layers = [layer for each in sources for layer in (each.own.model_copy(update={"indices": []}), each.given)]
    return [*layers, manifest.given]
