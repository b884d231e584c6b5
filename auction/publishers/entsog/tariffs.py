"""ENTSOG's published tariffs, a row for each point, direction, firmness, product and period."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.exact.numbers import counted
from auction.market.names import fold
from auction.market.products import DIRECTIONS, FIRMNESS, MONTHS_IN, PRODUCTS, period_around, share_of_year
from auction.market.units import CAPACITY_UNITS, MWH_PER_DAY, VOLUME
from auction.pricing.tar.published import own_basis, times_in
from auction.publishers.entsog.periods import days_between
from auction.publishers.reading import LeftOut, Moment, PublishedRow, published_rows
from auction.tables.columns import Number, Prose, Text
from auction.tables.files import File

_PRICE = "applicable_tariff_per_local_currency_{}_{}"
_COMMODITY = "applicable_commodity_tariff_local_currency"
_UNITS = {"kWh/h": "k_wh_h", "kWh/d": "k_wh_d"}
_PRICE_UNIT = re.compile(r"([^/]+?) ?/ ?\(?(\w+ ?/ ?[hd])\)?(?: ?/ ?(\w+))?", re.I)
_BASES = {"y": "year", "a": "year", "q": "quarter", "m": "month", "d": "day", "h": "hour"}
_PUBLISHED = (
    *map(Text, ("operator", "point_label")),
    *(Moment(f"{period}_{end}", optional=True) for period in ("product_period", "period") for end in ("from", "to")),
    Text("direction_key", known=DIRECTIONS),
    Text("tariff_capacity_type", optional=True, known=FIRMNESS),
    Text("product_type", known=PRODUCTS),
    Prose("is_archived", optional=True),
    Moment("last_update_date_time", optional=True),
    *(Prose(name, optional=True) for name in ("operator_key", "operator_currency", "tso_eic_code", "point_key")),
    *(Prose(name, optional=True) for name in ("tso_item_identifier", "tariff_capacity_unit")),
    *(Number(_PRICE.format(unit, "value"), optional=True, small=True) for unit in _UNITS.values()),
    *(Prose(_PRICE.format(unit, "unit"), optional=True) for unit in _UNITS.values()),
    *(Number(name, optional=True, small=True) for name in (_COMMODITY, "multiplier", "seasonal_factor")),
    Number("discount_for_interruptible_capacity_value", optional=True, small=True, percent=True),
)


@dataclass(frozen=True)
class Published:
    row: int
    operator: str
    operator_key: str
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
    per: str  # the time that the price is for
    multiplier: Fraction | None
    seasonal: Fraction | None
    discount: Fraction | None
    commodity: Fraction | None  # for a kWh
    archived: bool
    updated: date | None

    @property
    def place(self) -> tuple[str, str, str, str]:
        return self.operator, self.point, self.direction, self.currency

    @property
    def subject(self) -> tuple[object, ...]:
        """What it is the price of."""
        return *self.place, self.interruptible, self.product, self.first, self.last

    @property
    def factor(self) -> Fraction | None:
        """Some operators give no multiplier, and hold it in the seasonal factor."""
        given = [each for each in (self.multiplier, self.seasonal) if each is not None]
        return Fraction(1) if self.product == "year" else math.prod(given, start=Fraction(1)) if given else None

    @property
    def share(self) -> Fraction:
        """Of a year, that its price is for."""
        hours = (24 if self.per == "day" else 1) if self.product == "within_day" else None
        period = period_around(self.product, self.first, self.first)
        return share_of_year(self.product, *period, hours) / times_in(self.per, self.product, *period, hours)


def read_tariffs(file: File, findings: Findings) -> list[Published]:
    rows, left_out = published_rows(file, _PUBLISHED, findings)
    # One unit for each operator: the one that it sells in.
    hourly = {row.text("operator") for row in rows if not fold(row.text("tariff_capacity_unit")).endswith("whd")}
    found = []
    for row in rows:
        with left_out.on_error(row.row):
            found.append(_published(row, "kWh/h" if row.text("operator") in hourly else "kWh/d"))
    if not (found := _without_superseded(found, left_out)):
        raise left_out.refusal("no tariff is left to read")
    left_out.tell(findings)
    if archived := sum(row.archived for row in found):
        findings.warn(
            f"{file.name}: {counted(archived, 'price has', 'prices have')} only an archived row, which is used."
        )
    return found


def _without_superseded(rows: Sequence[Published], left_out: LeftOut) -> list[Published]:
    def standing(row: Published) -> tuple[bool, date]:
        return not row.archived, row.updated or date.min

    best: dict[tuple[object, ...], tuple[bool, date]] = {}
    for row in rows:
        best[row.subject] = max(standing(row), best.get(row.subject, (False, date.min)))
    for row in rows:
        if standing(row) != best[row.subject]:
            left_out.add(row.row, "it is archived" if row.archived else "a later update takes its place")
    return [row for row in rows if standing(row) == best[row.subject]]


def _published(row: PublishedRow, unit: str) -> Published:
    """A row with a commodity charge alone names no product period, only the tariff's."""
    begins, ends = (row.moment(f"product_period_{end}") or row.moment(f"period_{end}") for end in ("from", "to"))
    if not (begins and ends) or row.text("product_type") == "day_ahead":
        raise InputError("it names no standard product with its period")
    (first, last), (price, currency, per) = days_between(begins, ends), _price(row, unit)
    if (discount := row.number("discount_for_interruptible_capacity_value")) and discount > 1:
        discount /= 100  # in percent, as no discount is more than the price
    return Published(
        row=row.row,
        operator=row.text("operator"),
        operator_key=row.text("operator_key"),
        operator_eic=row.text("tso_eic_code"),
        currency=currency,
        point=row.text("point_label"),
        point_key=row.text("point_key"),
        point_eic=row.text("tso_item_identifier"),
        direction=row.text("direction_key"),
        interruptible=row.text("tariff_capacity_type") == "interruptible",
        product=row.text("product_type"),
        first=first,
        last=last,
        price=price,
        capacity_unit=unit,
        per=per,
        multiplier=row.number("multiplier"),
        seasonal=row.number("seasonal_factor"),
        discount=discount,
        commodity=row.number(_COMMODITY),
        archived=row.says_yes("is_archived"),
        updated=updated.date() if (updated := row.moment("last_update_date_time")) else None,
    )


