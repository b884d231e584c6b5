"""A preview's seal: a digest of what it showed, so that the run which follows can prove that it does the same."""

from collections.abc import Sequence

from settlement.ledger import entries
from settlement.model.doubts import Doubt
from settlement.model.lines import Changes, numbered


def seal_of(changes: Changes, doubts: Sequence[Doubt], *shown: object) -> str:
    posting = entries.canonical_text(numbered(changes, 1, 1)) if changes else ()
    return entries.digest([*posting, repr([*map(str, doubts), *shown]).encode()])[:32]
