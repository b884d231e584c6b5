"""The cheapest bookings for a demand profile."""

__all__: list[str] = []
