"""Exact numbers and columns, the base of typed tables, and derivations."""

__all__: list[str] = []
