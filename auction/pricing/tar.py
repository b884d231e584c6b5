"""Any EU operator's method, under Regulation (EU) 2017/460, Articles 14 to 16."""

from datetime import date
from fractions import Fraction
from typing import cast

from auction.errors import InputError, NoDecision
from auction.exact.derivation import Trace
from auction.exact.numbers import ending, rounded
from auction.indices.series import Indices
from auction.market.gasdays import day_count, days_in_year
from auction.market.products import MONTHS_IN, period_around
from auction.pricing.method import Holding, Method, Offer, Rate, Reserve
from auction.tariffs.schema.tar import Price, ShortTerm, Tariff

_ARTICLE = "Regulation (EU) 2017/460, Article {}"


def share_of_year(product: str, first: date, last: date, hours: int | None) -> Fraction:
    if product == "year":
        return Fraction(1)
    return Fraction(hours or 24 * day_count(first, last), 24 * days_in_year(first.year))


def _listed(decision: Tariff, offer: Offer, on: date) -> Price:
    decision.check_point(offer.point, offer.direction)
    for price in decision.rates.at(offer.point, offer.direction, offer.interruptible):
        first, last = decision.span(price)
        if first <= on <= last:
            return price
    raise NoDecision(f"{decision.id} has no price for {offer.point} {offer.direction} on {on}", "Add one to it")


def product_price(decision: Tariff, offer: Offer, day: date, on: date, trace: Trace) -> Fraction:
    """The price of the product period that holds `day`."""
    listed, (first, last) = _listed(decision, offer, on), period_around(offer.product, offer.start, day)
    product = cast(ShortTerm, offer.product)
    label = f"Yearly price, {offer.point} {offer.direction}"
    trace.note(label, listed.yearly, unit=decision.unit, cite=decision.cite("rates"))
    price = listed.yearly
    if offer.product != "year":
        multiplier = listed.multipliers.get(product, getattr(decision.multipliers, product))
        if multiplier is None:
            problem = f"{decision.id} has no multiplier for the {product} product"
            raise InputError(problem, "Add it to the tariff file", column="product", value=product)
        by_month = listed.seasonal.get(product) or getattr(decision.seasonal, product, None)
        seasonal = by_month[first.month - 1] if by_month else Fraction(1)
        price *= multiplier * seasonal * share_of_year(product, first, last, offer.hours)
        year = days_in_year(first.year)
        part = f"{offer.hours} ÷ {24 * year} hours" if offer.hours else f"{day_count(first, last)} ÷ {year} days"
        terms = {"m": multiplier, "s": seasonal, "y": listed.yearly, "cite": _ARTICLE.format("14 and 15")}
        trace.note(
            "Price",
            price,
            f"multiplier {{m}} × seasonal factor {{s}} × {{y}} × {part}",
            unit=decision.unit,
            **terms,
        )
    discount = listed.discount.get(product, decision.interruption.discount if decision.interruption else None)
    if offer.interruptible and discount:
        firm, price = price, price * (1 - discount)
        terms = {"firm": firm, "discount": discount, "cite": _ARTICLE.format(16)}
        trace.note("Interruptible price", price, "{firm} × (1 − {discount})", unit=decision.unit, **terms)
    if decision.rounding:
        exact, price = price, rounded(price, decision.rounding.places)
        terms = {"exact": exact, "places": decision.rounding.places, "cite": decision.cite("rounding")}
        trace.note("Reserve price", price, "{exact}", unit=decision.unit, **terms)
    return price


def _reserve(offer: Offer, on: date, indices: Indices, trace: Trace) -> Reserve:
    decision = cast(Tariff, offer.operator.covering(on))
    price = product_price(decision, offer, offer.start, on, trace)
    if not decision.steps or offer.product not in MONTHS_IN:
        return Reserve(decision, price)
    places = decision.rounding.places if decision.rounding else None
    large = ending(rounded(decision.steps.large * price, places))
    small = ending(rounded(decision.steps.small * large, places))
    details = {"places": places, "unit": decision.unit, "cite": decision.cite("steps")}
    trace.note("Large step", large, "{share} × {of}", share=decision.steps.large, of=price, **details)
    trace.note("Small step", small, "{share} × {of}", share=decision.steps.small, of=large, **details)
    return Reserve(decision, price, large, small)


def _rate(holding: Holding, day: date, on: date, indices: Indices, trace: Trace) -> Rate:
    decision = cast(Tariff, holding.operator.covering(on, holding.tariff))
    days = day_count(*period_around(holding.product, holding.start, day))
    return Rate(decision, product_price(decision, holding, day, on, trace), days)


METHOD = Method(_reserve, _rate)
