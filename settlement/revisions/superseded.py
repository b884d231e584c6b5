"""What each corrected rule did before. Only runs of an earlier revision use these, so none may ever change."""

import numpy as np

from auction.basics.exact import Mask
from auction.basics.rows import Rows


def every_product_counts(product: str) -> tuple[str, ...]:
    return "year", "quarter", "month", "day"


def empty_bookings_count(bookings: Rows) -> Mask:
    return np.ones(len(bookings), bool)
