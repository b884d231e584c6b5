"""The runs that the first release made, which kept less than later ones do."""

from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store


def began(store: Store) -> bool:
    """Only a ledger that it began can hold any of its runs, so no other is searched."""
    return any(run.revision == 1 for run in store.runs(limit=1))


def runs(store: Store, kind: str) -> list[StoredRun]:
    return [run for run in store.runs(kinds=[kind]) if run.revision == 1] if began(store) else []
