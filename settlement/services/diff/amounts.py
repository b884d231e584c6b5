"""The lines that stood differently after two runs."""

from fractions import Fraction
from typing import Any

from auction.errors import Findings
from auction.exact.labels import lookup
from auction.exact.numbers import decimal
from auction.exact.rows import Rows
from auction.market.gasdays import Month
from settlement.inputs.load import Inputs
from settlement.ledger import entries
from settlement.ledger.files import layers_in
from settlement.ledger.store import Book, manifest_of, revision_of
from settlement.model.statement import KEYS, TITLE, in_order, records
from settlement.services import settling as posting
from settlement.services.diff.rows import ChangedRows
from settlement.services.diff.rulebooks import rulebook_causes

COLUMNS = (*TITLE, "before", "after", "change", "currency", "cause")
_CAUSES_SHOWN = 5
_NO_CAUSE = "no input differs: the month was settled for the first time, or by another version of the engine"


def between(book: Book, first: int, second: int) -> list[dict[str, Any]]:
    earlier, later = sorted((book.run(first).id, book.run(second).id))
    posted = entries.read(book.connection, ~book.posted_before(earlier + 1), book.posted_before(later + 1))
    moved = entries.standing(posted)
    found = []
    for name, lines in in_order([moved[moved.amount.nonzero() | moved.quantity.nonzero()]]).split("month"):
        month, mover = Month.parse(name), int(lines.run.max())
        old, new = (_inputs(book, month, run, mover) for run in (earlier, later))
        revisions = _revision_behind(book, month, earlier), revision_of(book.run(mover))
        changed, by_rulebook = ChangedRows(old, new), rulebook_causes(old, new, month, lines, revisions)
        stood = _stood(book, lines, earlier)
        for row, line in enumerate(records(lines, KEYS)):
            amounts = stood[row], stood[row] + lines.amount.item(row)
            before, after = amounts if first < second else reversed(amounts)
            figures = {"before": decimal(before, 2), "after": decimal(after, 2), "change": decimal(after - before, 2)}
            causes = by_rulebook[row] + changed.behind(line, explained=bool(by_rulebook[row]))
            found.append(line | figures | {"cause": _told(causes)})
    return found


def _revision_behind(book: Book, month: Month, run: int) -> int:
    """Of the rules under which the month stood after a run."""
    settled = book.latest("month", str(month), run + 1)
    return revision_of(book.run(settled.run if settled else run))


def _stood(book: Book, lines: Rows, run: int) -> list[Fraction]:
    """Each of one month's lines, as it stood after a run."""
    posted = entries.read(book.connection, *entries.matching(month=lines.item("month", 0)), book.posted_before(run + 1))
    standing = entries.standing(posted)
    rows = lookup(lines.columns(*KEYS), standing.columns(*KEYS)).tolist()
    return [standing.amount.item(row) if row >= 0 else Fraction(0) for row in rows]


def _inputs(book: Book, month: Month, run: int, mover: int) -> Inputs:
    """The month's inputs after a run. Before its first settlement it has only recorded rows, under `mover`'s files."""
    if not (manifest := posting.last_manifest(book, month, run + 1)):
        shipped, *_, given = layers_in(manifest_of(book.run(mover)))
        manifest = {"sources": [], "months": {str(month): []}, "shipped": shipped, "given": given}
    return posting.inputs_of(book, manifest, [month], run + 1, Findings())


def _told(causes: list[str]) -> str:
    more = len(causes) - _CAUSES_SHOWN
    return "; ".join(causes[:_CAUSES_SHOWN]) + f"; and {more} more" * (more > 0) or _NO_CAUSE
