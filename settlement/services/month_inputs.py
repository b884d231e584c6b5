"""What a month is settled from: its sources, the ledger's own rows, and its tariffs and index values."""

from collections.abc import Sequence
from itertools import groupby

from auction.errors import Findings
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import load
from settlement.ledger.manifests import SettleManifest, StoredSource
from settlement.ledger.store import Store
from settlement.model.inputs import Inputs, Watch
from settlement.model.lines import Lines, in_order
from settlement.model.sources import Source
from settlement.services import ledger_rows


def last_manifest(store: Store, month: Month, before: int | None = None) -> SettleManifest | None:
    """Of the run that last settled the month."""
    found = store.latest("month", str(month), before)
    return store.run(found.run).read(SettleManifest) if found else None


def sources_in_force(store: Store, month: Month) -> list[StoredSource]:
    manifest = last_manifest(store, month)
    return manifest.sources_of(month) if manifest else []


def plan(store: Store, months: Sequence[Month], source: Source | None, given: Layer) -> SettleManifest:
    """The manifest of a run in which `source` takes the place of the months' source of that name.

    A source that changed moves to the end, where its tariffs and index values override the others'.
    """
    new, sources, by_month = source and store.files.describe_source(source), list[StoredSource](), {}
    for month in months:
        own = sources_in_force(store, month)
        if new and new not in own:
            own = [*(each for each in own if each.name != new.name), new]
        sources += [each for each in own if each not in sources]
        by_month[str(month)] = [sources.index(each) for each in own]
    shipped = store.files.describe_layer(Layer.shipped())
    return SettleManifest(sources=sources, months=by_month, shipped=shipped, given=store.files.describe_layer(given))


def stretches(manifest: SettleManifest) -> list[list[Month]]:
    """A run's months, in stretches that have the same sources."""
    return [list(map(Month.parse, names)) for _, names in groupby(sorted(manifest.months), key=manifest.months.get)]


def inputs_of(
    store: Store,
    manifest: SettleManifest,
    months: Sequence[Month],
    before: int,
    findings: Findings,
    above: Sequence[Layer] = (),
) -> Inputs:
    """For one stretch, with the rows that the ledger held `before` a run. Layers `above` override all others."""
    days = months[0].first, months[-1].last
    sources = list(map(store.files.source, manifest.sources_of(months[0])))
    layers = [Source("", given=layer) for layer in (store.files.layer(manifest.given), *above)]
    # Where the ledger supplies nothing, a folder must stand alone, as it would in a dry run.
    supplied = not sources or store.has("bookings", before) or store.has("interruptions", before)
    every = [ledger_rows.for_days(store, *days, before), *sources, *layers]
    return load(store.files.layer(manifest.shipped), every, findings, days if supplied else None)


def lines_due(
    store: Store, manifest: SettleManifest, before: int, findings: Findings, watch: Watch | None = None
) -> Lines:
    parts = [
        engine.lines_due(inputs_of(store, manifest, months, before, findings).watching(watch), months, findings)
        for months in stretches(manifest)
    ]
    return parts[0] if len(parts) == 1 else in_order(Lines.stacked(parts))
