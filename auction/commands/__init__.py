"""The commands that need no database. Each imports its work when it runs, so that a quote starts fast."""

__all__: list[str] = []
