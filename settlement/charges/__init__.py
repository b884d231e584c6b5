"""One module for each charge, under its operator's method: inputs in, lines out."""

__all__: list[str] = []
