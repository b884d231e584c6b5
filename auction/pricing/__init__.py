"""What capacity costs: one module for each method, and the quotes built on them."""

__all__: list[str] = []
