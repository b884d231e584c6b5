"""The price of what one auction sells: one side of a border, or both as a bundle.

Regulation (EU) 2017/460, Article 21. Every price here is for one `unit` of capacity.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Annotated, Self

from pydantic import Field, model_validator

from auction.errors import InputError
from auction.exact.derivation import SILENT, Trace
from auction.exact.numbers import ending
from auction.market.gasdays import iso_day
from auction.market.units import daily
from auction.pricing.exchange import rate_for
from auction.pricing.method import Offer, per_unit
from auction.pricing.prices import PricedSide, Prices
from auction.pricing.quotes import Request, argument, offer_of, optional_day, reserve_of
from auction.pricing.rulebook import Rulebook
from auction.tables.fields import Amount, Name, Strict
from auction.tables.writer import as_text

BUNDLE_CURRENCY = "EUR"
_ARTICLE = "Regulation (EU) 2017/460, Article 21"


class Side(Strict):
    """An operator's side. One that gives its own `reserve_price` is an operator that we do not settle."""

    operator: Name
    point: Name | None = None
    direction: Name | None = None
    category: Name | None = Field(None, description="Of the capacity, where the side's tariff has any.")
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
class BundleSide:
    operator: str
    offer: Offer | None  # None if we do not settle it
    currency: str
    reserve_price: Fraction
    large_step: Fraction | None
    small_step: Fraction | None
    tariff: str | None = None
    indicative: bool = False
    notes: tuple[str, ...] = ()
    share: Fraction = Fraction(1)
    exchange_rate: Fraction = Fraction(1)  # its currency for one of the auction's

    def prices(self) -> PricedSide:
        return PricedSide(
            operator=self.operator,
            point=self.offer.point if self.offer else None,
            direction=self.offer.direction if self.offer else None,
            reserve_price=as_text(self.reserve_price),
            large_step=as_text(self.large_step) or None,
            small_step=as_text(self.small_step) or None,
            currency=self.currency,
            exchange_rate=as_text(self.exchange_rate),
            share=as_text(self.share),
            tariff=self.tariff,
        )


@dataclass(frozen=True)
class Bundle:
    sides: tuple[BundleSide, ...]
    currency: str
    unit: str

    def summed(self, name: str) -> Fraction | None:
        """A price or a step in the auction's currency, if every side has one."""
        parts = [(getattr(side, name), side.exchange_rate) for side in self.sides]
        if any(part is None for part, _ in parts):
            return None
        return sum((ending(part / rate) for part, rate in parts), Fraction(0))

    def prices(self) -> Prices:
        return Prices(
            reserve_price=as_text(self.summed("reserve_price")),
            large_step=as_text(self.summed("large_step")) or None,
            small_step=as_text(self.summed("small_step")) or None,
            currency=self.currency,
            price_unit=f"{self.currency}/({self.unit})",
            indicative=any(side.indicative for side in self.sides),
            notes=" ".join(note for side in self.sides for note in side.notes),
            sides=[side.prices() for side in self.sides],
        )


def price_sides(
    sides: Sequence[Side], product: Request, unit: str, rulebook: Rulebook, trace: Trace = SILENT
) -> Bundle:
    """`product` gives what the sides have in common. Its `as_of` is the auction day."""
    start, as_of = argument("start", iso_day, product.start), optional_day("as_of", product.as_of)
    daily(unit, product.hours)
    rulebook, priced = rulebook.as_of(as_of), []
    for position, (side, share) in enumerate(zip(sides, _shares(sides), strict=True)):
        try:
            found = _theirs(side) or _ours(side, product, unit, rulebook, trace)
        except InputError as error:
            raise error.at(column=f"sides.{position}") from None
        rate = Fraction(1)
        if len(sides) > 1 and found.currency != BUNDLE_CURRENCY:
            latest, note = rate_for(found.currency, product, start, as_of, rulebook.indices)
            rate, found = latest.value, replace(found, notes=(*found.notes, *filter(None, [note])))
            unit_of_rate = f"{found.currency}/{BUNDLE_CURRENCY}"
            trace.note(
                f"Exchange rate of {latest.period}", rate, latest.series, unit=unit_of_rate, reading="bundle-rate"
            )
        priced.append(replace(found, share=share, exchange_rate=rate))
    _check_pair(priced)
    bundle = Bundle(tuple(priced), BUNDLE_CURRENCY if len(sides) > 1 else priced[0].currency, unit)
    if len(sides) > 1:
        terms = [figure for side in priced for figure in (side.reserve_price, side.exchange_rate)]
        details = {"unit": f"{BUNDLE_CURRENCY}/({unit})", "cite": _ARTICLE, "reading": "bundle-conversion"}
        trace.note("Bundled reserve price", bundle.summed("reserve_price"), "{} ÷ {} + {} ÷ {}", *terms, **details)
    return bundle


def _ours(side: Side, product: Request, unit: str, rulebook: Rulebook, trace: Trace) -> BundleSide:
    own = side.model_dump(include={"operator", "point", "direction", "category"})
    offer = offer_of(Request(**vars(product) | own), rulebook)
    reserve, indicative = reserve_of(offer, rulebook, trace, indicative=product.as_of is not None)
    factor, currency = per_unit(reserve.decision, offer.hours, unit), offer.operator.currency
    price = ending(reserve.price * factor)
    trace.note(f"{offer.operator}'s price", price, "{} × {}", reserve.price, factor, unit=f"{currency}/({unit})")
    large, small = (step and ending(step * factor) for step in (reserve.large_step, reserve.small_step))
    name, tariff = offer.operator.name, reserve.decision.id
    return BundleSide(name, offer, currency, price, large, small, tariff, indicative, reserve.notes)


def _theirs(side: Side) -> BundleSide | None:
    if side.reserve_price is None:
        return None
    currency = side.currency or BUNDLE_CURRENCY
    return BundleSide(side.operator, None, currency, side.reserve_price, side.large_step, side.small_step)


def _shares(sides: Sequence[Side]) -> list[Fraction]:
    given = [side.share for side in sides if side.share is not None]
    rest, unstated = 1 - sum(given, Fraction(0)), len(sides) - len(given)
    if rest < 0 or (rest and not unstated):
        raise InputError("the shares of the premium do not add up to 1", "Correct them", column="sides")
    return [rest / unstated if side.share is None else side.share for side in sides]


def _check_pair(sides: Sequence[BundleSide]) -> None:
    offers = [side.offer for side in sides if side.offer]
    if not offers:
        raise InputError("no side is one that we settle", "Leave out the reserve_price of ours", column="sides")
    if len(offers) == 2 and (
        offers[0].direction == offers[1].direction or len({each.operator.name for each in offers}) == 1
    ):
        raise InputError("a bundle is one operator's exit and another's entry", "Correct a side", column="sides")
