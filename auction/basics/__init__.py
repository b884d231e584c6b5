"""Exact numbers, gas days, products, units, derivations and errors."""

__all__: list[str] = []
