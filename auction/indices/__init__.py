"""Dated series with publication dates, and their publishers' formats."""

__all__: list[str] = []
