"""The price of what one auction sells: one side of a border, or both as a bundle.

Regulation (EU) 2017/460, Article 21. Every price here is for one `unit` of capacity.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from auction.errors import InputError
from auction.exact.derivation import SILENT, Trace
from auction.exact.numbers import ending
from auction.indices.series import missing
from auction.market.gasdays import iso_day
from auction.market.units import daily
from auction.pricing.method import Offer, per_unit
from auction.pricing.quotes import Request, argument, offer_of, optional_day, reserve_of
from auction.pricing.rulebook import Rulebook
from auction.tables.fields import Amount, Name, Strict

BUNDLE_CURRENCY = "EUR"
_ARTICLE = "Regulation (EU) 2017/460, Article 21"


class Side(Strict):
    """An operator's side. One that gives its own `reserve_price` is an operator that we do not settle."""

    operator: Name
    point: Name | None = None
    direction: Name | None = None
    share: Amount | None = Field(None, description="Of the premium, from 0 to 1. By default an equal share.")
    reserve_price: Amount | None = None
    large_step: Amount | None = None
    small_step: Amount | None = None
    currency: Annotated[str, Field(pattern="^[A-Z]{3}$")] | None = None

    @model_validator(mode="after")
    def _ours_or_not(self) -> Self:
        if self.reserve_price is None and not (self.point and self.direction):
            raise ValueError("a side needs a point and a direction, or a reserve_price if we do not settle it")
        if self.reserve_price is None and (self.large_step, self.small_step, self.currency) != (None, None, None):
            raise ValueError("a side that we settle takes its steps and its currency from its tariff")
        return self


@dataclass(frozen=True)
class PricedSide:
    operator: str
    offer: Offer | None  # None if we do not settle it
    currency: str
    reserve_price: Fraction
    large_step: Fraction | None
    small_step: Fraction | None
    share: Fraction
    exchange_rate: Fraction  # its currency for one of the auction's
    tariff: str | None = None
    indicative: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Bundle:
    sides: tuple[PricedSide, ...]
    currency: str
    unit: str

    def summed(self, name: str) -> Fraction | None:
        """A price or a step in the auction's currency, if every side has one."""
        parts = [(getattr(side, name), side.exchange_rate) for side in self.sides]
        if any(part is None for part, _ in parts):
            return None
        return sum((ending(part / rate) for part, rate in parts), Fraction(0))

    def record(self) -> dict[str, Any]:
        prices = ("reserve_price", "large_step", "small_step")
        sides = [
            {"operator": side.operator}
            | {name: getattr(side.offer, name, None) for name in ("point", "direction")}
            | {name: getattr(side, name) for name in (*prices, "currency", "exchange_rate", "share", "tariff")}
            for side in self.sides
        ]
        return {name: self.summed(name) for name in prices} | {
            "currency": self.currency,
            "price_unit": f"{self.currency}/({self.unit})",
            "indicative": any(side.indicative for side in self.sides),
            "notes": " ".join(note for side in self.sides for note in side.notes),
            "sides": sides,
        }


def price_sides(
    sides: Sequence[Side], product: Request, unit: str, rulebook: Rulebook, trace: Trace = SILENT
) -> Bundle:
    """`product` gives what the sides have in common. Its `as_of` is the auction day."""
    start, as_of = argument("start", iso_day, product.start), optional_day("as_of", product.as_of)
    daily(unit, product.hours)
    rulebook, priced = rulebook.as_of(as_of), []
    for position, (side, share) in enumerate(zip(sides, _shares(sides), strict=True)):
        try:
            terms = _ours(side, product, unit, rulebook, trace) if side.reserve_price is None else _theirs(side)
        except InputError as error:
            raise error.at(column=f"sides.{position}") from None
        rate = Fraction(1)
        if len(sides) > 1 and terms["currency"] != BUNDLE_CURRENCY:
            series, day = f"eur_{terms['currency'].lower()}", as_of or start
            if not (found := rulebook.indices.latest(series, day)):
                raise missing(series, day, " or any day before it")
            rate = found.value
            trace.note(f"Exchange rate of {found.period}", rate, unit=f"{terms['currency']}/{BUNDLE_CURRENCY}")
        priced.append(PricedSide(**terms, share=share, exchange_rate=rate))
    _check_pair(priced)
    bundle = Bundle(tuple(priced), BUNDLE_CURRENCY if len(sides) > 1 else priced[0].currency, unit)
    if len(sides) > 1:
        terms = {
            f"{part}{n}": getattr(side, part)
            for n, side in enumerate(priced)
            for part in ("reserve_price", "exchange_rate")
        }
        formula = "{reserve_price0} ÷ {exchange_rate0} + {reserve_price1} ÷ {exchange_rate1}"
        details = {"unit": f"{BUNDLE_CURRENCY}/({unit})", "cite": _ARTICLE, "reading": "bundle-conversion"}
        trace.note("Bundled reserve price", bundle.summed("reserve_price"), formula, **terms, **details)
    return bundle


def _ours(side: Side, product: Request, unit: str, rulebook: Rulebook, trace: Trace) -> dict[str, Any]:
    offer = offer_of(Request(**vars(product) | side.model_dump(include={"operator", "point", "direction"})), rulebook)
    reserve, indicative = reserve_of(offer, rulebook, trace, indicative=product.as_of is not None)
    factor, currency = per_unit(reserve.decision, offer.hours, unit), offer.operator.currency
    price = ending(reserve.price * factor)
    trace.note(f"{offer.operator}'s price", price, "{p} × {f}", p=reserve.price, f=factor, unit=f"{currency}/({unit})")
    return {
        "operator": offer.operator.name,
        "offer": offer,
        "currency": currency,
        "reserve_price": price,
        "large_step": reserve.large_step and ending(reserve.large_step * factor),
        "small_step": reserve.small_step and ending(reserve.small_step * factor),
        "tariff": reserve.decision.id,
        "indicative": indicative,
        "notes": reserve.notes,
    }


def _theirs(side: Side) -> dict[str, Any]:
    given = {name: getattr(side, name) for name in ("operator", "reserve_price", "large_step", "small_step")}
    return given | {"offer": None, "currency": side.currency or BUNDLE_CURRENCY}


def _shares(sides: Sequence[Side]) -> list[Fraction]:
    given = [side.share for side in sides if side.share is not None]
    rest, unstated = 1 - sum(given, Fraction(0)), len(sides) - len(given)
    if rest < 0 or (rest and not unstated):
        raise InputError("the shares of the premium do not add up to 1", "Correct them", column="sides")
    return [rest / unstated if side.share is None else side.share for side in sides]


def _check_pair(sides: Sequence[PricedSide]) -> None:
    offers = [side.offer for side in sides if side.offer]
    if not offers:
        raise InputError("no side is one that we settle", "Leave out the reserve_price of ours", column="sides")
    if len(offers) == 2 and (offers[0].direction == offers[1].direction or offers[0].operator is offers[1].operator):
        raise InputError("a bundle is one operator's exit and another's entry", "Correct a side", column="sides")
