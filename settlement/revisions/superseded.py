"""What each corrected rule did before. Only runs of an earlier revision use these, so none may ever change."""

from collections.abc import Iterable

import numpy as np

from auction.basics.exact import Array, Mask
from auction.basics.rows import Rows
from auction.clearing.terms import Auction
from auction.clearing.wins import Booking
from settlement.charges.case import Case


def every_product_counts(product: str) -> tuple[str, ...]:
    return "year", "quarter", "month", "day"


def empty_bookings_count(bookings: Rows) -> Mask:
    return np.ones(len(bookings), bool)


def only_the_new_booking(case: Case, rows: Rows, days: Array) -> Mask:
    mask: Mask = rows.incremental
    return mask


def only_the_new_win(auction: Auction, beside: Iterable[Booking]) -> bool:
    return auction.incremental
