"""PRISMA's auctions against our prices, against their methods' rules on hours, and against themselves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from auction.errors import Fault, InputError, NoDecision
from auction.exact.numbers import ending, half_unit, precision, rounded
from auction.market.names import fold
from auction.market.products import MONTHS_IN
from auction.market.units import MWH_PER_DAY
from auction.pricing.methods import method_of
from auction.pricing.quotes import Request, quote
from auction.pricing.rulebook import Rulebook
from auction.publishers.findings import AGREES, DIFFERS, UNCHECKED, Finding
from auction.publishers.prisma.auctions import AuctionSide, PublishedAuction
from auction.publishers.reading import known_operator, known_point
from auction.tariffs.catalogue import Operator

COLUMNS = ("check", "auction", "operator", "point", "direction", "result", "published", "ours", "reason", "basis")

_OTHER_POINT = {False: "other-border-point", True: "other-storage-point"}
_CUT_OFF_FROM = 8  # decimals, at which some operators cut a price off and do not round it
_MOST_BIDS = 1_000  # that share a level pro rata, each of which may be rounded down by a unit

Priced = tuple[PublishedAuction, AuctionSide, Fraction]


def audit(auctions: Sequence[PublishedAuction], unread: Sequence[Fault], rulebook: Rulebook) -> list[Finding]:
    """A price is held to the decimals of its own series: one place's prices for one category, product and day."""
    series, prices = defaultdict[tuple[object, ...], list[Priced]](list), list[Finding]()
    priced = [(auction, side, side.price.value) for auction in auctions for side in auction.sides if side.price]
    for each in priced:
        series[_series(*each[:2])].append(each)
    places = {key: precision(price for _, _, price in alike) for key, alike in series.items()}
    for auction in auctions:
        for side in auction.sides:
            if side.price or side.unread:
                found = _price(auction, side, rulebook, places.get(_series(auction, side), 0))
                prices.append(_about("reserve price", auction, side) | found)
    hours = [
        each for key, alike in series.items() if alike[0][0].hours for each in _hours(alike, rulebook, places[key])
    ]
    rows: list[Finding] = [
        {"check": "the row", "auction": f"row {fault.row}", "result": UNCHECKED, "reason": fault.problem}
        for fault in unread
    ]
    return [*prices, *hours, *(finding for auction in auctions for finding in _outcome(auction)), *rows]


def _series(auction: PublishedAuction, side: AuctionSide) -> tuple[object, ...]:
    others = [(each.point, each.category) for each in auction.sides]
    unit = side.price and (side.price.per, side.price.currency)
    return side.operator, side.point, side.direction, auction.product, auction.start, unit, *others


def _about(check: str, auction: PublishedAuction, side: AuctionSide) -> Finding:
    named = {name: getattr(side, name) for name in ("operator", "point", "direction")}
    return {"check": check, "auction": auction.id, **named, "published": side.price and side.price.value}


def _unchecked(reason: str) -> Finding:
    return {"result": UNCHECKED, "reason": reason}


def _request(auction: PublishedAuction, side: AuctionSide, operator: Operator) -> Request:
    decision = operator.nearest(auction.start)
    point = known_point(operator, side.point_eic, side.point, side.point.partition(" (")[0])
    if not (point := point or known_point(operator, _OTHER_POINT[side.storage])):
        raise InputError("the tariff lacks the point")
    if not auction.product:
        raise InputError("no standard product")
    plain = (
        side.interruptible
        or fold(side.category) in ("", "firm")
        or (fold(side.category) == "fzk" and not decision.categories)
    )
    if not plain and fold(side.category) not in map(fold, decision.categories):
        raise InputError("the tariff lacks the category")
    place = operator.name, point, side.direction, auction.product, auction.start, auction.hours
    return Request(*place, interruptible=side.interruptible, category=None if plain else side.category)


