"""PRISMA's auctions against our prices, against their methods' rules on hours, and against themselves."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from auction.errors import InputError, NoDecision
from auction.exact.numbers import decimal, ending, half_unit, precision, rounded
from auction.market.names import fold
from auction.market.products import MONTHS_IN
from auction.market.units import MWH_PER_DAY
from auction.pricing.methods import method_of
from auction.pricing.quotes import Request, quote
from auction.pricing.rulebook import Rulebook
from auction.publishers.findings import AGREES, DIFFERS, UNCHECKED, Finding
from auction.publishers.prisma.auctions import AuctionSide, PublishedAuction
from auction.publishers.reading import known_operator, known_point

COLUMNS = ("check", "auction", "operator", "point", "direction", "result", "published", "ours", "reason")
REVENUE_COLUMNS = ("operator", "currency", "capacity", "premium", "revenue")

Priced = tuple[PublishedAuction, AuctionSide, Fraction]


def audit(auctions: Sequence[PublishedAuction], rulebook: Rulebook) -> list[Finding]:
    priced = [(auction, side, side.price.value) for auction in auctions for side in auction.sides if side.price]
    places = {
        name: precision(p for _, s, p in priced if s.operator == name) for name in {s.operator for _, s, _ in priced}
    }
    findings = [_about("reserve price", *each) | _price(*each, rulebook, places[each[1].operator]) for each in priced]
    series: dict[tuple[object, ...], list[Priced]] = {}
    for auction, side, price in priced:
        if auction.hours and side.price:
            key = side.operator, side.point, side.direction, auction.category, auction.start, side.price.per
            series.setdefault((*key, *(other.point for other in auction.sides)), []).append((auction, side, price))
    for alike in series.values():
        findings += _hours(alike, rulebook, places[alike[0][1].operator])
    return findings + [finding for auction in auctions for finding in _outcome(auction)]


def _about(check: str, auction: PublishedAuction, side: AuctionSide, price: Fraction) -> Finding:
    named = {name: getattr(side, name) for name in ("operator", "point", "direction")}
    return {"check": check, "auction": auction.id, **named, "published": price}


def _price(auction: PublishedAuction, side: AuctionSide, price: Fraction, rulebook: Rulebook, places: int) -> Finding:
    operator = known_operator(rulebook.tariffs, side.operator_eic, side.operator)
    if not operator or not any(decision.covers(auction.start) for decision in operator.decisions):
        return {"result": UNCHECKED, "reason": "no tariff is loaded for the operator and day"}
    point = known_point(operator, side.point_eic, side.point, side.point.partition(" (")[0])
    if not point or not auction.product or not side.price:
        return {
            "result": UNCHECKED,
            "reason": "the tariff lacks the point" if auction.product else "no standard product",
        }
    categories = auction.category.split()
    category = categories[auction.sides.index(side)] if len(categories) == len(auction.sides) else auction.category
    interruptible = any(word in fold(category) for word in ("interruptible", "unterbrechbar"))
    request = Request(
        operator.name, point, side.direction, auction.product, auction.start, auction.hours, None, interruptible
    )
    try:
        found = quote(request, rulebook)
    except InputError as error:
        return {
            "result": UNCHECKED,
            "reason": "the tariff lacks the day" if isinstance(error, NoDecision) else error.faults[0].problem,
        }
    if found.platform_price is None or found.currency != side.price.currency:
        return {"result": UNCHECKED, "reason": "the tariff has another unit or currency"}
    ours = Fraction(found.platform_price) * MWH_PER_DAY[side.price.per] / MWH_PER_DAY["kWh/h"]
    return {"result": AGREES if abs(ours - price) <= half_unit(places) else DIFFERS, "ours": ending(ours)}


def _hours(series: list[Priced], rulebook: Rulebook, places: int) -> Iterator[Finding]:
    """One point's within-day prices on one gas day are all the same, or in proportion to their hours.

    A loaded operator's method says which. Any other is held to the rule that most of its prices follow.
    """
    side = series[0][1]
    operator = known_operator(rulebook.tariffs, side.operator_eic, side.operator)
    rules = [method_of(operator).hourly_prices] if operator else [True, False]
    hourly, expected, agreeing = max((_fit(series, rule, places) for rule in rules), key=lambda fit: sum(fit[2]))
    rule = "in proportion to the hours" if hourly else "the same for any hours"
    for each, ours, agrees in zip(series, expected, agreeing, strict=True):
        if len({auction.hours for auction, _, _ in series}) < 2:
            result = {"result": UNCHECKED, "reason": "the point has one length of product"}
        elif not operator and 2 * sum(agreeing) <= len(series):
            result = {
                "result": UNCHECKED,
                "reason": "its method is unknown, and its prices follow no rule that we know",
            }
        else:
            result = {"result": AGREES if agrees else DIFFERS, "reason": rule}
        yield (
            _about("hours", *each) | result | {"ours": rounded(ours, places) if result["result"] != UNCHECKED else None}
        )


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
            result |= {"result": UNCHECKED, "reason": "an ascending clock may close below its offer at a premium"}
    yield named | {"check": "no premium when undersold"} | result


def revenue(auctions: Sequence[PublishedAuction]) -> list[dict[str, object]]:
    """A bundle's premium is split equally, and stays in the currency that it is published in."""
    totals: dict[tuple[str, str], dict[str, Fraction]] = {}
    for auction in auctions:
        for side in auction.sides if auction.sold else ():
            for name, price, share in (
                ("capacity", side.price, 1),
                ("premium", auction.premium, len(auction.sides)),
            ):
                if price and price.value:
                    total = totals.setdefault(
                        (side.operator, price.currency), dict.fromkeys(REVENUE_COLUMNS[2:], Fraction(0))
                    )
                    total[name] += rounded(price.on(auction.sold) / share, 2)
                    total["revenue"] = total["capacity"] + total["premium"]
    return [
        {"operator": key[0], "currency": key[1]} | {name: decimal(amount, 2) for name, amount in totals[key].items()}
        for key in sorted(totals)
    ]
