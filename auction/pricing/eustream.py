"""eustream's method: initial rate × capacity factor × duration factor, indexed each year."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, cast

from auction.errors import InputError, NoDecision
from auction.exact.derivation import SILENT, Trace, remembered
from auction.exact.numbers import Number, rounded
from auction.indices.series import Indices
from auction.market.gasdays import Month, day_count, days_in_year, month_count
from auction.market.products import MONTHS_IN, last_day
from auction.pricing.method import Holding, Method, Offer, Rate, Reserve
from auction.revisions import corrected
from auction.tariffs.catalogue import Operator
from auction.tariffs.schema.common import Decision
from auction.tariffs.schema.eustream import Tariff

if TYPE_CHECKING:
    from auction.exact.column import Exact, Mask

_MILLION = 1_000_000  # the decisions' α is per million units of capacity


def governing(operator: Operator, tariff: str, booked: date | None, term_start: date, trace: Trace) -> Tariff:
    """The decision that a contract stays under to its end."""
    if tariff:
        decision, why = operator.named(tariff), "named in the booking"
    elif booked and _by_conclusion(operator, booked):
        decision, why = operator.covering(booked), f"the contract was concluded on {booked}"
    else:
        decision, why = operator.covering(term_start), f"the term starts on {term_start}"
        check_concluded(cast(Tariff, decision), booked)
    trace.note("Decision", decision.id, why, cite=decision.cite("scope"), reading="eustream-decision")
    return cast(Tariff, decision)


def _by_conclusion(operator: Operator, booked: date) -> bool:
    """Whether a decision covers the contracts that were concluded on that day, whenever they start."""
    return any(each.covers(booked) and cast(Tariff, each).scope.contracts == "concluded" for each in operator.known)


@corrected
def check_concluded(decision: Tariff, booked: date | None) -> None:
    if decision.scope.contracts == "concluded" and booked and booked < decision.valid_from:
        covered = f"{decision.cite('scope')} covers only contracts concluded from {decision.valid_from}"
        remedy = "Add the tariff file of the decision that it was concluded under, or name one in `tariff`"
        raise NoDecision(
            f"{covered}, and no decision that is loaded covers this one", remedy, column="booked", value=str(booked)
        )


def joins(operator: Operator, product: str, tariff: str, booked: date | None, start: date) -> bool:
    """Whether a booking forms a term with its contract's others, by the decision that would govern it alone."""
    if product not in ("quarter", "month"):
        return product == "year"
    day = booked if booked and _by_conclusion(operator, booked) else start
    rule = cast(Tariff, operator.named(tariff) if tariff else operator.nearest(day)).duration
    return rule.months == "joined" if product == "month" else rule.quarters != "apart"


def term_reading(decision: Tariff, product: str) -> str:
    """The reading on which a product's joining rests, if any."""
    if product == "month":
        return f"eustream-months-{decision.duration.months}"
    if product == "quarter" and decision.duration.quarters != "prescribed":
        return f"eustream-quarters-{decision.duration.quarters}"
    return ""


def tariff_group(decision: Tariff, capacity: Number) -> int:
    """Counted from 1. For a column of capacities it is a column of integers."""
    upper = decision.groups.inclusive == "upper"
    passed: list[object] = [capacity > bound if upper else capacity >= bound for bound in decision.groups.bounds]
    return 1 + sum(cast(list[int], passed))


def indexed(decision: Tariff, name: str, rate: Number, years: range, indices: Indices, trace: Trace) -> Number:
    """The rate carried through `years`, each with half the inflation of two years before."""
    if not (rule := decision.indexation):
        return rate
    for year in years:
        inflation = indices.as_published_by("hicp_eu", year - 2, deadline := date(year - 1, 6, 1))
        if inflation.published > deadline and rule.late_figure != "as_first_published":
            inflation = indices.as_published_by("hicp_eu", year - 2, (Month.of(inflation.published) + 1).first)
        before, rate = rate, rounded(rate * (1 + rule.weight * inflation.value / 100), rule.places)
        trace.note(
            f"{name} for {year}",
            rate,
            "{before} × (1 + {weight} × {hicp} ÷ 100), with the HICP of {of} as published on {day}",
            before=before,
            weight=rule.weight,
            hicp=inflation.value,
            of=inflation.period,
            day=inflation.published,
            places=rule.places,
            unit=decision.unit,
            cite=decision.cite("indexation"),
            reading=rule.reading,
        )
    return rate


