"""Alembic migrations of the ledger."""

__all__: list[str] = []
