"""The trade's vocabulary: gas days, products, units and names, and our readings of its rules."""

__all__: list[str] = []
