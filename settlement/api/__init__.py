"""The HTTP API: the routes of /v1 that use the ledger, and the server."""

__all__: list[str] = []
