"""The console's pages, a module for each part of its menu."""

__all__: list[str] = []
