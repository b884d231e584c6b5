"""NET4GAS's method: a yearly charge × a duration factor, floating unless it is fixed for ten years or more."""

from datetime import date
from fractions import Fraction
from typing import cast

from auction.errors import InputError
from auction.exact.derivation import Trace
from auction.exact.numbers import plain, rounded
from auction.indices.series import Indices
from auction.market.gasdays import day_count, days_in_year, month_count
from auction.market.products import MONTHS_IN, period_around
from auction.pricing.method import Holding, Method, Offer, Rate, Reserve
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.net4gas import Tariff

_SECTIONS = ("rates", "duration", "multipliers")


def _yearly_charge(decision: Tariff, offer: Offer, on: date) -> tuple[Fraction, str]:
    """Cr, and where it stands."""
    decision.check_point(offer.point, offer.direction)
    for later in sorted(decision.later_rates, key=lambda each: each.valid_from, reverse=True):
        known = (later.published or later.valid_from) <= (offer.operator.as_of or date.max)
        if known and later.valid_from <= on and offer.point in later.firm(offer.direction):
            return later.at(offer.point, offer.direction, offer.interruptible), later.paragraph
    return decision.rates.at(offer.point, offer.direction, offer.interruptible), decision.cite("rates")


def _unrounded(decision: Tariff, offer: Offer, day: date, on: date, trace: Trace) -> Fraction:
    """Cr × Fc, for the product period that holds `day`."""
    charge, cite = _yearly_charge(decision, offer, on)
    trace.note(f"Yearly charge Cr, {offer.point} {offer.direction}", charge, unit=decision.unit, cite=cite)
    share, multiplier = getattr(decision.duration, offer.product), getattr(decision.multipliers, offer.product)
    formula = f"{share} × {{multiplier}}"
    if share is None:
        days, year = day_count(*period_around(offer.product, offer.start, day)), days_in_year(day.year)
        share, formula = Fraction(days, year), f"{days} ÷ {year} days × {{multiplier}}"
    factor = Fraction(share * multiplier)
    within_day = "net4gas-energy" if decision.within_day_as_energy else "net4gas-whole-day"
    cite, reading = decision.cite("multipliers"), within_day if offer.hours else None
    trace.note("Duration factor Fc", factor, formula, multiplier=multiplier, cite=cite, reading=reading)
    trace.note("Cr × Fc", charge * factor, "{} × {}", charge, factor, unit=decision.unit)
    return charge * factor


def _price(decision: Tariff, unrounded: Fraction, trace: Trace) -> Fraction:
    places, cite = decision.rounding.places, decision.cite("rounding")
    price = rounded(unrounded, places)
    details = {
        "places": places,
        "unit": decision.unit,
        "cite": cite,
        "reading": places is not None and "net4gas-rounding",
    }
    trace.note("Reserve price", price, "{}", unrounded, **details)
    return price


def _reserve(offer: Offer, on: date, indices: Indices, trace: Trace) -> Reserve:
    if isinstance(offer, Holding) and offer.booked and offer.booked.year < on.year and _is_fixed(offer):
        decision, price = _fixed_price(offer, on.year, indices, trace)  # point 1.2.2 makes it the reserve price
        unrounded = price
    else:
        decision = cast(Tariff, offer.operator.covering(on))
        unrounded = _unrounded(decision, offer, offer.start, on, trace)
        price = _price(decision, unrounded, trace)
    basis = decision.mark_of(*_SECTIONS)
    if not decision.steps or offer.product not in MONTHS_IN:
        return Reserve(decision, price, basis=basis)
    rule = decision.steps
    large = rounded(rule.large * unrounded, rule.places)
    small = rounded(rule.small * large, rule.places)
    details = {"places": rule.places, "unit": decision.unit, "cite": decision.cite("steps")}
    trace.note("Large step", large, "{share} × {of}", share=rule.large, of=unrounded, **details)
    trace.note("Small step", small, "{share} × {of}", share=rule.small, of=large, **details)
    return Reserve(decision, price, large, small, basis=basis)


def _is_fixed(holding: Holding) -> bool:
    """A decision whose rule we lack is taken to ask as long a term as the others, and is then refused."""
    if holding.product != "year" or holding.interruptible:
        return False
    decision = cast(Tariff, holding.operator.nearest(holding.booked or holding.term_start))
    deciding = holding.operator.decisions if "fixed_price" in decision.lacking else [decision]
    rules = [rule for each in deciding if (rule := cast(Tariff, each).fixed_price)]
    return any(month_count(holding.term_start, holding.term_end) >= 12 * rule.years for rule in rules)


def _keeps(holding: Holding) -> bool:
    return holding.operator.whole.on(holding.booked or holding.term_start) is holding.operator and _is_fixed(holding)


def _fixed_price(holding: Holding, year: int, indices: Indices, trace: Trace) -> tuple[Tariff, Fraction]:
    if holding.booked is None:
        problem = "a term this long pays a fixed price, which is set on the day it was concluded"
        raise InputError(problem, "Give that day as `booked`", column="booked", value="")
    decision = cast(Tariff, holding.operator.covering(holding.booked, holding.tariff))
    decision.require("fixed_price")
    rule, cite = stated(decision.fixed_price), decision.cite("fixed_price")
    price = concluded = _unrounded(decision, holding, holding.start, holding.booked, trace)
    escalations = ""
    for each in range(holding.booked.year + 1, year + 1):
        ips, cpi = indices.need("cz_ips", each).value, indices.need("cz_cpi", each).value
        escalation = rule.ips_weight * ips + rule.cpi_weight * (cpi + rule.cpi_addition)
        price *= escalation / 100
        escalations += f" × {plain(escalation)}%"
        formula = "{ips_weight} × {ips} + {cpi_weight} × ({cpi} + {cpi_addition})"
        details = {"ips": ips, "cpi": cpi, "cite": cite, "reading": "net4gas-escalation"}
        trace.note(f"Escalation for {each}", escalation, formula, unit="%", **details, **vars(rule))
    fixed, places = rounded(price, decision.rounding.places), decision.rounding.places
    formula = f"{plain(concluded)} as on {holding.booked}{escalations} = {{exact}}"
    trace.note(f"Fixed price for {year}", fixed, formula, exact=price, places=places, unit=decision.unit, cite=cite)
    return decision, fixed


def _rate(holding: Holding, day: date, on: date, indices: Indices, trace: Trace) -> Rate:
    if _is_fixed(holding):
        decision, price = _fixed_price(holding, on.year, indices, trace)
    else:
        decision = cast(Tariff, holding.operator.covering(on, holding.tariff))
        price = _price(decision, _unrounded(decision, holding, day, on, trace), trace)
    days = day_count(*period_around(holding.product, holding.start, day))
    return Rate(decision, price, days, decision.mark_of(*_SECTIONS))


METHOD = Method(_reserve, _rate, keeps=_keeps)
