"""What today's tariffs and indices would change in what was posted. Nothing is written."""

import numpy as np

from auction.basics.labels import lookup
from auction.basics.rows import Rows
from auction.pricing.rulebook import Layer
from settlement.ledger import entries
from settlement.ledger.book import Book, manifest_of
from settlement.ledger.replay import recompute
from settlement.statement import in_order


def with_current(book: Book, only: int | None, given: Layer) -> Rows:
    """Each line's amount under today's shipped files and `given`, less its amount under those that its run stored.

    A later run has the last word: a settlement on its months, and a close on its bookings.
    """
    parts, months, closes = [], set[str](), list[Rows]()
    for run in [book.run(only)] if only else book.runs(newest_first=True):
        settled = set(manifest_of(run)["months"]) if run.kind == "settle" else set()
        if run.kind != "close" and settled <= months:
            continue
        then, now = (recompute(book, run, law=law)[1] for law in (None, (Layer.shipped(), given)))
        assert then is not None and now is not None
        moved = entries.between(then, now)
        moved = moved[~moved.month.among(*months)]
        for later in closes:
            moved = moved[lookup(moved.columns("month", "booking"), later.columns("month", "booking")) < 0]
        moved.run = np.full(len(moved), run.id)
        parts.append(moved)
        months |= settled
        closes += [then] * (run.kind == "close")
    return in_order(parts, "run")
