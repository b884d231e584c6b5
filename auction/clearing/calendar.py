"""When auctions are held: Regulation (EU) 2017/459, Articles 11 to 15 and 32, and ENTSOG's calendar."""

from calendar import MONDAY, TUESDAY
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime

from auction.errors import Findings, InputError
from auction.market.auction_times import CLOCK_OPENS, DAY_AHEAD_OPENS, within_day_opens
from auction.market.gasdays import CENTRAL_EUROPE, DAY, Month, day_count, hours_in
from auction.market.products import last_day
from auction.pricing.quotes import Request, offer_of, quote
from auction.pricing.rulebook import Rulebook
from auction.tables.files import File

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

_LAST_MARCH_AUCTION = 2017
_GAS_YEAR_STARTS = 10


@dataclass(frozen=True)
class Slot:
    opens: datetime
    product: str
    start: date
    hours: int | None = None


Moved = Mapping[date, date]  # from the day that the rules give an ascending clock, to the day that it is held


def _firm_clocks(day: date, years: int) -> Iterator[tuple[str, date]]:
    month, monday = Month.of(day), _nth(day, MONDAY)
    if monday == 1 and day.month == (3 if day.year <= _LAST_MARCH_AUCTION else 7):
        yield from _years(day, years)
    if monday == 1 and day.month % 3 == 2:
        yield from _quarters_left(month + 2)
    if monday == 3:
        yield "month", (month + 1).first


def _interruptible_clocks(day: date, years: int) -> Iterator[tuple[str, date]]:
    """Each follows its firm auction, on the day that ENTSOG's calendars have given it since 2018."""
    if day.year <= _LAST_MARCH_AUCTION:
        return
    if _nth(day, MONDAY) == 3 and day.month == 7:
        yield from _years(day, years)
    if _nth(day, MONDAY) == 1 and day.month % 3 == 0:
        yield from _quarters_left(Month.of(day) + 1)
    if _nth(day, TUESDAY) == 4:
        yield "month", (Month.of(day) + 1).first


def _nth(day: date, weekday: int) -> int:
    """Which of its month's Mondays or Tuesdays it is, or 0."""
    return (day.day + 6) // 7 if day.weekday() == weekday else 0


def _years(day: date, years: int) -> Iterator[tuple[str, date]]:
    return (("year", date(day.year + n, _GAS_YEAR_STARTS, 1)) for n in range(years))


def _quarters_left(first: Month) -> Iterator[tuple[str, date]]:
    """Of the gas year."""
    left = (_GAS_YEAR_STARTS - first.number) % 12 // 3 or 4
    return (("quarter", (first + 3 * n).first) for n in range(left))


def slots(day: date, years: int, interruptible: bool, moved: Moved) -> Iterator[Slot]:
    """The auctions that open on a calendar day. The yearly one offers the next `years` gas years."""
    clocks, morning = (
        _interruptible_clocks if interruptible else _firm_clocks,
        datetime.combine(day, CLOCK_OPENS, CENTRAL_EUROPE),
    )
    for scheduled in sorted({day, *moved}):
        if moved.get(scheduled, scheduled) == day:
            yield from (Slot(morning, product, start) for product, start in clocks(scheduled, years))
    yield Slot(datetime.combine(day, DAY_AHEAD_OPENS[interruptible], CENTRAL_EUROPE), "day", day + DAY)
    for gas_day in () if interruptible else (day - DAY, day, day + DAY):  # interruptible hours go by over-nomination
        rounds = (Slot(within_day_opens(gas_day, n), "within_day", gas_day, n) for n in range(1, hours_in(gas_day) + 1))
        yield from (each for each in rounds if each.opens.date() == day)


def last_auction(product: str, start: date, interruptible: bool) -> date:
    """The last day on which a standard product is offered. Before there was an interruptible one, the firm one's."""
    if product == "day":
        return start - DAY
    earlier = [start - DAY * n for n in range(1, 366)]
    kinds = (_interruptible_clocks, _firm_clocks) if interruptible else (_firm_clocks,)
    return next(day for clocks in kinds for day in earlier if (product, start) in clocks(day, 1))


def check_move(scheduled: date, held: date) -> None:
    starts = [start for clocks in (_firm_clocks, _interruptible_clocks) for _, start in clocks(scheduled, 1)]
    if not starts:
        problem = "no yearly, quarterly or monthly auction falls on this day"
        raise InputError(problem, "Give the day that `gascap calendar` lists", column="scheduled", value=str(scheduled))
    if held >= min(starts):
        raise InputError(f"its product starts on {min(starts)}", "Give an earlier day", column="held", value=str(held))


def read_moves(file: File, findings: Findings) -> Moved:
    """From a table of `scheduled` and `held`."""
    from auction.tables.cells import Cells
    from auction.tables.columns import Day
    from auction.tables.reader import read_table
    from auction.tables.sheets import only_sheet

    table = read_table(only_sheet(file, findings), (Day("scheduled"), Day("held")), findings)
    table.check("scheduled", check_move, "scheduled", "held")
    findings.raise_any()
    days = [
        (Cells(table.rows, row).day("scheduled"), Cells(table.rows, row).day("held")) for row in range(len(table.rows))
    ]
    if len(moved := {scheduled: held for scheduled, held in days if scheduled and held}) < len(set(days)):
        raise InputError("an auction is moved to two days", "Keep one", file=file.name)
    return moved


def calendar(
    first: date,
    last: date,
    products: Collection[str],
    years: int,
    place: tuple[str, ...],
    rulebook: Rulebook,
    *,
    interruptible: bool = False,
    moved: Moved | None = None,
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
        for slot in sorted(slots(day, years, interruptible, moved or {}), key=lambda slot: slot.opens.astimezone(UTC)):
            if slot.product not in products:
                continue
            end = last_day(slot.product, slot.start, None)
            record = vars(slot) | {"held": day, "opens": slot.opens.isoformat(timespec="minutes"), "end": end}
            if place:
                try:
                    priced = quote(
                        Request(place[0], place[1], place[2], slot.product, slot.start, slot.hours, day, interruptible),
                        rulebook,
                    )
                    record |= {column: priced.record()[column] for column in (*PRICE_COLUMNS, "basis")}
                except InputError as error:
                    record["error"] = str(error)
            records.append(record)
    return records
