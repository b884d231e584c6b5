"""PRISMA's export of auctions, as the platform writes it."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import cast

from auction.errors import Fault, Findings, InputError
from auction.market.auction_times import within_day_opens
from auction.market.gasdays import DAY, HOUR, gas_day_of, hours_in, month_count, starts_at
from auction.market.names import fold
from auction.market.products import MONTHS_IN
from auction.market.units import CAPACITY_UNITS, HUNDREDTHS, MWH_PER_DAY, VOLUME
from auction.publishers.reading import Moment, PublishedRow, published_rows
from auction.tables.columns import Column, Number, Prose, Text
from auction.tables.files import File

_CURRENCY_OF = {coin: currency for currency, coin in HUNDREDTHS.items()}
_PRICE_UNIT = re.compile(r"([^/]+?(?:/100)?)/\(?(\w+/[hd])\)?(?:/(runtime|d|day|h|hour))?", re.I)


def _side_columns(way: str) -> tuple[Column, ...]:
    names = (*(f"Network Point {part} {way}" for part in ("Name", "EIC", "Type")), f"TSO {way}", f"TSO EIC {way}")
    prose = (Prose(name, optional=True) for name in (*names, f"Unit Regulated {way} Capacity Tariff"))
    return (*prose, Number(f"Regulated Tariff {way} TSO", optional=True))


_PUBLISHED = (
    Text("Auction ID"),
    *map(Moment, ("Product Runtime Start", "Product Runtime End")),
    Number("Marketable Capacity"),
    *(Number(name, optional=True) for name in ("Marketed Capacity", "Surcharge")),
    Prose("Unit Marketable Capacity"),
    *(Prose(name, optional=True) for name in ("Unit Marketed Capacity", "Unit Surcharge", "Capacity Category")),
    Moment("Start of Auction", optional=True),
    *_side_columns("Exit"),
    *_side_columns("Entry"),
)


@dataclass(frozen=True)
class Price:
    """In hundredths of the currency, for one `per` over the product's whole runtime."""

    value: Fraction
    currency: str
    per: str

    def on(self, daily: Fraction) -> Fraction:
        """In the currency, for so many MWh/d."""
        return self.value / 100 * daily / MWH_PER_DAY[self.per]


@dataclass(frozen=True)
class AuctionSide:
    operator: str
    operator_eic: str
    point: str
    point_eic: str
    direction: str
    storage: bool
    category: str
    price: Price | None
    unread: str  # why a price that it has cannot be read

    @property
    def interruptible(self) -> bool:
        return any(word in fold(self.category) for word in ("interruptible", "unterbrechbar"))


@dataclass(frozen=True)
class PublishedAuction:
    id: str
    product: str | None  # None if its runtime is no standard product's
    start: date
    hours: int | None
    offered: Fraction  # MWh/d
    sold: Fraction
    unit: str  # that it is sold in
    premium: Price | None
    sides: tuple[AuctionSide, ...]


def read_auctions(file: File, findings: Findings) -> tuple[list[PublishedAuction], list[Fault]]:
    """With the fault of each row that cannot be read."""
    (rows, left_out), found = published_rows(file, _PUBLISHED, findings), []
    for row in rows:
        with left_out.on_error(row.row):
            found.append(_auction(row))
    if not found:
        raise left_out.refusal("no auction can be read")
    return found, left_out.faults


def _unit(row: PublishedRow, name: str) -> str:
    text = row.text(f"Unit {name}") or row.text("Unit Marketable Capacity")
    if (unit := CAPACITY_UNITS.get(text)) not in MWH_PER_DAY or unit in (None, VOLUME):
        raise InputError(f"the unit {text} is not one that gascap knows")
    return unit or ""


def _price(row: PublishedRow, value: str, unit: str, runtime: timedelta) -> Price | None:
    if (price := row.number(value)) is None:
        return None
    stated = _PRICE_UNIT.fullmatch(row.text(unit).replace(" ", ""))
    if not stated or (per := CAPACITY_UNITS.get(stated[2]) or VOLUME) == VOLUME:
        raise InputError(f"the unit {row.text(unit)} is not one that gascap knows")
    coin, times = (
        stated[1],
        {"d": max(round(runtime / DAY), 1), "h": runtime // HOUR}.get((stated[3] or "r")[0].lower(), 1),
    )
    if re.fullmatch("[A-Z]{3}(/100)?", coin):
        return Price(price * times * (1 if "/" in coin else 100), coin[:3], per)
    return Price(price * times, _CURRENCY_OF.get(fold(coin), f"100 {coin}"), per)


def _product(begins: datetime, ends: datetime, opens: datetime | None) -> tuple[str | None, date, int | None]:
    """A whole gas day is sold within-day too, in the round that opens after the day-ahead auctions."""
    first, last = gas_day_of(begins), gas_day_of(ends - HOUR)
    if first == last and begins < ends:
        late = opens and opens >= within_day_opens(first, hours_in(first))
        return (
            ("within_day", first, (ends - begins) // HOUR)
            if late or begins != starts_at(first)
            else ("day", first, None)
        )
    whole = first.day == 1 and gas_day_of(ends).day == 1
    return next((name for name, n in MONTHS_IN.items() if whole and n == month_count(first, last)), None), first, None


def _categories(text: str, count: int) -> list[str]:
    """A bundle gives the exit's and then the entry's, with only a space between them."""
    words = re.findall(r"\S+(?: capacity)?", text, re.I)
    return words if len(words) == count else [text] * count


def _side(row: PublishedRow, way: str, category: str, runtime: timedelta) -> AuctionSide:
    try:
        price, unread = _price(row, f"Regulated Tariff {way} TSO", f"Unit Regulated {way} Capacity Tariff", runtime), ""
    except InputError as error:
        price, unread = None, error.faults[0].problem
    names = (f"TSO {way}", f"TSO EIC {way}", f"Network Point Name {way}", f"Network Point EIC {way}")
    operator, operator_eic, point, point_eic = map(row.text, names)
    storage = fold(row.text(f"Network Point Type {way}")) == "reservoir"
    return AuctionSide(operator, operator_eic, point, point_eic, way.lower(), storage, category, price, unread)


def _auction(row: PublishedRow) -> PublishedAuction:
    begins, ends = (cast(datetime, row.moment(f"Product Runtime {end}")).astimezone(UTC) for end in ("Start", "End"))
    ways = [way for way in ("Exit", "Entry") if row.text(f"TSO {way}")]
    categories = _categories(row.text("Capacity Category"), len(ways))
    offered, sold = (
        (row.number(name) or 0) * MWH_PER_DAY[_unit(row, name)] for name in ("Marketable Capacity", "Marketed Capacity")
    )
    return PublishedAuction(
        row.text("Auction ID"),
        *_product(begins, ends, row.moment("Start of Auction")),
        offered,
        sold,
        _unit(row, "Marketable Capacity"),
        _price(row, "Surcharge", "Unit Surcharge", ends - begins) if row.number("Surcharge") else None,
        tuple(_side(row, way, category, ends - begins) for way, category in zip(ways, categories, strict=True)),
    )
