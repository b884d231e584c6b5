"""What multiplies a price at some points, in some months or for some categories, and an operator's own rounding."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from auction.exact.derivation import Trace
from auction.exact.numbers import rounded
from auction.pricing.method import Offer
from auction.tariffs.marks import Mark, marked
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.tar import Factor, ShortTerm, Tariff


def factors_for(decision: Tariff, offer: Offer, first: date, on: date) -> list[Factor]:
    """For the product period that starts on `first`."""
    category = decision.category(offer.category) or next(iter(decision.categories), "")
    if not decision.factors:
        return []
    facts = {
        "direction": offer.direction,
        "storage": decision.points[offer.point].storage,
        "interruptible": offer.interruptible,
    }
    among = {"points": offer.point, "categories": category, "products": offer.product, "months": first.month}

    def holds(rule: Factor) -> bool:
        single = all(getattr(rule, name) in (None, fact) for name, fact in facts.items())
        return single and all(fact in getattr(rule, name) or not getattr(rule, name) for name, fact in among.items())

    found = {rule.name: rule for rule in decision.factors if rule.covers(on) and holds(rule)}
    for rule in found.values():
        if rule.factor is None:
            raise decision.lacks(
                f"the {rule.name} of the {offer.product} product at {offer.point} {offer.direction} on {on}"
            )
    return list(found.values())


def marks_of(factors: Sequence[Factor]) -> Iterator[Mark]:
    return (each.mark for each in factors)


def with_factors(decision: Tariff, price: Fraction, factors: Sequence[Factor], trace: Trace) -> Fraction:
    for rule in factors:
        before, price, cite = price, price * (rule.factor or 0), marked(rule.paragraph, rule.mark)
        trace.note("With the {}", price, "{} × {}", rule.name, before, rule.factor, unit=decision.unit, cite=cite)
    return price


def rounded_first(
    decision: Tariff,
    product: ShortTerm,
    yearly: Fraction,
    multiplier: Fraction,
    factors: Sequence[Factor],
    hours: int,
    days_of_year: int,
    trace: Trace,
) -> Fraction:
    """The price of so many hours, from the rounded price of one hour or one day."""
    rule = stated(decision.rounding)
    per, details = rule.first[product], {"places": rule.first_places, "cite": decision.cite("rounding")}
    in_a_year, count = (24 * days_of_year, Fraction(hours)) if per == "hour" else (days_of_year, Fraction(hours, 24))
    yearly = with_factors(decision, yearly, [each for each in factors if each.name in rule.before_first], trace)
    one = rounded(yearly / in_a_year, rule.first_places)
    trace.note(f"Price of one {per}", one, "{} ÷ {}", yearly, in_a_year, unit=decision.unit, **details)
    trace.note("Price", one * count * multiplier, "{} × {} × {}", one, count, multiplier, unit=decision.unit)
    later = [each for each in factors if each.name not in rule.before_first]
    return with_factors(decision, one * count * multiplier, later, trace)
