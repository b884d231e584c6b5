"""Writing an auction's offer and its results as Edig@s 6.1 messages."""

__all__: list[str] = []