def _price(row: PublishedRow, unit: str) -> tuple[Fraction | None, str, str]:
    """For one `unit` of capacity, with its currency and the time that it is for, as the row's own unit says."""
    product, currency = row.text("product_type"), row.text("operator_currency")
    column = next(
        (each for each in (unit, *_UNITS) if row.number(_PRICE.format(_UNITS[each], "value")) is not None), unit
    )
    price, text = row.number(_PRICE.format(_UNITS[column], "value")), row.text(_PRICE.format(_UNITS[column], "unit"))
    capacity, per = column, own_basis(product)
    if price is not None and text:
        stated = _PRICE_UNIT.fullmatch(text)
        capacity = (stated and CAPACITY_UNITS.get(stated[2])) or VOLUME
        per = _BASES.get(stated[3][0].lower(), "") if stated and stated[3] else per
        if not stated or capacity == VOLUME or not per or (per in ("quarter", "month") and product not in MONTHS_IN):
            raise InputError(f"{text} is not a unit that gascap knows for the {product} product")
        currency = stated[1]
    if not re.fullmatch("[A-Z]{3}", currency := {"EURO": "EUR", "€": "EUR"}.get(currency.upper(), currency.upper())):
        raise InputError(f"{currency!r} is not the code of a currency")
    return None if price is None else price * MWH_PER_DAY[unit] / MWH_PER_DAY[capacity], currency, per


def yearly_prices(rows: Sequence[Published], *, interruptible: bool) -> dict[tuple[str, ...], list[Published]]:
    """By place, in the order of their days."""
    found: dict[tuple[str, ...], list[Published]] = {}
    for row in sorted(rows, key=lambda row: (row.first, row.last)):
        if row.product == "year" and row.interruptible == interruptible and row.price is not None:
            found.setdefault(row.place, []).append(row)
    return found
