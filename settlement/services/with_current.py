"""What today's tariffs, indices and corrections would change in what was posted. Nothing is written."""

from collections.abc import Iterator

import numpy as np

from auction.errors import Findings, InputError, NoDecision
from auction.exact.labels import Labels, lookup
from auction.exact.rows import Rows
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import Inputs
from settlement.ledger import entries
from settlement.ledger.store import Book, Stored, manifest_of, revision_of
from settlement.model.statement import in_order
from settlement.revisions import corrections
from settlement.services import auctions
from settlement.services import settling as posting
from settlement.services.replay import recompute


def with_current(book: Book, only: int | None, given: Layer, findings: Findings) -> Rows:
    """What each line would move by, with the `correction` that moves it. That is blank where today's files do.

    A later run has the last word: a settlement on its months, and a close on its bookings.
    """
    parts, months, closes = [], set[str](), list[Rows]()
    for run in [book.run(only)] if only else book.runs(newest_first=True):
        settled = set(manifest_of(run)["months"]) if run.kind == "settle" else set()
        if run.kind != "close" and settled <= months:
            continue
        then = recompute(book, run)[1]
        assert then is not None
        for cause, moved in _moves(book, run, then, given, findings):
            moved = moved[~moved.month.among(*months)]
            for later in closes:
                moved = moved[lookup(moved.columns("month", "booking"), later.columns("month", "booking")) < 0]
            moved.run, moved.correction = np.full(len(moved), run.id), Labels.constant(cause, len(moved))
            parts.append(moved)
        months |= settled
        closes += [then] * (run.kind == "close")
    return in_order(parts, "run", "correction")


def _moves(book: Book, run: Stored, then: Rows, given: Layer, findings: Findings) -> Iterator[tuple[str, Rows]]:
    """Today's files come first, and then one correction after another, so that the moves add up to the whole."""
    now, later = _due(book, run, given, findings), corrections.made_after(revision_of(run))
    if not entries.between(then, now):
        return
    before = then
    for made, cause in enumerate(["", *(correction.name for correction in later)]):
        with corrections.without(later[made:]):
            after = _due(book, run, given, Findings()) if later[made:] else now
        yield cause, entries.between(before, after)
        before = after


def _due(book: Book, run: Stored, given: Layer, findings: Findings) -> Rows:
    if run.kind == "close":
        return auctions.due_under(book, run, Layer.shipped(), given)
    manifest, parts = manifest_of(run), []
    for months in posting.months_by_sources(manifest):
        inputs = posting.inputs_of(book, manifest, months, run.id, reading := Findings(), (Layer.shipped(), given))
        reading.raise_any()
        while True:
            try:
                parts.append(engine.settled(inputs, months, Findings()))
                break
            except NoDecision as refusal:
                inputs = _without_refused(inputs, refusal)
                findings.warn(f"Today run {run.id} would be refused, so a booking's lines show as reversed: {refusal}")
    return in_order(parts)


def _without_refused(inputs: Inputs, refusal: InputError) -> Inputs:
    bookings = inputs.tables.get("bookings")
    if not bookings:
        raise refusal
    refused = np.zeros(len(bookings), bool)
    for fault in refusal.faults:
        refused |= bookings.file.among(fault.file) & (bookings.row == fault.row)
    if not refused.any():
        raise refusal
    return Inputs(inputs.rulebook, inputs.tables | {"bookings": bookings[~refused]})
