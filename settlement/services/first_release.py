"""The runs that the first release made, which kept less than later ones do."""

from settlement.ledger.runs import StoredRun
from settlement.ledger.store import Store


def runs(store: Store, kind: str) -> list[StoredRun]:
    """Only a ledger that it began can hold any, so no other is searched."""
    if not any(run.revision == 1 for run in store.runs(limit=1)):
        return []
    return [run for run in store.runs(kinds=[kind]) if run.revision == 1]
