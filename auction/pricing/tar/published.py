"""A price that the operator publishes for a product and a period."""

from datetime import date
from fractions import Fraction
from typing import cast

from auction.exact.derivation import Trace
from auction.market.gasdays import day_count, days_in_year
from auction.market.products import MONTHS_IN, period_around, share_of_year
from auction.pricing.method import Offer
from auction.tariffs.schema.common import Product
from auction.tariffs.schema.tar import Tariff


def own_basis(product: str) -> str:
    """The time that a product's price is usually published for."""
    return "hour" if product == "within_day" else product


def times_in(per: str, product: str, first: date, last: date, hours: int | None) -> Fraction:
    """How many of `per` one period of the product pays. Within-day, a price for the day holds for any hours."""
    if per == "hour":
        return Fraction(hours or 24 * day_count(first, last))
    if per == "day":
        return Fraction(days_in_year(first.year) if product == "year" else day_count(first, last))
    if per == "year":
        return share_of_year(product, first, last, hours)
    return Fraction(MONTHS_IN[product], MONTHS_IN[per]) if product in MONTHS_IN else Fraction(0)


def published_price(decision: Tariff, offer: Offer, day: date, on: date, trace: Trace) -> Fraction | None:
    """The one for the very period, and else the latest to start of those that hold the day `on`."""
    first, last = period_around(offer.product, offer.start, day)
    by_product = decision.published_prices(offer.point, offer.direction, offer.interruptible)
    holding = [
        each for each in by_product.get(cast(Product, offer.product), ()) if each.valid_from <= on <= each.valid_to
    ]
    if not holding:
        return None
    found = max(holding, key=lambda e: ((e.valid_from, e.valid_to) == (first, last), e.valid_from, last - e.valid_to))
    per = found.per or own_basis(offer.product)
    times = times_in(per, offer.product, first, last, offer.hours)
    label = f"Published price of one {per}, {offer.point} {offer.direction}, {found.valid_from} to {found.valid_to}"
    trace.note(label, found.price, unit=decision.unit, cite=decision.cite("prices"))
    trace.note("Price", found.price * times, "{} × {}", found.price, times, unit=decision.unit, only=times != 1)
    return found.price * times
