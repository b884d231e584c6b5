"""What a tariff file may say: one module for each method."""

__all__: list[str] = []
