"""When auctions are held: Regulation (EU) 2017/459, Articles 11 to 15."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time

from auction.errors import InputError
from auction.market.gasdays import CENTRAL_EUROPE, DAY, HOUR, Month, day_count, gas_day_of, starts_at
from auction.market.products import last_day
from auction.pricing.quotes import Request, offer_of, quote
from auction.pricing.rulebook import Rulebook

COLUMNS = ("held", "opens", "product", "start", "end", "hours")
PRICE_COLUMNS = (
    "reserve_price",
    "large_step",
    "small_step",
    "unit",
    "platform_price",
    "tariff",
    "indicative",
    "error",
)
AUCTIONED = ("year", "quarter", "month", "day", "within_day")
MOST_DAYS = 3 * 366

_CLOCK_OPENS, _DAY_AHEAD_OPENS, _LEAD = time(9), time(16, 30), 4 * HOUR
_LAST_MARCH_AUCTION = 2017
_GAS_YEAR_STARTS = 10


@dataclass(frozen=True)
class Slot:
    opens: datetime
    product: str
    start: date
    hours: int | None = None


def slots(day: date, years: int) -> Iterator[Slot]:
    """The auctions that open on a calendar day. The yearly one offers the next `years` gas years."""
    month, monday = Month.of(day), (day.day + 6) // 7 if day.weekday() == 0 else 0
    morning = datetime.combine(day, _CLOCK_OPENS, CENTRAL_EUROPE)
    if monday == 1 and day.month == (3 if day.year <= _LAST_MARCH_AUCTION else 7):
        yield from (Slot(morning, "year", date(day.year + n, _GAS_YEAR_STARTS, 1)) for n in range(years))
    if monday == 1 and day.month % 3 == 2:  # each offers the quarters that are left of the gas year
        left = (_GAS_YEAR_STARTS - (month + 2).number) % 12 // 3 or 4
        yield from (Slot(morning, "quarter", (month + (2 + 3 * n)).first) for n in range(left))
    if monday == 3:
        yield Slot(morning, "month", (month + 1).first)
    yield Slot(datetime.combine(day, _DAY_AHEAD_OPENS, CENTRAL_EUROPE), "day", day + DAY)
    moment = datetime.combine(day, time(), CENTRAL_EUROPE).astimezone(UTC)
    while (opens := moment.astimezone(CENTRAL_EUROPE)).date() == day:
        gas_day = gas_day_of(moment + _LEAD)
        yield Slot(opens, "within_day", gas_day, (starts_at(gas_day + DAY) - (moment + _LEAD)) // HOUR)
        moment += HOUR


def calendar(
    first: date, last: date, products: Collection[str], years: int, place: tuple[str, ...], rulebook: Rulebook
) -> list[dict[str, object]]:
    """With a `place` (operator, point, direction), each auction has its reserve price as known on its day."""
    if not 0 < day_count(first, last) <= MOST_DAYS:
        raise InputError(f"the period must run forwards, for at most {MOST_DAYS} days", "Correct its ends")
    if len(place) not in (0, 3):
        raise InputError("prices need an operator, a point and a direction", "Give all three, or none")
    if place:
        offer_of(Request(place[0], place[1], place[2], "day", first), rulebook)
    records = []
    for day in (first + DAY * n for n in range(day_count(first, last))):
        for slot in sorted(slots(day, years), key=lambda slot: slot.opens.astimezone(UTC)):
            if slot.product not in products:
                continue
            end = last_day(slot.product, slot.start, None)
            record = vars(slot) | {"held": day, "opens": slot.opens.isoformat(timespec="minutes"), "end": end}
            if place:
                try:
                    priced = quote(
                        Request(place[0], place[1], place[2], slot.product, slot.start, slot.hours, day), rulebook
                    )
                    record |= {column: priced.record()[column] for column in PRICE_COLUMNS}
                except InputError as error:
                    record["error"] = str(error)
            records.append(record)
    return records
