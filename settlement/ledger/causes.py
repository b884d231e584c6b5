"""Between two runs: which amounts moved, and which input, tariff figure or index value moved them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from auction.basics.errors import Findings, InputError
from auction.basics.gasdays import Month
from auction.basics.labels import lookup
from auction.basics.numbers import decimal, plain
from auction.basics.rows import Rows
from auction.indices.series import Indices
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.writer import as_text
from auction.tariffs.catalogue import Catalogue
from auction.tariffs.files import figures
from settlement import engine
from settlement.inputs.load import COLUMNS as TABLE_COLUMNS
from settlement.inputs.load import Inputs
from settlement.ledger import entries, posting
from settlement.ledger.book import Book, manifest_of
from settlement.statement import KEYS, in_order, no_lines, records

COLUMNS = (*KEYS[:9], "before", "after", "change", "currency", "cause")
_TRIED_SINGLY = 30  # changed index values; past that they are tried a series at a time
_CAUSES_SHOWN = 5
_IDS = {"bookings": "booking", "sites": "site", "meters": "meter"}
_BEARS_ON = {
    "interruptions": ("interruption", "neutrality"),
    "emergencies": ("emergency",),
    "flows": ("commodity", "fuel_gas", "own_use", "overrun"),
    "imbalances": ("imbalance",),
    "balancing_trades": ("imbalance",),
    "limitations": ("renomination",),
    "sites": ("capacity", "overrun"),
    "meters": ("metering",),
    "agreements": ("fuel_gas", "framework_fee"),
    "services": ("service",),
    "payments": ("default_interest",),
    "interest_rates": ("default_interest",),
}


@dataclass(frozen=True)
class _Change:
    table: str
    cells: dict[str, str]
    text: str


def diff(book: Book, first: int, second: int) -> list[dict[str, Any]]:
    """Each line as it stood after either run, for the lines that differ."""
    earlier, later = sorted((book.run(first).id, book.run(second).id))
    between = entries.standing(
        entries.read(book.connection, ~book.posted_before(earlier + 1), book.posted_before(later + 1))
    )
    found = []
    for name, moved in in_order([between[between.amount.nonzero() | between.quantity.nonzero()]]).split("month"):
        scope = entries.matching(month=name, shipper=list(moved.shipper.used().values))
        stood = entries.standing(entries.read(book.connection, *scope, book.posted_before(earlier + 1)))
        at = lookup(moved.columns(*KEYS), stood.columns(*KEYS)).tolist()
        lines = list(records(moved, KEYS))
        for row, (line, causes) in enumerate(
            zip(lines, _causes(book, Month.parse(name), earlier, later, moved), strict=True)
        ):
            old = stood.amount.item(at[row]) if at[row] >= 0 else 0 * moved.amount.item(row)
            before, after = (old, old + moved.amount.item(row))[:: 1 if first < second else -1]
            more = [f"and {len(causes) - _CAUSES_SHOWN} more"] * (len(causes) > _CAUSES_SHOWN)
            amounts = {
                "before": decimal(before, 2),
                "after": decimal(after, 2),
                "change": decimal(after - before, 2),
            }
            found.append(line | amounts | {"cause": "; ".join(causes[:_CAUSES_SHOWN] + more)})
    return sorted(found, key=lambda line: line["month"])


def _inputs(book: Book, month: Month, run: int, later: int) -> Inputs:
    """The month's inputs as they stood after a run."""
    manifest = posting.last_manifest(book, month, run + 1)
    if manifest is None:
        known = manifest_of(book.run(later))
        shipped, *_, given = known.get("posting_layers") or [known.get("shipped"), known.get("given")]
        today = [book.files.describe_layer(layer) for layer in (Layer.shipped(), Layer())]
        manifest = {
            "sources": [],
            "months": {str(month): []},
            "shipped": shipped or today[0],
            "given": given or today[1],
        }
    return posting.inputs_of(book, manifest, [month], run + 1, Findings())


