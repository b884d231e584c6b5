"""The routes of /v1 that use the ledger."""

__all__: list[str] = []
