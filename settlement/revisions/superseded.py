"""What each corrected rule did before. Only runs of an earlier revision use these, so none may ever change."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from auction.clearing.terms import Auction
from auction.clearing.wins import Booking
from auction.exact.column import Array, Exact, Mask
from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.indices.series import Indices
from auction.market.gasdays import DAY
from auction.tariffs.schema import eustream, plinovodi
from settlement.charges.billing import Case
from settlement.charges.lines import one_each
from settlement.charges.plinovodi.emergency import cost_over


def every_product_counts(product: str) -> tuple[str, ...]:
    return "year", "quarter", "month", "day"


def empty_bookings_count(bookings: Rows) -> Mask:
    return np.ones(len(bookings), bool)


def only_the_new_booking(case: Case, rows: Rows, days: Array) -> Mask:
    mask: Mask = rows.incremental
    return mask


def only_the_new_win(auction: Auction, beside: Iterable[Booking]) -> bool:
    return auction.incremental


def holidays_are_working_days(first: date, last: date, indices: Indices, trace: Trace) -> int:
    return int(np.busday_count(first, last + DAY))


def as_if_uninterrupted(case: Case, days: Rows) -> Exact:
    return one_each(days)


def any_day_of_conclusion(decision: eustream.Tariff, booked: date | None) -> None:
    """A contract of any age fell under the decision that covered its first day."""


def first_seasonal_table(decision: plinovodi.Tariff, day: date, as_of: date | None) -> tuple[plinovodi.Seasonal, str]:
    return decision.seasonal, decision.cite("seasonal")


def only_the_alternative_limits(case: Case, claims: Rows, unused: Rows, rows: Rows) -> Rows:
    rows.cap = cost_over(case, rows, rows.since, rows.until) * rows.once
    rows = rows.totals(rows.groups("key"), "refund", "cap", "quantity")
    rows.amount = -rows.refund.at_most(rows.cap)
    formula = "−min({refund}, {cap} for this booking on those days)"
    rows.note("Compensation", rows.amount, formula, refund=rows.refund, cap=rows.cap)
    return rows
