"""What a shipper may say about a plan: its legs, products to leave out, and the premiums that it expects."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction import limits
from auction.errors import InputError
from auction.exact.numbers import exact
from auction.market.gasdays import iso_day
from auction.market.products import DIRECTIONS, PRODUCTS, check_start
from auction.planning.periods import PLANNED, Period
from auction.pricing.quotes import argument
from auction.tariffs.catalogue import Catalogue, Operator


@dataclass(frozen=True)
class Leg:
    operator: Operator
    point: str
    direction: str
    category: str

    @property
    def place(self) -> tuple[str, str, str]:
        return self.operator.name, self.point, self.direction

    def __str__(self) -> str:
        return " ".join(self.place)

    def is_called(self, word: str, tariffs: Catalogue) -> bool:
        meanings = tariffs.operators.get(word), self.operator.points.get(word), DIRECTIONS.get(word)
        return any(meaning == own for meaning, own in zip(meanings, self.place, strict=True))


@dataclass(frozen=True)
class Pick:
    """Some products: `quarter`, `quarter:2020-01-01` or `net4gas:month`."""

    product: str
    start: date | None
    legs: tuple[Leg, ...]

    def holds(self, leg: Leg, period: Period) -> bool:
        return period.product == self.product and self.start in (None, period.start) and leg in self.legs


@dataclass(frozen=True)
class Premium:
    pick: Pick
    figure: Fraction
    percent: bool  # of the reserve price. Else it is in the tariff's unit, for one period.


@dataclass(frozen=True)
class Choices:
    without: Sequence[Pick] = ()
    premiums: Sequence[Premium] = ()
    interruptible: bool = False
    as_of: date | None = None

    def premium_on(self, leg: Leg, period: Period) -> Premium | None:
        """Of several, the narrowest, and then the last."""
        fitting = [each for each in reversed(self.premiums) if each.pick.holds(leg, period)]
        return min(fitting, key=lambda each: (not each.pick.start, len(each.pick.legs)), default=None)


def legs_of(texts: Sequence[str], tariffs: Catalogue) -> list[Leg]:
    if not 0 < len(texts) <= limits.PLANNED_LEGS:
        raise InputError(f"a plan has 1 to {limits.PLANNED_LEGS} legs", "Give each as OPERATOR:POINT:DIRECTION")
    legs = [_leg(text, tariffs) for text in texts]
    for leg in (each for n, each in enumerate(legs) if each.place in [other.place for other in legs[:n]]):
        raise InputError(f"{leg} is given twice", "Remove one", column="leg")
    return legs


def _leg(text: str, tariffs: Catalogue) -> Leg:
    if len(words := text.split(":")) not in (3, 4):
        raise InputError("not a leg", "Write it like eustream:lanzhot:entry", column="leg", value=text)
    operator = tariffs.operator(words[0])
    point, direction = argument("point", operator.points, words[1]), argument("direction", DIRECTIONS, words[2])
    operator.check_direction(point, direction)
    return Leg(operator, point, direction, operator.category("".join(words[3:])))


def pick_of(text: str, legs: Sequence[Leg], tariffs: Catalogue) -> Pick:
    product, start = "", None
    for word in text.split(":"):
        if PRODUCTS.get(word) in PLANNED and not product:
            product = PRODUCTS(word)
        elif word.strip()[:4].isdigit() and not start:
            start = iso_day(word)
        elif not (legs := [each for each in legs if each.is_called(word, tariffs)]):
            remedy = f"Name one of {', '.join(PLANNED)}, and after a colon any first day, operator, point or direction"
            raise InputError("no product, and no leg of this plan", remedy, value=word)
    if not product:
        raise InputError("it names no product", f"Add one of {', '.join(PLANNED)}", value=text)
    if start:
        check_start(product, start)
    if start and product == "year" and start.month != 10:
        raise InputError("a gas year starts on 1 October", "Give that day", value=text)
    return Pick(product, start, tuple(legs))


def premium_of(text: str, legs: Sequence[Leg], tariffs: Catalogue) -> Premium:
    products, equals, figure = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError("not a premium", "Write it like month=0.5 or quarter:2020-01-01=10%", value=text)
    found = Premium(pick_of(products, legs, tariffs), exact(figure.removesuffix("%").strip()), figure.endswith("%"))
    if found.figure < 0:
        raise InputError("a negative number", "Give 0 or more", value=text)
    if not found.percent and len({leg.operator.latest.unit for leg in found.pick.legs}) > 1:
        remedy = f"Name the operator, as in {legs[0].operator}:{text}, or give a percentage"
        raise InputError("the legs' prices are in different units", remedy, value=text)
    return found