@remembered
def initial_rate(
    decision: Tariff,
    point: str,
    direction: str,
    interruptible: bool,
    group: int,
    year: int,
    indices: Indices,
    trace: Trace,
) -> Fraction:
    decision.check_point(point, direction)
    base = decision.valid_from.year
    if year < base:
        raise NoDecision(f"{decision.id} has no rates before {base}", "Correct the booking's tariff or its dates")
    rate = decision.rates.at(point, direction, interruptible)[group - 1]
    label = f"Initial rate for {base}, {point} {direction}, T{direction[:2]}{group}"
    trace.note(label, rate, unit=decision.unit, cite=decision.cite("rates"))
    return indexed(decision, "Initial rate", rate, range(base + 1, year + 1), indices, trace)


@remembered
def duration_factor(decision: Tariff, product: str, first: date, last: date, trace: Trace) -> Fraction:
    cite, months, yearly = decision.cite("duration"), month_count(first, last), decision.duration.year
    label = f"Duration factor, {first} to {last}"
    if product == "year":
        years = Fraction(months, 12)
        long_term = years >= yearly.long_term_years
        factor = yearly.long_term if long_term else yearly.base - yearly.per_year * years
        formula = "{years} years, a long term" if long_term else "{base} − {each} × {years} years"
        reading = "eustream-part-years" if months % 12 else None
        terms = {"base": yearly.base, "each": yearly.per_year, "years": years}
        trace.note(label, factor, formula, **terms, cite=cite, reading=reading)
        return factor
    if not decision.offers(product):
        raise InputError(f"{decision.id} has no {product} product", "Use day", column="product", value=product)
    rule = getattr(decision.duration, product) or decision.duration.month
    count, periods = (months, "months") if product in MONTHS_IN else (day_count(first, last), "days")
    factor = Fraction(rule.base + rule.per_period * count)
    reading = "eustream-quarters" if product == "quarter" else None
    formula = f"{{base}} + {{each}} × {count} {periods}"
    trace.note(label, factor, formula, base=rule.base, each=rule.per_period, cite=cite, reading=reading)
    return factor


def first_rated_year(decision: Tariff, term_year: int, year: int) -> int:
    """The year whose initial rate the final rate of `year` starts from."""
    return year if decision.indexation and decision.indexation.later_years == "recompute" else term_year


def incremental_applies(decision: Tariff, point: str, direction: str, product: str) -> bool:
    rule = decision.incremental
    return bool(rule and product == "year" and direction == "entry" and point in rule.entry_points)


def final_rate(
    decision: Tariff,
    initial: Number,
    alpha: Number,
    capacity: Number,
    duration: Number,
    incremental: "bool | Mask",
    trace: Trace,
) -> Number:
    """`incremental` says whether the allocation includes new capacity of a kind that the coefficient covers."""
    places = decision.rounding.places
    rate = rounded(initial * (1 - alpha * capacity / _MILLION) * duration, places)
    formula = "{initial} × (1 − {alpha} × {capacity} ÷ 1000000) × {duration}"
    terms = {"initial": initial, "alpha": alpha, "capacity": capacity, "duration": duration}
    trace.note("Final rate", rate, formula, **terms, places=places, unit=decision.unit, cite=decision.cite("rounding"))
    if not (rule := decision.incremental):
        return rate
    applies = cast(bool, incremental & (capacity > rule.above))  # or one for each row
    reduced: Number = rounded(rate - rate * applies * (1 - rule.coefficient), places)
    trace.note(
        "Final rate of incremental capacity",
        reduced,
        "{rate} × {coefficient}",
        only=applies,
        rate=rate,
        coefficient=rule.coefficient,
        places=places,
        unit=decision.unit,
        cite=decision.cite("incremental"),
        reading="eustream-incremental",
    )
    return reduced


def days_sharing(product: str, term_start: date, term_end: date, year: int) -> int:
    """A yearly rate is spread over its calendar year, and a shorter product's over its term."""
    return days_in_year(year) if product == "year" else day_count(term_start, term_end)


def neutrality_rate(decision: Decision, point: str, allocated: date, day: date) -> Fraction:
    rule = cast(Tariff, decision).neutrality
    if not rule or day < rule.start or decision.points[point].domestic:
        return Fraction(0)
    return Fraction(0) if rule.reading == "allocated_since" and allocated < rule.start else rule.rate


def _auctions(decision: Decision, point: str) -> bool:
    return point in cast(Tariff, decision).starting_bid.auctioned


