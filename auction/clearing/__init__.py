"""Who gets capacity: the two auction algorithms, their terms and their calendar."""

__all__: list[str] = []
