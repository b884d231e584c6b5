"""Between two runs: which amounts moved, and which input, tariff figure or index value moved them."""

__all__: list[str] = []
