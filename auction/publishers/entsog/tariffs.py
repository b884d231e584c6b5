"""ENTSOG's published tariffs, a row for each point, direction, firmness, product and period."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction.errors import Findings
from auction.market.gasdays import DAY
from auction.market.names import fold
from auction.market.products import DIRECTIONS, FIRMNESS, PRODUCTS, last_day
from auction.pricing.tar import share_of_year
from auction.publishers.reading import moment, published_rows
from auction.tables.cells import Cells
from auction.tables.columns import Number, Prose, Text
from auction.tables.files import File

_PRICE = "applicable_tariff_per_local_currency_{}_{}"
_PER = {"quarter": "q", "month": "m", "day": "d", "within_day": "hd"}
_UNITS = {"kWh/h": "k_wh_h", "kWh/d": "k_wh_d"}
_PUBLISHED = (
    *map(Text, ("operator", "operator_currency", "point_label")),
    *(Text(f"{period}_{end}", optional=True) for period in ("product_period", "period") for end in ("from", "to")),
    Text("direction_key", known=DIRECTIONS),
    Text("tariff_capacity_type", optional=True, known=FIRMNESS),
    Text("product_type", known=PRODUCTS),
    *(
        Prose(name, optional=True)
        for name in ("tso_eic_code", "point_key", "tso_item_identifier", "tariff_capacity_unit")
    ),
    *(Number(_PRICE.format(unit, "value"), optional=True, small=True) for unit in _UNITS.values()),
    *(Prose(_PRICE.format(unit, "unit"), optional=True) for unit in _UNITS.values()),
    Number("multiplier", optional=True, small=True),
    Number("seasonal_factor", optional=True, small=True),
    Number("discount_for_interruptible_capacity_value", optional=True, small=True),
)


@dataclass(frozen=True)
class Published:
    row: int
    operator: str
    operator_eic: str
    currency: str
    point: str
    point_key: str
    point_eic: str
    direction: str
    interruptible: bool
    product: str
    first: date
    last: date
    price: Fraction | None
    capacity_unit: str
    per: str  # the letter of the time that the price is for: y, q, m, d or h
    multiplier: Fraction | None
    seasonal: Fraction
    discount: Fraction | None

    @property
    def place(self) -> tuple[str, str, str, str]:
        return self.operator, self.point, self.direction, self.capacity_unit

    @property
    def undiscounted_share(self) -> Fraction | None:
        """Of the yearly price, by Articles 14 and 15. None if the row lacks what the formula needs."""
        if self.product == "year":
            return Fraction(1)
        if self.multiplier is None or not self.per or self.per not in _PER.get(self.product, ""):
            return None
        last = last_day(self.product, self.first, None)
        return (
            self.multiplier
            * self.seasonal
            * share_of_year(self.product, self.first, last, 1 if self.per == "h" else None)
        )


def read_tariffs(file: File, findings: Findings) -> list[Published]:
    rows, found = published_rows(file, _PUBLISHED, findings), []
    # One unit for each operator: the one that it sells in.
    daily = {row.text("operator") for row in rows} - {
        r.text("operator") for r in rows if fold(r.text("tariff_capacity_unit")) != "kwhd"
    }
    for row in rows:
        with findings.gathering(file=file.name, row=row.row, column="product_period"):
            found.append(_published(row, "kWh/d" if row.text("operator") in daily else "kWh/h"))
    findings.raise_any()
    return found


def _published(row: Cells, unit: str) -> Published:
    """A row with a commodity charge alone names no product period, only the tariff's."""
    seasonal = row.number("seasonal_factor")
    return Published(
        row=row.row,
        operator=row.text("operator"),
        operator_eic=row.text("tso_eic_code"),
        currency=row.text("operator_currency"),
        point=row.text("point_label"),
        point_key=row.text("point_key"),
        point_eic=row.text("tso_item_identifier"),
        direction=row.text("direction_key"),
        interruptible=row.text("tariff_capacity_type") == "interruptible",
        product=row.text("product_type"),
        first=moment(row.text("product_period_from") or row.text("period_from")).date(),
        last=moment(row.text("product_period_to") or row.text("period_to")).date() - DAY,
        price=row.number(_PRICE.format(_UNITS[unit], "value")),
        capacity_unit=unit,
        per=row.text(_PRICE.format(_UNITS[unit], "unit")).rpartition("/")[2].lower(),
        multiplier=row.number("multiplier"),
        seasonal=Fraction(1) if seasonal is None else seasonal,
        discount=row.number("discount_for_interruptible_capacity_value"),
    )


def yearly_prices(rows: list[Published], *, interruptible: bool) -> dict[tuple[str, ...], list[Published]]:
    """By place, in the order of their days."""
    found: dict[tuple[str, ...], list[Published]] = {}
    for row in sorted(rows, key=lambda row: row.first):
        if row.product == "year" and row.interruptible == interruptible and row.price is not None:
            found.setdefault(row.place, []).append(row)
    return found
