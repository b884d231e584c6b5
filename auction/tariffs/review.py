"""The catalogue as a person reviews it: a list of its decisions, and what is odd about them."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from auction.market.gasdays import DAY
from auction.tariffs.catalogue import Catalogue, Operator
from auction.tariffs.schema import plinovodi

LIST_COLUMNS = ("tariff", "operator", "method", "number", "published", "valid_from", "valid_to", "unit")
CHECK_COLUMNS = ("level", "tariff", "finding")


def listing(catalogue: Catalogue) -> list[dict[str, object]]:
    return [
        {"tariff": decision.id} | {column: getattr(decision, column) for column in LIST_COLUMNS[1:]}
        for decision in catalogue.decisions()
    ]


def check(catalogue: Catalogue) -> list[dict[str, str]]:
    operators = map(catalogue.operator, sorted(catalogue.operators.names))
    return [dict(zip(CHECK_COLUMNS, found, strict=True)) for operator in operators for found in _findings(operator)]


def _findings(operator: Operator) -> Iterator[tuple[str, str, str]]:
    for earlier, later in combinations(operator.decisions, 2):
        if later.valid_from <= earlier.valid_to:
            span = f"{later.valid_from} to {min(earlier.valid_to, later.valid_to)}"
            yield "error", later.id, f"two decisions cover {span}: {earlier.id} and {later.id}"
    for earlier, later in pairwise(operator.decisions):
        if earlier.valid_to + DAY < later.valid_from:
            yield "note", later.id, f"gap: no decision covers {earlier.valid_to + DAY} to {later.valid_from - DAY}"
        elif isinstance(earlier, plinovodi.Tariff) and isinstance(later, plinovodi.Tariff):
            year, before = later.valid_from.year, {entry[:2]: entry[2] for entry in earlier.rates.each()}
            for table, point, rates in later.rates.each():
                old = before.get((table, point), {}).get(year - 1)
                if old and year - 1 not in rates and (warning := later.abrupt(table, point, year, old, rates[year])):
                    yield "warning", later.id, warning
    for decision in operator.decisions:
        yield from (("warning", decision.id, warning) for warning in decision.warnings())
