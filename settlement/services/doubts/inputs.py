"""Doubts that show in a settlement's input, against that of the run before it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from auction.errors import Findings
from auction.exact.labels import Names
from auction.market.gasdays import Month, span_of
from auction.market.names import look_alike
from auction.tariffs.files import TariffFile, parse
from settlement.inputs.load import twins_warning
from settlement.inputs.sources import table_named
from settlement.ledger.manifests import SettleManifest
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.inputs import Inputs
from settlement.model.lines import Changes
from settlement.model.sources import Source
from settlement.services import ledger_rows
from settlement.services.doubts.amounts import Movement, listed
from settlement.services.doubts.overlaps import Overlap, overlaps
from settlement.services.month_inputs import last_manifest

_OURS = (f"{ledger_rows.NAME}: ", f"{ledger_rows.WON}: ")


@dataclass
class Observed:
    """The little that the doubts need of a run's inputs, which are too large to keep."""

    tables: dict[str, list[str]] = field(default_factory=dict)
    overlaps: list[Overlap] = field(default_factory=list)
    shippers: set[str] = field(default_factory=set)
    shadowed: set[str] = field(default_factory=set)  # files with rows whose place an added file took
    only_of: dict[str, frozenset[str] | None] = field(default_factory=dict)  # by month, as the inputs' own
    contracts: list[Names] = field(default_factory=list)

    def take(self, inputs: Inputs, months: Sequence[Month]) -> None:
        filled = set()
        for tables in (inputs.given, inputs.replaced):
            for table, rows in tables.by_name().items():
                filled |= {_label(file, table) for file in rows.file.used().values if not file.startswith(_OURS)}
        self.tables |= {str(month): sorted(filled) for month in months}
        self.only_of |= {str(month): inputs.only_of for month in months}
        self.contracts.append(inputs.tables.bookings.contract)
        self.overlaps += overlaps(inputs, months)
        self.shippers |= inputs.tables.shippers()
        self.shadowed |= {file for rows in inputs.replaced.by_name().values() for file in rows.file.used().values}


def _label(file: str, table: str) -> str:
    source, colon, _ = file.rpartition(": ")
    return f"{source}{colon}{table}"


def of_inputs(
    store: Store, manifest: SettleManifest, seen: Observed, movement: Movement, changes: Changes, findings: Findings
) -> Iterator[Doubt]:
    lasts = {month: last_manifest(store, Month.parse(month)) for month in manifest.months}
    lost, changed = dict[str, list[Month]](), dict[str, list[Month]]()
    for month, last in lasts.items():
        if last and (tables := sorted(set(_tables_of(last, month)) - set(seen.tables[month]))):
            lost.setdefault(listed(tables), []).append(Month.parse(month))
        if last and (tariffs := _changed_tariffs(store, month, last, manifest, changes)):
            changed.setdefault(listed(tariffs), []).append(Month.parse(month))
    for names, months in lost.items():
        yield movement.doubt("table_vanishes", f"{span_of(months)} had rows in {names}, and would have none")
    for names, months in changed.items():
        yield movement.doubt("tariffs_changed", f"{span_of(months)} was posted under another {names}")

    known = {text for last in lasts.values() if last for text in last.overlaps}
    yield from (movement.doubt(each.kind, each.text, each.shippers) for each in seen.overlaps if each.text not in known)
    for pair in look_alike(seen.shippers):
        if changes.shipper.among(*pair).any():
            warning = twins_warning(*pair)
            findings.warnings[:] = [each for each in findings.warnings if each != warning]
            yield movement.doubt("names_alike", warning.removesuffix("."), pair)


def shadowed(source: Source, seen: Observed, movement: Movement) -> Iterator[Doubt]:
    names = [file.name for file in source.tables if any(each.startswith(file.name) for each in seen.shadowed)]
    if names and not source.adds:
        yield movement.doubt(
            "row_shadowed", f"Some rows of {listed(names)} do not count, as an added file gives them too"
        )


def _tables_of(manifest: SettleManifest, month: str) -> list[str]:
    """A run of format 0001 did not note them, so its files' names stand in."""
    if manifest.rules is not None:
        return manifest.tables.get(month, [])
    named = ((file.name, table_named(file.name)) for source in manifest.sources_of(month) for file in source.tables)
    return [_label(file, table) for file, table in named if table and table != "indices"]


def _changed_tariffs(store: Store, month: str, old: SettleManifest, new: SettleManifest, changes: Changes) -> list[str]:
    """The user's own, among those of the operators whose lines move."""
    operators = changes.operator[changes.month.among(month)].used().values

    def own(manifest: SettleManifest) -> dict[str, TariffFile]:
        files = (parse(store.files.file(file)) for layer in manifest.layers(month)[1:] for file in layer.tariffs)
        members = (each for file in files for each in file.members())
        return {each.content["id"]: each for each in members if each.content["operator"] in operators}

    was, now = own(old), own(new)
    return [name for name in was | now if name not in was or name not in now or was[name].content != now[name].content]
