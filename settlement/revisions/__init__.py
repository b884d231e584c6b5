"""The corrections that we have made to our own rules, and what the rules did before them."""

__all__: list[str] = []
