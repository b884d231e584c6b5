"""The slips that a run looks for before it posts. `LedgerAccess.weigh` decides what becomes of them."""

__all__: list[str] = []
