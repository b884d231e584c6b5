"""The one reader of users' tables, and the one writer."""

__all__: list[str] = []
