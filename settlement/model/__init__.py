"""The typed tables that input becomes and charges give, with no reading, pricing or storing."""

__all__: list[str] = []
