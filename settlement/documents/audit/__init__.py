"""An operator's invoice against our own lines."""

__all__: list[str] = []