def _causes(book: Book, month: Month, earlier: int, later: int, moved: Rows) -> list[list[str]]:
    old, new = (_inputs(book, month, run, later) for run in (earlier, later))
    causes: list[list[str]] = [[] for _ in range(len(moved))]
    undone = list(_undone(old.rulebook, new.rulebook))
    due = no_lines()
    with suppress(InputError):  # a close may have posted part of a month that cannot be settled whole
        due = engine.settled(new, [month], Findings()) if undone else due
    for text, rulebook in undone if due else ():
        with suppress(InputError):  # without a value that was added, there may be nothing to compare
            moves = entries.between(engine.settled(replace(new, rulebook=rulebook), [month], Findings()), due)
            for row in np.flatnonzero(lookup(moved.columns(*KEYS), moves.columns(*KEYS)) >= 0):
                causes[row].append(text)
    by_booking: dict[str, list[_Change]] = {}
    changes = [change for table in TABLE_COLUMNS for change in _row_changes(table, old, new)]
    for change in changes:
        for name in {change.cells.get(column) for column in ("booking", "alternative")} - {None}:
            by_booking.setdefault(str(name), []).append(change)
    for found, line in zip(causes, records(moved, KEYS), strict=True):
        found += [change.text for change in by_booking.get(line["booking"], ()) if _bears(change, line)]
        for widen in (
            ("shipper", "operator", "point", "site", "direction"),
            ("operator", "point", "direction"),
            ("operator",),
        ):
            if not found or (not line["booking"] and "shipper" in widen):
                found += [
                    c.text
                    for c in changes
                    if _bears(c, line) and all(c.cells.get(k, line[k]) in (line[k], "") for k in widen)
                ]
        found += ["no input differs: another version of the engine, or a month first settled"] * (not found)
    return causes


def _bears(change: _Change, line: dict[str, Any]) -> bool:
    return change.table == "bookings" or line["charge"] in _BEARS_ON[change.table]


def _row_changes(table: str, old: Inputs, new: Inputs) -> Iterator[_Change]:
    names = [column.name for column in TABLE_COLUMNS[table]]

    def lacking(inputs: Inputs, other: Inputs) -> dict[object, tuple[str, dict[str, str]]]:
        rows, others = inputs.tables.get(table), other.tables.get(table)
        if rows and others:
            rows = rows[lookup(rows.columns(*names), others.columns(*names)) < 0]
        found: dict[object, tuple[str, dict[str, str]]] = {}
        for row in range(len(rows) if rows else 0):
            assert rows
            cells = {
                name: as_text(rows.item(name, row))
                for name in names
                if getattr(rows, f"has_{name}", None) is None or rows.item(f"has_{name}", row)
            }
            place = f"{rows.item('file', row)} row {rows.item('row', row)}"
            found[cells[_IDS[table]] if table in _IDS else (id(inputs), row)] = place, cells
        return found

    removed, added = lacking(old, new), lacking(new, old)
    for key, (place, cells) in (removed | added).items():
        if key in removed and key in added:
            was = removed[key][1]
            moves = [
                f"{n} {was.get(n) or 'blank'} → {cells.get(n) or 'blank'}" for n in names if was.get(n) != cells.get(n)
            ]
            yield _Change(table, cells, f"{place}, {key}: {', '.join(moves)}")
        else:
            what = key if table in _IDS else ", ".join(f"{n} {v}" for n, v in cells.items() if v not in ("", "false"))
            yield _Change(table, cells, f"{place} {'added' if key in added else 'removed'}: {what}")


def _undone(old: Rulebook, new: Rulebook) -> Iterator[tuple[str, Rulebook]]:
    """Each change to a tariff or an index, with the later rulebook as it would be without that change."""
    for name in sorted(old.tariffs.files.keys() & new.tariffs.files.keys()):
        was, now = (dict(figures(each.tariffs.files[name].content)) for each in (old, new))
        if moves := [
            f"{key} {was.get(key)} → {now.get(key)}" for key in sorted({*was, *now}) if was.get(key) != now.get(key)
        ]:
            text = ", ".join(moves[:_CAUSES_SHOWN]) + ", …" * (len(moves) > _CAUSES_SHOWN)
            yield (
                f"tariff {name}: {text}",
                Rulebook(Catalogue({**new.tariffs.files, name: old.tariffs.files[name]}), new.indices),
            )
    if swapped := old.tariffs.files.keys() ^ new.tariffs.files.keys():
        yield f"tariffs added or removed: {', '.join(sorted(swapped))}", Rulebook(old.tariffs, new.indices)
    before, after = old.indices.vintages, new.indices.vintages
    keys = sorted((key for key in {*before, *after} if before.get(key) != after.get(key)), key=str)
    batches = (
        [[key] for key in keys]
        if len(keys) <= _TRIED_SINGLY
        else [[k for k in keys if k[0] == s] for s in sorted({k[0] for k in keys})]
    )
    for batch in batches:
        values = ["/".join(plain(each.value) for each in side.get(batch[0], ())) or "none" for side in (before, after)]
        text = (
            f"{batch[0][0]} {batch[0][1]}: {values[0]} → {values[1]}"
            + f", and {len(batch) - 1} more of its values" * (len(batch) > 1)
        )
        reverted = {key: each for key, each in (after | {key: before.get(key, ()) for key in batch}).items() if each}
        yield f"index {text}", Rulebook(new.tariffs, Indices(reverted))
