"""What an offer and a result both name: the product, each operator's side, and prices in a unit."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction.errors import InputError
from auction.market import products
from auction.market.gasdays import hours_in
from auction.market.units import MWH_PER_DAY
from auction.tariffs.catalogue import Operator
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.periods import hours_by_day, not_gas_days
from settlement.model import edigas


@dataclass(frozen=True)
class Product:
    product: str
    start: date
    end: date
    hours: int | None


@dataclass(frozen=True)
class Place:
    operator: Operator
    point: str
    direction: str

    def cells(self) -> dict[str, object]:
        return {"operator": self.operator.name, "point": self.point, "direction": self.direction}


def product_of(span: Element, period: Element) -> Product:
    product, days = span.code(edigas.PRODUCTS), hours_by_day(period)
    start, end = min(days), max(days)
    if days[end].stop != hours_in(end) or (days[start].start and product != "within_day"):
        raise not_gas_days(period, start if days[start].start else end)
    try:
        products.check_start(product, start)
        products.last_day(product, start, end)
    except InputError as error:
        raise period.fault(error.faults[0].problem, f"Check it against the product's code, {span.text}") from None
    return Product(product, start, end, len(days[start]) if product == "within_day" else None)


def place_of(code: Element, direction: str, points: list[Element], directory: Directory) -> Place | None:
    """None for a bundle's other operator, which is among the parties or has no such point in gascap's tariffs."""
    if not (operator := directory.operator_if_any(code)):
        directory.party(code)
        return None
    point = next(filter(None, (operator.points.get(each.text) for each in points)), None)
    return Place(operator, point, direction) if point else None


def no_side(codes: list[Element], point: Element, directory: Directory) -> InputError:
    if operator := next(filter(None, map(directory.operator_if_any, codes)), None):
        directory.point(operator, point)
    return (codes or [point])[0].fault("it names no operator that gascap has a tariff for", "Add the operator's tariff")


def unit_of(parent: Element, name: str) -> str:
    return parent[f"{name}_MeasureUnit.unitOfMeasureCode"].code(edigas.UNITS)


def per(price: Fraction, given: str, wanted: str) -> Fraction:
    """A price for one unit of capacity, as that for another."""
    return price * MWH_PER_DAY[wanted] / MWH_PER_DAY[given]
