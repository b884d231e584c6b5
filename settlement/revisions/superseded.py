"""What each corrected rule did before. Only runs of an earlier revision use these, so none may ever change."""

from collections.abc import Iterable, Sequence
from datetime import date
from zipfile import ZipFile

import numpy as np

from auction.clearing.reports import Booking
from auction.clearing.terms import Auction
from auction.exact.column import Days, Exact, Mask
from auction.exact.derivation import Trace
from auction.exact.labels import Groups
from auction.indices.series import Indices, Observation, missing
from auction.market.gasdays import DAY
from auction.pricing.quotes import Request
from auction.tariffs.schema import eustream, plinovodi
from auction.tariffs.schema.common import stated
from settlement.charges.billing import Billing
from settlement.charges.capacity import PricedByKind
from settlement.charges.eustream.rates import Rated
from settlement.charges.eustream.simultaneous import PairedDays
from settlement.charges.lines import one_each, per_booking
from settlement.charges.plinovodi.emergency import Alternatives, Claims, cost_over
from settlement.model.lines import Lines
from settlement.model.tables import Bookings


def every_product_counts(product: str) -> tuple[str, ...]:
    return "year", "quarter", "month", "day"


def empty_bookings_count(bookings: Bookings) -> Mask:
    return np.ones(len(bookings), bool)


def only_the_new_booking(billing: Billing, rows: Rated, days: Days) -> Mask:
    return rows.incremental


def only_the_new_win(auction: Auction, beside: Iterable[Booking]) -> bool:
    return auction.incremental


def holidays_are_working_days(first: date, last: date, indices: Indices, trace: Trace) -> int:
    return int(np.busday_count(first, last + DAY))


def as_if_uninterrupted(billing: Billing, days: PairedDays) -> Exact:
    return one_each(days)


def any_day_of_conclusion(decision: eustream.Tariff, booked: date | None) -> None:
    """A contract of any age fell under the decision that covered its first day."""


def first_seasonal_table(decision: plinovodi.Tariff, day: date, as_of: date | None) -> tuple[plinovodi.Seasonal, str]:
    return stated(decision.seasonal), decision.cite("seasonal")


def only_the_alternative_limits(billing: Billing, claims: Claims, unused: PricedByKind, rows: Alternatives) -> Lines:
    bookings = Groups(rows.key)
    refund, cap = (
        bookings.sums(rows.refund),
        bookings.sums(cost_over(billing, rows, rows.since, rows.until) * rows.once),
    )
    totals, amount = rows.merged(bookings), -refund.at_most(cap)
    totals.note("Compensation", amount, "−min({}, {} for this booking on those days)", refund, cap)
    return per_booking("emergency", totals, amount, bookings.sums(rows.claimed_days), "d")


def new_values_erase_all(known: Sequence[Observation], revising: bool) -> list[Observation]:
    return []


def strict_workbooks_are_empty(archive: ZipFile, content: bytes) -> bytes:
    return content


def the_auction_days_rate(
    currency: str, product: Request, start: date, held: date | None, indices: Indices
) -> tuple[Observation, str]:
    series, day = f"eur_{currency.lower()}", held or start
    if not (latest := indices.latest(series, day)):
        raise missing(series, day, " or any day before it")
    return latest, ""
