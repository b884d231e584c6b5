"""A settlement run: work out what is due, and post the difference from what stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from auction.errors import Findings, InputError
from auction.exact.rows import Rows
from auction.market.gasdays import Month, span_of
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import Inputs, load
from settlement.inputs.sources import Source
from settlement.ledger import entries
from settlement.ledger.files import Json
from settlement.ledger.store import Book, NewRecord, Stored, manifest_of, record
from settlement.model.statement import in_order
from settlement.services import ledger_rows as recorded
from settlement.services import readings


@dataclass(frozen=True)
class Settled:
    run: Stored | None  # None in a preview
    due: Rows
    changes: Rows

    def counts(self) -> dict[str, int]:
        reversed_ = int(self.changes.reverses.sum())
        corrected = int((self.changes.corrects > 0).sum()) - reversed_
        return {
            "lines": len(self.due),
            "entries": len(self.changes),
            "corrected": corrected,
            "reversed": reversed_,
        }


def last_manifest(book: Book, month: Month, before: int | None = None) -> Json | None:
    """Of the run that last settled the month, which names the month's standing sources."""
    found = book.latest("month", str(month), before)
    return found and manifest_of(book.run(found.run))


def standing_sources(book: Book, month: Month, before: int | None = None) -> list[Json]:
    manifest = last_manifest(book, month, before)
    return [manifest["sources"][at] for at in manifest["months"][str(month)]] if manifest else []


def plan(book: Book, months: Sequence[Month], source: Source | None, given: Layer) -> Json:
    """The manifest of a run in which `source` takes the place of the months' source of that name.

    A source that changed moves to the end, where its tariffs and index values override the others'.
    """
    new = source and book.files.describe_source(source)
    sources: list[Json] = []
    by_month = {}
    for month in months:
        standing = standing_sources(book, month)
        if new and new not in standing:
            standing = [*(each for each in standing if each["name"] != new["name"]), new]
        sources += [each for each in standing if each not in sources]
        by_month[str(month)] = [sources.index(each) for each in standing]
    layers = {"shipped": book.files.describe_layer(Layer.shipped()), "given": book.files.describe_layer(given)}
    return {"sources": sources, "months": by_month, **layers}


def inputs_of(
    book: Book,
    manifest: Json,
    months: Sequence[Month],
    before: int,
    findings: Findings,
    law: tuple[Layer, Layer] | None = None,
    above: Sequence[Layer] = (),
) -> Inputs:
    """For consecutive months with the same sources. `law` stands in for the shipped and the given files."""
    shipped, given = law or (book.files.layer(manifest["shipped"]), book.files.layer(manifest["given"]))
    days = months[0].first, months[-1].last
    sources = [book.files.source(manifest["sources"][at]) for at in manifest["months"][str(months[0])]]
    ledger = recorded.for_days(book, *days, before)
    # Where the ledger supplies nothing, a folder must stand alone, as it would in a dry run.
    supplied = not sources or book.has("bookings", before) or book.has("interruptions", before)
    layers = [Source("", given=layer) for layer in (given, *above)]
    return load(shipped, [ledger, *sources, *layers], findings, days if supplied else None)


def months_by_sources(manifest: Json) -> list[list[Month]]:
    """A run's months, in stretches that have the same sources."""
    stretches = groupby(sorted(manifest["months"]), key=manifest["months"].get)
    return [list(map(Month.parse, names)) for _, names in stretches]


def due(book: Book, manifest: Json, before: int, findings: Findings, watch: engine.Watch = None) -> Rows:
    """The lines of a run's months, from its manifest and from what the ledger held `before` it."""
    parts = []
    for months in months_by_sources(manifest):
        inputs = inputs_of(book, manifest, months, before, findings)
        parts.append(engine.settled(inputs.watching(*watch) if watch else inputs, months, findings))
    return parts[0] if len(parts) == 1 else in_order(parts, "product")


def reading_costs(book: Book, months: Sequence[Month], given: Layer, findings: Findings) -> list[readings.ReadingCost]:
    """Over what stands for the months, as the next run would settle it."""
    manifest, (number, _) = plan(book, months, None, Layer()), book.next_ids()

    def load_months(months: Sequence[Month], top: Layer, findings: Findings) -> Inputs:
        return inputs_of(book, manifest, months, number, findings, above=(given, top))

    return readings.costs(load_months, months_by_sources(manifest), findings)


def changes(book: Book, manifest: Json, lines: Rows, before: int) -> Rows:
    posted = entries.read(
        book.connection, *entries.matching(month=list(manifest["months"])), book.posted_before(before)
    )
    return entries.difference(lines, posted)


def settle(
    book: Book,
    months: Sequence[Month],
    source: Source | None,
    given: Layer,
    asked_by: str | None,
    findings: Findings,
    records: Sequence[NewRecord] = (),
) -> Settled:
    """With nobody asking, it is a preview, and writes nothing."""
    manifest, (number, _) = plan(book, months, source, given), book.next_ids()
    if source and not source.tables and not book.has("bookings", number):
        raise InputError("there is no bookings.csv, and the ledger holds no bookings", "Check the folder")
    lines = due(book, manifest, number, findings)
    settled = Settled(None, lines, changes(book, manifest, lines, number))
    if asked_by is None:
        return settled
    run = book.append(
        "settle",
        source.name if source else "",
        asked_by,
        manifest | {"counts": settled.counts(), "warnings": findings.warnings},
        months=span_of(months),
        changes=settled.changes,
        records=[*(record("month", str(month), {}) for month in months), *records],
    )
    return Settled(run, lines, settled.changes)
