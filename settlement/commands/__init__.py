"""The commands that settle or use the ledger. Each imports its work when it runs."""

__all__: list[str] = []
