"""Any EU operator's method, under Regulation (EU) 2017/460, Articles 14 to 16."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import cast

from auction.errors import InputError, NoDecision
from auction.exact.derivation import Trace
from auction.exact.numbers import ending, rounded
from auction.indices.series import Indices
from auction.market.gasdays import day_count, days_in_year
from auction.market.products import MONTHS_IN, period_around, share_of_year
from auction.pricing.method import Holding, Method, Offer, Rate, Reserve
from auction.pricing.tar.factors import factors_for, marks_of, rounded_first, with_factors
from auction.pricing.tar.published import published_price
from auction.tariffs.marks import Mark, marked, weakest
from auction.tariffs.schema.common import Product
from auction.tariffs.schema.tar import Factor, Price, ShortTerm, Tariff

__all__: list[str] = []

_ARTICLE = "Regulation (EU) 2017/460, Article {}"


def product_price(decision: Tariff, offer: Offer, day: date, on: date, trace: Trace) -> tuple[Fraction, Mark]:
    """The price of the product period that holds `day`. The formula gives only what is not published."""
    decision.check_point(offer.point, offer.direction)
    factors = factors_for(decision, offer, period_around(offer.product, offer.start, day)[0], on)
    if (price := published_price(decision, offer, day, on, trace)) is not None:
        factors = [each for each in factors if each.categories]  # a published price holds all the others
        return with_factors(decision, price, factors, trace), weakest(decision.mark_of("prices"), *marks_of(factors))
    listed = _listed(decision, offer, on)
    mark, source = listed.mark or decision.rates.mark, listed.source or f"{decision.number}, {decision.rates.paragraph}"
    label = f"Yearly price, {offer.point} {offer.direction}"
    trace.note(label, listed.yearly, unit=decision.unit, cite=marked(source, mark))
    price = _for_the_product(decision, listed, offer, day, factors, trace)
    price = _rounded(decision, _discounted(decision, listed, offer, price, trace), trace)
    sections = ["multipliers", "seasonal"] * (offer.product != "year") + ["interruption"] * offer.interruptible
    if (rounding := decision.rounding) and (rounding.places is not None or offer.product != "year"):
        sections.append("rounding")
    return price, weakest(mark, decision.mark_of(*sections), *marks_of(factors))


def _listed(decision: Tariff, offer: Offer, on: date) -> Price:
    for price in decision.yearly_prices(offer.point, offer.direction, offer.interruptible):
        if price.covers(on):
            return price
    if decision.rates.every_point:
        raise decision.lacks(f"the yearly price on {on}")
    problem = f"{decision.id} has no price for the {offer.product} product at {offer.point} {offer.direction} on {on}"
    raise NoDecision(problem, "Add one to it")


def _for_the_product(
    decision: Tariff, listed: Price, offer: Offer, day: date, factors: Sequence[Factor], trace: Trace
) -> Fraction:
    """Articles 14 and 15."""
    if offer.product == "year":
        return with_factors(decision, listed.yearly, factors, trace)
    product, (first, last) = cast(ShortTerm, offer.product), period_around(offer.product, offer.start, day)
    if (multiplier := listed.multipliers.get(product, getattr(decision.multipliers, product))) is None:
        problem = f"{decision.id} has no multiplier for the {product} product"
        raise InputError(problem, "Add it to the tariff file", column="product", value=product)
    by_month = listed.seasonal.get(product) or getattr(decision.seasonal, product, None)
    seasonal, year = by_month[first.month - 1] if by_month else Fraction(1), days_in_year(first.year)
    if decision.rounding and product in decision.rounding.first:
        trace.note("Multiplier", multiplier, cite=decision.cite("multipliers"))
        hours = offer.hours or 24 * day_count(first, last)
        return rounded_first(decision, product, listed.yearly, multiplier * seasonal, factors, hours, year, trace)
    price = listed.yearly * multiplier * seasonal * share_of_year(product, first, last, offer.hours)
    part = f"{offer.hours} ÷ {24 * year} hours" if offer.hours else f"{day_count(first, last)} ÷ {year} days"
    cite = f"{_ARTICLE.format('14 and 15')}; {decision.cite('multipliers')}"
    formula = f"multiplier {{}} × seasonal factor {{}} × {{}} × {part}"
    trace.note("Price", price, formula, multiplier, seasonal, listed.yearly, unit=decision.unit, cite=cite)
    return with_factors(decision, price, factors, trace)


def _discounted(decision: Tariff, listed: Price, offer: Offer, firm: Fraction, trace: Trace) -> Fraction:
    """Article 16."""
    general = decision.interruption.discount if decision.interruption else None
    discount = listed.discount.get(cast(Product, offer.product), general)
    if offer.interruptible and discount is None and decision.kind == "publication":
        raise decision.lacks(
            f"the price of the interruptible {offer.product} product at {offer.point} {offer.direction}"
        )
    if not (offer.interruptible and discount):
        return firm
    price, cite = firm * (1 - discount), _ARTICLE.format(16)
    trace.note("Interruptible price", price, "{} × (1 − {})", firm, discount, unit=decision.unit, cite=cite)
    return price


def _rounded(decision: Tariff, exact: Fraction, trace: Trace) -> Fraction:
    if not decision.rounding or (places := decision.rounding.places) is None:
        return exact
    price = rounded(exact, places)
    trace.note("Reserve price", price, "{}", exact, places=places, unit=decision.unit, cite=decision.cite("rounding"))
    return price


def _reserve(offer: Offer, on: date, indices: Indices, trace: Trace) -> Reserve:
    decision = cast(Tariff, offer.operator.covering(on))
    price, basis = product_price(decision, offer, offer.start, on, trace)
    if not decision.steps or offer.product not in MONTHS_IN:
        return Reserve(decision, price, basis=basis)
    places = decision.rounding.places if decision.rounding else None
    large = ending(rounded(decision.steps.large * price, places))
    small = ending(rounded(decision.steps.small * large, places))
    details = {"places": places, "unit": decision.unit, "cite": decision.cite("steps")}
    trace.note("Large step", large, "{share} × {of}", share=decision.steps.large, of=price, **details)
    trace.note("Small step", small, "{share} × {of}", share=decision.steps.small, of=large, **details)
    return Reserve(decision, price, large, small, basis=basis)


def _rate(holding: Holding, day: date, on: date, indices: Indices, trace: Trace) -> Rate:
    decision = cast(Tariff, holding.operator.covering(on, holding.tariff))
    days = day_count(*period_around(holding.product, holding.start, day))
    price, basis = product_price(decision, holding, day, on, trace)
    return Rate(decision, price, days, basis)


METHOD = Method(_reserve, _rate)
