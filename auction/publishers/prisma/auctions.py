"""PRISMA's export of auctions, as the platform writes it."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.market.gasdays import HOUR, gas_day_of, month_count, starts_at
from auction.market.names import fold
from auction.market.products import MONTHS_IN
from auction.market.units import CAPACITY_UNITS, HUNDREDTHS, MWH_PER_DAY
from auction.publishers.reading import moment, published_rows
from auction.tables.cells import Cells
from auction.tables.columns import Column, Number, Prose, Text
from auction.tables.files import File

_CURRENCY_OF = {coin: currency for currency, coin in HUNDREDTHS.items()}


def _side_columns(way: str) -> tuple[Column, ...]:
    names = (f"Network Point Name {way}", f"Network Point EIC {way}", f"TSO {way}", f"TSO EIC {way}")
    prose = (Prose(name, optional=True) for name in (*names, f"Unit Regulated {way} Capacity Tariff"))
    return (*prose, Number(f"Regulated Tariff {way} TSO", optional=True))


_PUBLISHED = (
    *map(Text, ("Auction ID", "Product Runtime Start", "Product Runtime End")),
    Number("Marketable Capacity"),
    *(Number(name, optional=True) for name in ("Marketed Capacity", "Surcharge")),
    Text("Unit Marketable Capacity", known=CAPACITY_UNITS),
    Text("Unit Marketed Capacity", optional=True, known=CAPACITY_UNITS),
    *(Prose(name, optional=True) for name in ("Unit Surcharge", "Capacity Category")),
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
    price: Price | None


@dataclass(frozen=True)
class PublishedAuction:
    id: str
    product: str | None  # None if its runtime is no standard product's
    start: date
    hours: int | None
    category: str
    offered: Fraction  # MWh/d
    sold: Fraction
    premium: Price | None
    sides: tuple[AuctionSide, ...]


def read_auctions(file: File, findings: Findings) -> list[PublishedAuction]:
    found = []
    for row in published_rows(file, _PUBLISHED, findings):
        with findings.gathering(file=file.name, row=row.row):
            found.append(_auction(row))
    findings.raise_any()
    return found


def _daily(row: Cells, name: str) -> Fraction:
    unit = row.text(f"Unit {name}") or row.text("Unit Marketable Capacity")
    if unit not in MWH_PER_DAY:
        raise InputError("not a unit of capacity", "Export the auctions again", column=f"Unit {name}", value=unit)
    return (row.number(name) or 0) * MWH_PER_DAY[unit]


def _price(row: Cells, value: str, unit: str) -> Price | None:
    if (price := row.number(value)) is None:
        return None
    coin, _, rest = row.text(unit).partition("/")
    per = CAPACITY_UNITS.get(fold(rest).removesuffix("runtime"))
    if per not in MWH_PER_DAY:
        raise InputError(
            "not a price for the runtime", "Expected one like cent/kWh/h/Runtime", column=unit, value=row.text(unit)
        )
    return Price(price, _CURRENCY_OF.get(fold(coin), f"100 {coin}"), per)


def _product(begins: datetime, ends: datetime) -> tuple[str | None, date, int | None]:
    first, last = gas_day_of(begins), gas_day_of(ends - HOUR)
    begins, ends = begins.astimezone(UTC), ends.astimezone(UTC)
    if first == last and begins < ends:
        return ("day", first, None) if begins == starts_at(first) else ("within_day", first, (ends - begins) // HOUR)
    whole = first.day == 1 and gas_day_of(ends).day == 1
    return (
        next((name for name, n in MONTHS_IN.items() if whole and n == month_count(first, last)), None),
        first,
        None,
    )


def _auction(row: Cells) -> PublishedAuction:
    sides = tuple(
        AuctionSide(
            row.text(f"TSO {way}"),
            row.text(f"TSO EIC {way}"),
            row.text(f"Network Point Name {way}"),
            row.text(f"Network Point EIC {way}"),
            way.lower(),
            _price(row, f"Regulated Tariff {way} TSO", f"Unit Regulated {way} Capacity Tariff"),
        )
        for way in ("Exit", "Entry")
        if row.text(f"TSO {way}")
    )
    return PublishedAuction(
        row.text("Auction ID"),
        *_product(moment(row.text("Product Runtime Start")), moment(row.text("Product Runtime End"))),
        row.text("Capacity Category"),
        _daily(row, "Marketable Capacity"),
        _daily(row, "Marketed Capacity"),
        _price(row, "Surcharge", "Unit Surcharge"),
        sides,
    )
