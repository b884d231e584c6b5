"""The decisions as data: their schema, their catalogue and their files."""

__all__: list[str] = []
