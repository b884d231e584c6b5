"""What every decision says, whatever its method."""

from collections.abc import Collection, Iterator
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainValidator, model_validator

from auction import limits
from auction.errors import InputError, NoDecision
from auction.exact.numbers import exact
from auction.market.gasdays import DAY, within_limits
from auction.market.names import Vocabulary, own_name
from auction.market.units import platform_unit
from auction.tariffs.marks import PUBLISHED, Mark, marked, weakest


def _figure(value: object) -> Fraction:
    """A number, or a ratio in quotes as the decision prints it: "1.5/365"."""
    top, slash, bottom = str(value).partition("/")
    numerator, denominator = exact(top), exact(bottom if slash else 1)
    if numerator < 0 or denominator <= 0:
        raise ValueError("must be 0 or more, over a divisor above 0")
    return numerator / denominator


def _share(value: Fraction) -> Fraction:
    if value > 1:
        raise ValueError("is a share, from 0 to 1")
    return value


def _positive(value: Fraction) -> Fraction:
    if not value:
        raise ValueError("must be above 0")
    return value


Figure = Annotated[Fraction, PlainValidator(_figure)]
Share = Annotated[Figure, AfterValidator(_share)]
Positive = Annotated[Figure, AfterValidator(_positive)]
Places = Annotated[int, Field(ge=0, le=12)]
Count = Annotated[int, Field(ge=0, le=1000)]
Day = Annotated[date, AfterValidator(within_limits)]
Name = Annotated[str, Field(min_length=1), AfterValidator(own_name)]
Slug = Annotated[str, Field(pattern=r"^[a-z0-9]+([-_.][a-z0-9]+)*$", max_length=limits.TEXT_LENGTH // 2)]
Product = Literal["year", "quarter", "month", "day", "within_day"]
ByMonth = Annotated[list[Figure], Field(min_length=12, max_length=12)]
Rate = TypeVar("Rate")
# Where several cover a day, the earliest of these counts: a regulator's whole decision, an operator's prices as a
# platform publishes them, and the few figures of a decision that we could find.
Kind = Literal["decision", "publication", "extract"]


class Model(BaseModel):
    # Building a validator is put off until it is used, so that one quote pays for its own method alone.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Section(Model):
    paragraph: Name
    mark: Mark = PUBLISHED


Stated = TypeVar("Stated", bound=Section)


def stated(section: Stated | None) -> Stated:
    """An optional section, where the decision is known to have it."""
    assert section is not None
    return section


class Rounding(Section):
    places: Places | None = None


class InvoiceTerms(Section):
    issue_within_days: Count
    due_days: Count


class Point(Model):
    name: Name
    eic: Name | None = None
    aliases: list[Name] = []
    note: str | None = None
    domestic: bool = False
    storage: bool = False


class Rates(Section, Generic[Rate]):
    """By direction and point. Interruptible capacity costs what firm does, unless it has rates of its own."""

    entry: dict[str, Rate] = {}
    exit: dict[str, Rate] = {}
    interruptible_entry: dict[str, Rate] = {}
    interruptible_exit: dict[str, Rate] = {}

    def firm(self, direction: str) -> dict[str, Rate]:
        return self.entry if direction == "entry" else self.exit

    def interruptible(self, direction: str) -> dict[str, Rate]:
        return self.interruptible_entry if direction == "entry" else self.interruptible_exit

    def at(self, point: str, direction: str, interruptible: bool = False) -> Rate:
        own = self.interruptible(direction)
        return own[point] if interruptible and point in own else self.firm(direction)[point]

    def each(self) -> Iterator[tuple[str, str, Rate]]:
        for table in ("entry", "exit", "interruptible_entry", "interruptible_exit"):
            yield from ((table, point, rate) for point, rate in getattr(self, table).items())


class Decision(Model):
    id: Slug
    operator: Slug
    method: str
    number: Name
    title: str = ""
    kind: Kind = "decision"
    operator_name: Name | None = None
    operator_aliases: list[Name] = []
    operator_eic: Name | None = None
    entsog_key: Name | None = None
    published: Day | None = None
    valid_from: Day
    valid_to: Day
    currency: Annotated[str, Field(pattern="^[A-Z]{3}$")]
    capacity_unit: Literal["MWh/d", "kWh/d", "kWh/h", "m3/d"]
    priced_in: Literal["currency", "hundredths"] = "currency"
    points: dict[Slug, Point]
    rates: Rates[Any]  # each method narrows it
    premium: Section
    invoice: InvoiceTerms | None = None
    categories: list[Name] = []  # of capacity; the first is the default
    lacking: dict[str, Name] = {}  # from a section, or "POINT DIRECTION", to the figure that we do not have

    def __hash__(self) -> int:
        return hash(self.id)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __str__(self) -> str:
        return self.id

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.valid_to < self.valid_from:
            raise ValueError("valid_to is before valid_from")
        if self.capacity_unit == "m3/d" and self.method != "eustream":
            raise ValueError("only the eustream method prices m3/d")
        for table, point, _ in self.rates.each():
            if point not in self.points:
                raise ValueError(f"rates.{table} names {point}, which is not under [points]")
            if point not in self.rates.firm(table.removeprefix("interruptible_")):
                raise ValueError(f"rates.{table} names {point}, which has no firm rate")
        return self

    @property
    def known_from(self) -> date:
        return self.published or self.valid_from

    @property
    def coin(self) -> Fraction:
        """What one unit of a price is worth in the currency."""
        return Fraction(1, 100 if self.priced_in == "hundredths" else 1)

    @cached_property
    def unit(self) -> str:
        coin = self.currency if self.coin == 1 else platform_unit(self.currency).partition("/")[0]
        return f"{coin}/({self.capacity_unit})"

    @property
    def within_day_as_energy(self) -> bool:
        """Whether a within-day price multiplies the booking's energy, and not 24 × its hourly rate."""
        return False

    def covers(self, day: date) -> bool:
        return self.valid_from <= day <= self.valid_to

    def changes(self) -> set[date]:
        """The days, other than the first of a month, on which a price may change."""
        return {self.valid_from, self.valid_to + DAY}

    def cite(self, section: str) -> str:
        stated = getattr(self, section)
        return marked(f"{self.number}, {stated.paragraph}", stated.mark)

    def mark_of(self, *sections: str) -> Mark:
        return weakest(*(each.mark for name in sections if (each := getattr(self, name, None))))

    def lacks(self, figure: str) -> NoDecision:
        remedy = f"Add it to a copy of `gascap tariffs show {self.id}`, or {how_to_fetch(self.entsog_key)}"
        return NoDecision(f"gascap does not have {figure} under {self.id}", remedy)

    def check_known(self, section: str) -> None:
        """A charge whose figures we lack must not pass for one that the decision does not have."""
        if section in self.lacking and not getattr(self, section, None):
            raise self.lacks(self.lacking[section])

    def points_at(self, direction: str) -> Collection[str]:
        return self.rates.firm(direction)

    def priced_days(self, point: str) -> list[tuple[date, date, Mark]]:
        """The stretches in which the point has a yearly price, and how well each is known."""
        return [(self.valid_from, self.valid_to, self.rates.mark)]

    def category(self, text: str) -> str:
        """In its one spelling. A blank is the default."""
        if not self.categories and text:
            problem = f"{self.id} has no categories of capacity"
            raise InputError(problem, "Leave it blank", column="category", value=text)
        try:
            return text and Vocabulary("category", dict.fromkeys(self.categories, ()))(text)
        except InputError as error:
            raise error.at(column="category") from None

    def require(self, section: str) -> None:
        """For an optional section, where the input calls for its charge."""
        self.check_known(section)
        if not getattr(self, section):
            raise InputError(f"{self.id} has no [{section}] section", "Add it to the tariff file, or remove the row")

    def check_point(self, point: str, direction: str) -> None:
        if point not in self.points_at(direction):
            if figure := self.lacking.get(f"{point} {direction}"):
                raise self.lacks(figure)
            remedy = f"Its {direction} points are: {', '.join(self.points_at(direction))}"
            raise InputError(f"{self.id} has no {direction} at this point", remedy, column="point", value=point)

    def gaps(self, day: date, charge: str, as_of: date | None) -> list[str]:
        """The amendments that may touch a charge on that day, and whose text we lack."""
        return []

    def stated_multipliers(self) -> Iterator[tuple[str, Fraction]]:
        """Each short product's, for a check against the network code's bounds."""
        stated = vars(getattr(self, "multipliers", Model()))
        return ((name, each) for name, each in stated.items() if isinstance(each, Fraction) and name != "year")

    def warnings(self) -> list[str]:
        return []


def how_to_fetch(entsog_key: str | None, day: date | None = None) -> str:
    days = f"--from {day} --to {day}" if day else "--from DAY --to DAY"
    fetch = f"`gascap fetch entsog-tariffs --operator {entsog_key or 'KEY'} {days}`"
    return f"get the published prices with {fetch} and keep them with `gascap tariffs add tariffs`"
