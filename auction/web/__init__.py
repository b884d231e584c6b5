"""The parts of the stateless HTTP service, which the full API builds on."""

__all__: list[str] = []
