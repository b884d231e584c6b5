"""One quote: a request in the user's words, and its reserve price."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from auction.errors import Fault, InputError
from auction.exact.derivation import SILENT, Recorder, Step, Trace
from auction.exact.numbers import decimal, exact, rounded
from auction.market.gasdays import iso_day
from auction.market.products import DIRECTIONS, PRODUCTS, check_hours, check_start, last_day
from auction.market.units import CAPACITY_UNITS, VOLUME, daily, platform_unit
from auction.pricing.cost import Cost, cost, last_priceable
from auction.pricing.method import Holding, Offer, Reserve, check_unit, platform_factor
from auction.pricing.methods import governed, has_sites, method_of
from auction.pricing.rulebook import Rulebook
from auction.tables.columns import FLAGS
from auction.tariffs.marks import PUBLISHED, Mark, caution, weakest

REQUEST_COLUMNS = ("operator", "point", "direction", "product", "start", "hours", "as_of")
PRICE_COLUMNS = (
    *("reserve_price", "large_step", "small_step", "unit", "platform_price", "platform_unit"),
    *("tariff", "indicative", "error"),
)
TOTAL_COLUMNS = ("final_rate", "total", "currency", "total_indicative")

Given = TypeVar("Given")
Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Request:
    operator: str
    point: str
    direction: str
    product: str
    start: date | str
    hours: int | None = None
    as_of: date | str | None = None
    interruptible: bool = False
    capacity: Decimal | Fraction | int | str | None = None
    unit: str | None = None
    end: date | str | None = None
    booked: date | str | None = None
    incremental: bool = False
    category: str | None = None


_FIELDS = {"explain", *(field.name for field in fields(Request))}


@dataclass(frozen=True)
class Quote:
    """A reserve price. With a capacity, also its final rate and its capacity charge from start to end."""

    operator: str
    point: str
    direction: str
    product: str
    start: date
    hours: int | None
    as_of: date | None
    interruptible: bool
    reserve_price: Decimal
    large_step: Decimal | None
    small_step: Decimal | None
    unit: str
    platform_price: Decimal | None
    platform_unit: str | None
    tariff: str
    indicative: bool
    currency: str
    notes: tuple[str, ...] = ()
    final_rate: Decimal | None = None
    total: Decimal | None = None
    total_indicative: bool | None = None
    derivation: tuple[Step, ...] = ()
    category: str | None = None
    basis: Mark = PUBLISHED  # the least known of the figures that it rests on

    def _repr_html_(self) -> str:
        from auction.tables import notebooks

        totals = TOTAL_COLUMNS * (self.total is not None)
        shown = (*REQUEST_COLUMNS, *PRICE_COLUMNS, *totals, *further_columns([vars(self)]), "notes")
        return notebooks.facts(self.record(), shown)

    def record(self) -> dict[str, object]:
        return vars(self) | {
            "error": None,
            "notes": " ".join(self.notes),
            "derivation": list(map(vars, self.derivation)),
        }


def further_columns(records: Sequence[Mapping[str, object]]) -> tuple[str, ...]:
    """Those that only some answers need."""
    categorised = any(each.get("category") for each in records)
    return ("category",) * categorised + ("basis",) * any(
        each.get("basis") not in (None, PUBLISHED) for each in records
    )


def argument(name: str, parse: Callable[[Given], Parsed], value: Given) -> Parsed:
    try:
        return parse(value)
    except InputError as error:
        raise error.at(column=name) from None


def request_of(given: Mapping[str, Any]) -> tuple[Request, bool]:
    """From a query or a form, where everything may be text and a blank is nothing. Also whether to `explain`."""
    values = {name: value for name, value in given.items() if value not in ("", None)}
    for name in values.keys() - _FIELDS:
        raise InputError("unknown parameter", f"Use: {', '.join(sorted(_FIELDS))}", column=name[:80])
    if lacking := [name for name in REQUEST_COLUMNS[:5] if name not in values]:
        raise InputError.of(Fault("a value is missing", "Add it", column=name) for name in lacking)
    for name in values.keys() & {"interruptible", "incremental", "explain"}:
        values[name] = argument(name, FLAGS, str(values[name])) == "true"
    if "hours" in values:
        if not (hours := str(values["hours"])).isascii() or not hours.isdigit() or len(hours) > 2:
            raise InputError("not a number of hours", "Give 1 to 25", column="hours", value=hours)
        values["hours"] = int(hours)
    explain = values.pop("explain", False)
    return Request(**values), explain


def optional_day(name: str, value: date | str | None) -> date | None:
    return argument(name, iso_day, value) if value else None


def offer_of(request: Request, rulebook: Rulebook) -> Offer:
    operator = rulebook.tariffs.operator(request.operator)
    point = argument("point", operator.points, request.point)
    direction = argument("direction", DIRECTIONS, request.direction)
    product = argument("product", PRODUCTS, request.product)
    start = argument("start", iso_day, request.start)
    operator.check_direction(point, direction)
    regime, category = operator.on(start), operator.category(request.category or "")
    method_of(regime).check(regime, point, product, request.interruptible)
    check_start(product, start)
    check_hours(product, start, request.hours)
    return Offer(regime, point, direction, product, start, request.hours, request.interruptible, category=category)


def reserve_of(offer: Offer, rulebook: Rulebook, trace: Trace, *, indicative: bool) -> tuple[Reserve, bool]:
    """The reserve price, and whether it is only indicative, if it is allowed to be."""
    reserve_on, on = method_of(offer.operator).reserve, offer.start
    if indicative:
        on, _ = last_priceable(offer.operator, on, lambda day: reserve_on(offer, day, rulebook.indices, SILENT))
    reserve = reserve_on(offer, on, rulebook.indices, trace)
    reserve.decision.category(offer.category)
    note = reserve.decision.points[offer.point].note
    notes: tuple[str, ...] = (note,) if note else ()
    if reserve.basis != PUBLISHED:
        notes += (caution("The price", reserve.basis),)
    if on != offer.start:
        late = f"Indicative: this is the price for {on.year}, the last that the published figures reach."
        return replace(reserve, notes=(*notes, *reserve.notes, late)), True
    return replace(reserve, notes=(*notes, *reserve.notes)) if notes else reserve, False


def platform_price(offer: Offer, reserve: Reserve, trace: Trace) -> Fraction | None:
    if reserve.decision.capacity_unit == VOLUME:
        return None
    unit = platform_unit(reserve.decision.currency)
    if reserve.platform_price is not None:
        trace.note("Platform price", reserve.platform_price, f"{offer.hours} hours", unit=unit)
        return reserve.platform_price
    factor = platform_factor(reserve.decision, offer.hours)
    price, places = rounded(reserve.price * factor, reserve.platform_places), reserve.platform_places
    trace.note(
        "Platform price", price, "{price} × {factor}", price=reserve.price, factor=factor, places=places, unit=unit
    )
    return price


def written(value: Fraction | None) -> Decimal | None:
    return None if value is None else decimal(value)


def quote(request: Request, rulebook: Rulebook, *, explain: bool = False) -> Quote:
    as_of = optional_day("as_of", request.as_of)
    rulebook, recorder = rulebook.as_of(as_of), Recorder()
    trace = recorder if explain else SILENT
    offer = offer_of(request, rulebook)
    holding = _holding_of(request, offer)
    offer = holding or offer  # a contract may stay under an earlier decision than the one on offer
    reserve, indicative = reserve_of(offer, rulebook, trace, indicative=as_of is not None)
    platform, decision = platform_price(offer, reserve, trace), reserve.decision
    found = Quote(
        operator=offer.operator.name,
        point=offer.point,
        direction=offer.direction,
        product=offer.product,
        start=offer.start,
        hours=offer.hours,
        interruptible=offer.interruptible,
        as_of=as_of,
        reserve_price=decimal(reserve.price),
        large_step=written(reserve.large_step),
        small_step=written(reserve.small_step),
        unit=decision.unit,
        platform_price=written(platform),
        platform_unit=None if platform is None else platform_unit(decision.currency),
        tariff=decision.id,
        indicative=indicative,
        currency=decision.currency,
        notes=reserve.notes,
        category=offer.category or None,
        basis=reserve.basis,
    )
    if holding:
        found = _with_total(found, request, holding, reserve, rulebook, trace)
    return replace(found, derivation=recorder.steps) if explain else found


def _holding_of(request: Request, offer: Offer) -> Holding | None:
    """The contract that a request with a capacity describes, all but its size."""
    if request.capacity is None:
        for name in ("unit", "end", "booked", "incremental"):
            if getattr(request, name):
                raise InputError("applies only to a final rate", "Give a capacity too", column=name)
        return None
    end = last_day(offer.product, offer.start, optional_day("end", request.end))
    booked = optional_day("booked", request.booked or request.as_of)
    holding = Holding(
        **vars(offer), end=end, term_start=offer.start, term_end=end, booked=booked, incremental=request.incremental
    )
    return governed(holding, offer.start)


def _sized(request: Request, holding: Holding, own_unit: str) -> tuple[Holding, str]:
    amount = argument("capacity", exact, request.capacity)
    if amount < 0:
        raise InputError("a negative number", "Give 0 or more", column="capacity", value=str(request.capacity))
    unit = argument("unit", CAPACITY_UNITS, request.unit or own_unit)
    return replace(holding, contracted=amount * daily(unit, holding.hours)), unit


def contract_of(request: Request, rulebook: Rulebook) -> tuple[Holding, Cost]:
    """What a request with a capacity describes, and its cost."""
    if not (holding := _holding_of(request, offer_of(request, rulebook))):
        raise InputError("a cost needs a capacity", "Give one", column="capacity")
    reserve, _ = reserve_of(holding, rulebook, SILENT, indicative=bool(request.as_of))
    holding, _ = _sized(request, holding, reserve.decision.capacity_unit)
    return holding, cost(holding, holding.contracted, rulebook.indices)


def _with_total(
    found: Quote, request: Request, offer: Holding, reserve: Reserve, rulebook: Rulebook, trace: Trace
) -> Quote:
    offer, unit = _sized(request, offer, reserve.decision.capacity_unit)
    whole = cost(offer, offer.contracted, rulebook.indices, trace)
    check_unit(whole.rate.decision, unit)
    trace.note(f"Total, {offer.start} to {offer.end}", decimal(whole.capacity, 2), unit=reserve.decision.currency)
    notes = {
        "The total is indicative: days that cannot be priced yet carry the last known rate.": whole.indicative,
        "The total leaves out the factors of the site, which a settlement applies.": offer.direction == "exit"
        and has_sites(offer.operator, offer.point),
    }
    if (basis := weakest(found.basis, whole.basis)) != found.basis:
        notes[caution("The total", basis)] = True
    return replace(
        found,
        basis=basis,
        final_rate=decimal(whole.rate.price),
        total=decimal(whole.capacity, 2),
        total_indicative=whole.indicative,
        notes=(*found.notes, *(note for note, applies in notes.items() if applies)),
    )
