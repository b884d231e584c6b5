"""Bookings, flows, interruptions and the rest: found, read and validated."""

__all__: list[str] = []
