"""The catalogue as a person reviews it: a list of its decisions, and what is odd about them."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import combinations, pairwise

from auction.exact.numbers import plain
from auction.market.gasdays import DAY
from auction.market.products import DIRECTIONS
from auction.tariffs.catalogue import Catalogue, Operator
from auction.tariffs.schema import plinovodi

LIST_COLUMNS = ("tariff", "operator", "method", "number", "published", "valid_from", "valid_to", "unit")
POINT_COLUMNS = ("operator", "point", "name", "eic", "directions", "valid_from", "valid_to", "tariff", "basis")
CHECK_COLUMNS = ("level", "tariff", "finding")
_HIGHEST_MULTIPLIER = {False: Fraction(3, 2), True: Fraction(3)}  # by whether the product is a day or shorter


def listing(catalogue: Catalogue) -> list[dict[str, object]]:
    return [
        {"tariff": decision.id} | {column: getattr(decision, column) for column in LIST_COLUMNS[1:]}
        for decision in sorted(catalogue.decisions(), key=lambda each: each.kind == "extract")
    ]


def points(catalogue: Catalogue, operator: str | None = None) -> list[dict[str, object]]:
    """Each point under each decision that prices it."""
    return [
        {
            "operator": decision.operator,
            "point": name,
            "name": point.name,
            "eic": point.eic,
            "directions": " ".join(directions),
            "valid_from": first,
            "valid_to": last,
            "tariff": decision.id,
            "basis": basis,
        }
        for decision in (catalogue.operator(operator).decisions if operator else catalogue.decisions())
        for name, point in sorted(decision.points.items())
        if (directions := [way for way in DIRECTIONS.names if name in decision.points_at(way)])
        for first, last, basis in decision.priced_days(name)
    ]


def check(catalogue: Catalogue, only: Collection[str] = ()) -> list[dict[str, str]]:
    """With `only`, the findings that concern those decisions."""
    found = (each for name in sorted(catalogue.operators.names) for each in _findings(catalogue.operator(name)))
    return [
        {"level": level, "tariff": tariff, "finding": finding}
        for level, tariff, finding, *others in found
        if not only or {tariff, *others} & set(only)
    ]


def _findings(operator: Operator) -> Iterator[tuple[str, ...]]:
    """The level, the decision and the finding, and then any other decision that it concerns."""
    for earlier, later in combinations(operator.decisions, 2):
        if later.valid_from <= earlier.valid_to and earlier.kind == later.kind:
            span = f"{later.valid_from} to {min(earlier.valid_to, later.valid_to)}"
            yield "error", later.id, f"two decisions cover {span}: {earlier.id} and {later.id}", earlier.id
    whole = [each for each in operator.decisions if each.kind != "extract"]
    for earlier, later in pairwise(whole):
        reached = max(
            each.valid_to for each in operator.decisions if each.valid_from < later.valid_from or each is earlier
        )
        if reached + DAY < later.valid_from:
            yield "note", later.id, f"gap: no decision covers {reached + DAY} to {later.valid_from - DAY}"
        elif isinstance(earlier, plinovodi.Tariff) and isinstance(later, plinovodi.Tariff):
            year, before = later.valid_from.year, {entry[:2]: entry[2] for entry in earlier.rates.each()}
            for table, point, rates in later.rates.each():
                old = before.get((table, point), {}).get(year - 1)
                if old and year - 1 not in rates and (warning := later.abrupt(table, point, year, old, rates[year])):
                    yield "warning", later.id, warning
    for decision in operator.decisions:
        yield from (("warning", decision.id, warning) for warning in decision.warnings())
        for product, multiplier in sorted(set(decision.stated_multipliers())):
            highest = _HIGHEST_MULTIPLIER[product in ("day", "within_day")]
            if not 1 <= multiplier <= highest:
                bounds = f"outside 1 to {plain(highest)} (Regulation (EU) 2017/460, Article 13)"
                yield "warning", decision.id, f"the {product} multiplier {plain(multiplier)} is {bounds}"
