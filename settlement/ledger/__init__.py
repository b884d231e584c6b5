"""The record of every run and entry, which only grows, and its replay."""

__all__: list[str] = []