def _reserve(offer: Offer, on: date, indices: Indices, trace: Trace) -> Reserve:
    booked = offer.booked if isinstance(offer, Holding) else None
    if booked and _by_conclusion(offer.operator, booked):
        decision = governing(offer.operator, "", booked, on, trace)
    else:
        decision = cast(Tariff, offer.operator.covering(on))
    initial = initial_rate(decision, offer.point, offer.direction, offer.interruptible, 1, on.year, indices, trace)
    duration = duration_factor(decision, offer.product, offer.start, last_day(offer.product, offer.start, None), trace)
    places, cite = decision.rounding.places, decision.cite("starting_bid")
    price = rounded(initial * duration, places)
    trace.note("Starting bid", price, "{a} × {b}", a=initial, b=duration, places=places, unit=decision.unit, cite=cite)
    notes = () if _auctions(decision, offer.point) else (f"{decision.number} prescribes no auction here.",)
    places, basis = decision.rounding.platform_places, decision.mark_of("rates", "duration")
    return Reserve(decision, price, platform_places=places, notes=notes, basis=basis)


def _rate(holding: Holding, day: date, on: date, indices: Indices, trace: Trace) -> Rate:
    term_start, point, direction = min(holding.term_start, on), holding.point, holding.direction
    decision = governing(holding.operator, holding.tariff, holding.booked, term_start, trace)
    group = tariff_group(decision, holding.contracted)
    note_group(decision, group, holding.contracted, trace)
    year = first_rated_year(decision, term_start.year, on.year)
    rate = final_rate(
        decision,
        initial_rate(decision, point, direction, holding.interruptible, group, year, indices, trace),
        decision.groups.alpha[group - 1],
        holding.contracted,
        duration_factor(decision, holding.product, holding.term_start, holding.term_end, trace),
        holding.incremental and incremental_applies(decision, point, direction, holding.product),
        trace,
    )
    rate = indexed(decision, "Final rate", rate, range(year + 1, on.year + 1), indices, trace)
    days = days_sharing(holding.product, holding.term_start, holding.term_end, day.year)
    return Rate(decision, rate, days, decision.mark_of("rates", "duration"))


@dataclass(frozen=True, eq=False)
class _Scale:
    """`_rate`, for many sizes at once."""

    decision: Tariff
    initial: tuple[Fraction, ...]  # of each group
    duration: Fraction
    later_years: range
    indices: Indices

    def bounds(self) -> Sequence[Fraction]:
        return self.decision.groups.bounds

    def rates(self, sizes: "Exact") -> "Exact":
        from auction.exact.column import Exact, Integers

        group = cast(Integers, tariff_group(self.decision, sizes) - 1)
        initial, alpha = Exact.of(self.initial)[group], Exact.of(self.decision.groups.alpha)[group]
        duration = Exact.zeros(len(sizes)) + self.duration
        rate = final_rate(self.decision, initial, alpha, sizes, duration, False, SILENT)
        return indexed(self.decision, "", rate, self.later_years, self.indices, SILENT)


def _scale(holding: Holding, on: date, indices: Indices) -> _Scale:
    term_start, place = min(holding.term_start, on), (holding.point, holding.direction, holding.interruptible)
    decision = governing(holding.operator, holding.tariff, holding.booked, term_start, SILENT)
    duration = duration_factor(decision, holding.product, holding.term_start, holding.term_end, SILENT)
    return _scale_for(decision, place, first_rated_year(decision, term_start.year, on.year), on.year, duration, indices)


@lru_cache(maxsize=1024)
def _scale_for(
    decision: Tariff, place: tuple[str, str, bool], rated_for: int, year: int, duration: Fraction, indices: Indices
) -> _Scale:
    groups = range(1, len(decision.groups.alpha) + 1)
    initial = tuple(initial_rate(decision, *place, group, rated_for, indices, SILENT) for group in groups)
    return _Scale(decision, initial, duration, range(rated_for + 1, year + 1), indices)


def note_group(decision: Tariff, group: object, capacity: object, trace: Trace) -> None:
    formula = f"the contract holds {{capacity}} {decision.capacity_unit} at this point and direction"
    trace.note("Tariff group", group, formula, capacity=capacity, cite=decision.cite("groups"))


def _keeps(holding: Holding) -> bool:
    """As `governing` chooses."""
    regime = holding.operator
    if holding.tariff:
        return any(each.id == holding.tariff for each in regime.decisions)
    if holding.booked and _by_conclusion(regime, holding.booked):
        return True
    return regime.whole.on(holding.term_start) is regime and any(
        each.covers(holding.term_start) for each in regime.known
    )


METHOD = Method(
    _reserve,
    _rate,
    neutrality=neutrality_rate,
    joins=joins,
    keeps=_keeps,
    scale=_scale,
    auctions=_auctions,
    hourly_prices=False,
)