def _price(auction: PublishedAuction, side: AuctionSide, rulebook: Rulebook, places: int) -> Finding:
    if not side.price:
        return _unchecked(side.unread)
    operator = known_operator(rulebook.tariffs, side.operator_eic, side.operator)
    if not operator or not any(decision.covers(auction.start) for decision in operator.decisions):
        return _unchecked("no tariff is loaded for the operator and day")
    try:
        found = quote(request := _request(auction, side, operator), rulebook)
    except InputError as error:
        return _unchecked("the tariff lacks a figure" if isinstance(error, NoDecision) else error.faults[0].problem)
    if found.platform_price is None or found.currency != side.price.currency:
        return _unchecked("the tariff has another unit or currency")
    ours = Fraction(found.platform_price) * MWH_PER_DAY[side.price.per] / MWH_PER_DAY["kWh/h"]
    shown: Finding = {"ours": ending(ours), "basis": found.basis}
    cut_off = places >= _CUT_OFF_FROM and 0 < ours - side.price.value < 2 * half_unit(places)
    if abs(ours - side.price.value) <= half_unit(places) or cut_off:
        return shown | {"result": AGREES}
    # In these two cases the fault is more likely ours than the platform's.
    if request.point in _OTHER_POINT.values():
        return shown | _unchecked("the tariff lacks the point, whose price is not the general one")
    if found.basis == "inferred":
        return shown | _unchecked("our inferred figure does not give it")
    return shown | {"result": DIFFERS}


def _hours(series: list[Priced], rulebook: Rulebook, places: int) -> Iterator[Finding]:
    """One point's within-day prices on one gas day are all the same, or in proportion to their hours.

    A decision that covers the day says which. Any other series is held to the rule that most of its prices follow.
    """
    auction, side, _ = series[0]
    operator = known_operator(rulebook.tariffs, side.operator_eic, side.operator)
    decision = operator and operator.nearest(auction.start)
    known = bool(decision and decision.covers(auction.start) and decision.kind != "publication")
    rules = [method_of(operator.on(auction.start)).hourly_prices] if operator and known else [True, False]
    hourly, expected, agreeing = max((_fit(series, rule, places) for rule in rules), key=lambda fit: sum(fit[2]))
    rule = "in proportion to the hours" if hourly else "the same for any hours"
    for (auction, side, _), ours, agrees in zip(series, expected, agreeing, strict=True):
        if len({each.hours for each, _, _ in series}) < 2:
            result = _unchecked("the point has one length of product")
        elif not known and 2 * sum(agreeing) <= len(series):
            result = _unchecked("its method is unknown, and its prices follow no rule that we know")
        else:
            result = {"result": AGREES if agrees else DIFFERS, "reason": rule, "ours": rounded(ours, places)}
        yield _about("hours", auction, side) | result


def _fit(series: list[Priced], hourly: bool, places: int) -> tuple[bool, list[Fraction], list[bool]]:
    """Against the median price of an hour, so that one wrong price does not condemn the rest."""
    weights = [(auction.hours or 1) if hourly else 1 for auction, _, _ in series]
    unit, weight = sorted((price / weight, weight) for (_, _, price), weight in zip(series, weights, strict=True))[
        len(series) // 2
    ]
    slack = [half_unit(places) * (1 + Fraction(each, weight)) * hourly for each in weights]  # both prices are rounded
    agreeing = [
        abs(price - unit * each) <= room for (_, _, price), each, room in zip(series, weights, slack, strict=True)
    ]
    return hourly, [unit * each for each in weights], agreeing


def _outcome(auction: PublishedAuction) -> Iterator[Finding]:
    named: Finding = {"auction": auction.id, "operator": " / ".join(side.operator for side in auction.sides)}
    oversold: Finding = {"result": DIFFERS, "reason": "more was sold than offered"}
    yield (
        named
        | {"check": "sold within the offer"}
        | (oversold if auction.sold > auction.offered else {"result": AGREES})
    )
    result: Finding = {"result": AGREES}
    if auction.premium and auction.premium.value and auction.sold < auction.offered:
        result = {
            "result": DIFFERS,
            "reason": "a premium arose in an undersold auction",
            "published": auction.premium.value,
        }
        if auction.product in MONTHS_IN and auction.sold:
            result |= _unchecked("an ascending clock may close below its offer at a premium")
        elif auction.sold and auction.offered - auction.sold < min(
            _MOST_BIDS * MWH_PER_DAY[auction.unit], auction.sold / 10
        ):
            result = {"result": AGREES, "reason": "what is left is a pro-rata remainder"}
    yield named | {"check": "no premium when undersold"} | result
