"""Invoices in three formats, and the check of an operator's invoice."""

__all__: list[str] = []
