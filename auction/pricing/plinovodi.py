"""Plinovodi's method: the year's tariff × a multiplier × a seasonal factor, by the day."""

from datetime import date
from fractions import Fraction
from typing import cast

from auction.basics.derivation import Trace, remembered
from auction.basics.errors import InputError
from auction.basics.gasdays import day_count, days_in_year, hours_in
from auction.basics.numbers import rounded
from auction.basics.products import period_around
from auction.indices.series import Indices
from auction.pricing.method import Holding, Method, Offer, Rate, Reserve, platform_factor
from auction.tariffs.catalogue import Operator
from auction.tariffs.schema.plinovodi import Tariff


def _check(operator: Operator, point: str, product: str, interruptible: bool) -> None:
    """Articles 15 and 16."""
    domestic = operator.is_domestic(point)
    if product == ("within_day" if domestic else "day_ahead"):
        problem = f"a {'domestic' if domestic else 'border'} point of {operator} has no {product} product"
        raise InputError(problem, "Use day", column="product", value=product)
    if domestic and interruptible:
        problem = f"a domestic point of {operator} has only firm capacity"
        raise InputError(problem, "Use firm", column="firmness", value="interruptible")


def yearly_tariff(
    decision: Tariff, point: str, direction: str, interruptible: bool, year: int, trace: Trace
) -> Fraction:
    decision.check_point(point, direction)
    tariff = decision.rates.at(point, direction, interruptible)[year]
    trace.note(f"Tariff for {year}, {point} {direction}", tariff, unit=decision.unit, cite=decision.cite("rates"))
    return tariff


@remembered
def short_term_factor(decision: Tariff, product: str, month: int, trace: Trace) -> Fraction:
    if product == "year":
        return Fraction(1)
    if product == "day_ahead":
        factor: Fraction = decision.require("day_ahead").factor
        trace.note("Day-ahead factor", factor, cite=decision.cite("day_ahead"))
        return factor * short_term_factor(decision, "day", month, trace)
    multiplier, seasonal = getattr(decision.multipliers, product), getattr(decision.seasonal, product)[month - 1]
    reading = "plinovodi-within-day" if product == "within_day" else None
    trace.note("Multiplier", multiplier, cite=decision.cite("multipliers"), reading=reading)
    trace.note(f"Seasonal factor for month {month}", seasonal, cite=decision.cite("seasonal"))
    return Fraction(multiplier * seasonal)


def _period_price(decision: Tariff, offer: Offer, day: date, year: int, days: int, trace: Trace) -> Fraction:
    """The unrounded price of `days` gas days, at the factors of `day`."""
    tariff = yearly_tariff(decision, offer.point, offer.direction, offer.interruptible, year, trace)
    factor = short_term_factor(decision, offer.product, day.month, trace)
    hours, whole_day = (offer.hours, hours_in(day)) if offer.hours else (1, 1)
    price = tariff * factor * Fraction(days * hours, days_in_year(day.year) * whole_day)
    formula = f"{{tariff}} × {{factor}} × {days} ÷ {days_in_year(day.year)} days"
    if offer.hours:
        formula += f" × {hours} ÷ {whole_day} hours"
    label = f"Price of {days} gas days" if days > 1 else "Price of the gas day"
    trace.note(label, price, formula, tariff=tariff, factor=factor, unit=decision.unit, cite=decision.cite("capacity"))
    return price


def _priced_days(offer: Offer, day: date) -> int:
    return (
        days_in_year(day.year)
        if offer.product == "year"
        else day_count(*period_around(offer.product, offer.start, day))
    )


def _reserve(offer: Offer, on: date, indices: Indices, trace: Trace) -> Reserve:
    decision = cast(Tariff, offer.operator.covering(on))
    unrounded = _period_price(decision, offer, offer.start, on.year, _priced_days(offer, offer.start), trace)
    rule, cite = decision.rounding, decision.cite("rounding")
    price = rounded(unrounded, rule.places)
    trace.note("Reserve price", price, "{exact}", exact=unrounded, places=rule.places, unit=decision.unit, cite=cite)
    if not offer.hours:
        return Reserve(decision, price)
    to_platform = platform_factor(offer.operator, decision, None)
    hour = rounded(to_platform * unrounded / offer.hours, rule.platform_hour_places)
    formula = f"{{factor}} × {{exact}} ÷ {offer.hours}"
    trace.note(
        "Platform price of an hour",
        hour,
        formula,
        factor=to_platform,
        exact=unrounded,
        places=rule.platform_hour_places,
    )
    return Reserve(decision, price, platform_price=hour * offer.hours)


def _rate(holding: Holding, day: date, on: date, indices: Indices, trace: Trace) -> Rate:
    decision, days = cast(Tariff, holding.operator.covering(on, holding.tariff)), _priced_days(holding, day)
    return Rate(decision, _period_price(decision, holding, day, on.year, days, trace), days)


METHOD = Method(_reserve, _rate, _check, instalments=False, sites=True)
