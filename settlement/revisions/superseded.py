"""What each corrected rule did before. Only runs of an earlier revision use these, so none may ever change."""


def every_product_counts(product: str) -> tuple[str, ...]:
    return "year", "quarter", "month", "day"
