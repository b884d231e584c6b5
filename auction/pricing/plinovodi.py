"""Plinovodi's method: the year's tariff × a multiplier × a seasonal factor, by the day."""

from datetime import date
from fractions import Fraction
from math import prod
from typing import cast

from auction.errors import InputError
from auction.exact.derivation import Trace
from auction.exact.numbers import rounded
from auction.indices.series import Indices
from auction.market.gasdays import Month, day_count, days_in_year, hours_in
from auction.market.products import period_around
from auction.pricing.method import Holding, Method, Offer, Rate, Reserve, note_gaps, platform_factor
from auction.revisions import corrected
from auction.tariffs.catalogue import Operator
from auction.tariffs.marks import Mark, marked, weakest
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Seasonal, Tariff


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


@corrected
def seasonal_table(decision: Tariff, day: date, as_of: date | None) -> tuple[Seasonal, str]:
    """The Table 6 that holds on a gas day, as far as it was published by `as_of`, and where it stands."""
    for amendment in sorted(decision.amendments, key=lambda each: each.valid_from, reverse=True):
        if amendment.seasonal and amendment.applies(day, as_of):
            return (
                amendment.seasonal,
                f"{decision.number}, {amendment.seasonal.paragraph}, as amended by {amendment.number}",
            )
    return stated(decision.seasonal), decision.cite("seasonal")


def _seasonal_factor(decision: Tariff, product: str, day: date, as_of: date | None) -> tuple[Fraction, str, Mark]:
    """With its source."""
    for single in decision.single_months:
        if Month.of(single.month_of) == Month.of(day) and (factor := getattr(single, product)) is not None:
            return factor, marked(single.paragraph, single.mark), single.mark
    if not decision.seasonal:
        raise decision.lacks(f"the seasonal factor of the {product} product for {Month.of(day)}")
    table, cite = seasonal_table(decision, day, as_of)
    return getattr(table, product)[day.month - 1], cite, table.mark


def _basis(decision: Tariff, offer: Offer, day: date) -> Mark:
    if offer.product == "year":
        return decision.rates.mark
    product = "day" if offer.product == "day_ahead" else offer.product
    seasonal = _seasonal_factor(decision, product, day, offer.operator.as_of)[2]
    return weakest(decision.mark_of("rates", "multipliers"), seasonal)


def short_term_factors(decision: Tariff, product: str, day: date, as_of: date | None, trace: Trace) -> list[Fraction]:
    """What multiplies the yearly tariff, in the order of the articles' formulas."""
    if product == "year":
        return []
    if product == "day_ahead":
        decision.require("day_ahead")
        factor = stated(decision.day_ahead).factor
        trace.note("Day-ahead factor", factor, cite=decision.cite("day_ahead"))
        return [*short_term_factors(decision, "day", day, as_of, trace), factor]
    multiplier, (seasonal, cite, _) = (
        getattr(decision.multipliers, product),
        _seasonal_factor(decision, product, day, as_of),
    )
    reading = "plinovodi-within-day" if product == "within_day" else None
    trace.note("Multiplier", multiplier, cite=decision.cite("multipliers"), reading=reading)
    trace.note(f"Seasonal factor for month {day.month}", seasonal, cite=cite)
    return [multiplier, seasonal]


def _period_price(
    decision: Tariff, offer: Offer, day: date, year: int, days: int, trace: Trace, places: int | None = None
) -> Fraction:
    """The unrounded price of `days` gas days, at the factors of `day`. With `places`, each factor rounds."""
    tariff = yearly_tariff(decision, offer.point, offer.direction, offer.interruptible, year, trace)
    factors = short_term_factors(decision, offer.product, day, offer.operator.as_of, trace)
    while factors and places is not None:
        before, each = tariff, factors.pop(0)
        tariff = rounded(before * each, places)
        trace.note("Tariff with the factor", tariff, "{before} × {each}", before=before, each=each, places=places)
    factor = prod(factors, start=Fraction(1))
    hours, whole_day = (offer.hours, hours_in(day)) if offer.hours else (1, 1)
    price = tariff * factor * Fraction(days * hours, days_in_year(day.year) * whole_day)
    formula = "{} × " * (1 + len(factors)) + f"{days} ÷ {days_in_year(day.year)} days"
    if offer.hours:
        formula += f" × {hours} ÷ {whole_day} hours"
    label = f"Price of {days} gas days" if days > 1 else "Price of the gas day"
    trace.note(label, price, formula, tariff, *factors, unit=decision.unit, cite=decision.cite("capacity"))
    return price


def _priced_days(offer: Offer, day: date) -> int:
    return (
        days_in_year(day.year)
        if offer.product == "year"
        else day_count(*period_around(offer.product, offer.start, day))
    )


def _reserve(offer: Offer, on: date, indices: Indices, trace: Trace) -> Reserve:
    decision = cast(Tariff, offer.operator.covering(on))
    rule, days = decision.rounding, _priced_days(offer, offer.start)
    each_to = rule.places if rule.reading == "each" else None
    unrounded = _period_price(decision, offer, offer.start, on.year, days, trace, each_to)
    note_gaps(decision.gaps(offer.start, "capacity", offer.operator.as_of), trace)
    price, reading = rounded(unrounded, rule.places), f"plinovodi-rounded-{rule.reading}"
    details = {"places": rule.places, "unit": decision.unit, "cite": decision.cite("rounding"), "reading": reading}
    trace.note("Reserve price", price, "{exact}", exact=unrounded, **details)
    basis = _basis(decision, offer, offer.start)
    if not offer.hours:
        return Reserve(decision, price, basis=basis)
    to_platform = platform_factor(decision, None)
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
    return Reserve(decision, price, platform_price=hour * offer.hours, basis=basis)


def _rate(holding: Holding, day: date, on: date, indices: Indices, trace: Trace) -> Rate:
    decision, days = cast(Tariff, holding.operator.covering(on, holding.tariff)), _priced_days(holding, day)
    price = _period_price(decision, holding, day, on.year, days, trace)
    return Rate(decision, price, days, _basis(decision, holding, day))


METHOD = Method(_reserve, _rate, _check, instalments=False, sites=True)
