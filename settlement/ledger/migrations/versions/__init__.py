"""One module for each revision, named rNNNN_what."""

__all__: list[str] = []
