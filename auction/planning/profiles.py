"""A demand profile from a table of days, of hours, or of flows."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction import limits
from auction.errors import Findings, InputError
from auction.exact.numbers import counted
from auction.market.gasdays import DAY, day_count, hours_in
from auction.market.names import Vocabulary
from auction.market.products import DIRECTIONS
from auction.market.units import MWH, MWH_PER_DAY, VOLUME
from auction.planning.choices import Leg
from auction.tables.cells import Cells
from auction.tables.columns import Day, Number, Text
from auction.tables.dates import hour_starting, shown_order
from auction.tables.reader import read_table
from auction.tables.sheets import Sheet
from auction.tariffs.catalogue import Catalogue

_UNITS = Vocabulary(
    "unit",
    {"MWh": ["MWh/d", "MWh/day"], "kWh": ["kWh/d", "kWh/day"], "kWh/h": ["kWh/hour"], "m3": ["m3/d", "m3/day"]},
)
COLUMNS = (
    Day("gas_day", optional=True, aliases=("day", "date")),
    Number("hour", optional=True, whole=True, small=True),
    Text("time", optional=True, aliases=("timestamp",)),
    Number("quantity", aliases=("demand",)),
    Text("unit", known=_UNITS),
    *(Text(name, optional=True) for name in ("shipper", "operator", "point", "site")),
    Text("direction", optional=True, known=DIRECTIONS),
)
_GAPS_LISTED = 10


@dataclass(frozen=True)
class Profile:
    unit: str  # of its capacity
    capacity: dict[date, Fraction]  # that each day needs, for every day from the first to the last
    gas: dict[date, Fraction]  # in MWh, or m3

    @property
    def gas_unit(self) -> str:
        return "m3" if self.unit == VOLUME else "MWh"


@dataclass(frozen=True)
class _Row:
    number: int
    day: date
    hour: int | None  # of the gas day, from 1
    quantity: Fraction
    unit: str
    shipper: str
    place: tuple[str, str, str]  # blank unless it is a flow


def read_profiles(
    sheet: Sheet, legs: Sequence[Leg], shipper: str, tariffs: Catalogue, findings: Findings
) -> list[Profile]:
    """One for each leg. Of a table of flows at several places, each leg takes its own."""
    rows = _of_one_shipper(_rows(sheet, findings), shipper, sheet.name)
    places = {row.place for row in rows}
    if len(places) == 1:
        return [_profile(rows, sheet.name, findings)] * len(legs)
    found = []
    for leg in legs:
        own = {each for each in places if all(not word or leg.is_called(word, tariffs) for word in each)}
        if not own:
            given = "; ".join(sorted(" ".join(each) for each in places)[:_GAPS_LISTED])
            raise InputError(f"it has no flow at {leg}", f"It has: {given}", file=sheet.name)
        found.append(_profile([row for row in rows if row.place in own], sheet.name, findings))
    return found


def _rows(sheet: Sheet, findings: Findings) -> list[_Row]:
    table = read_table(sheet, COLUMNS, findings)
    every = [Cells(table.rows, position) for position in range(len(table.rows))]
    findings.raise_any()
    if not any(cells.day("gas_day") or cells.text("time") for cells in every):
        raise InputError("it has no gas day", "Give the columns gas_day, quantity and unit", file=sheet.name)
    order = sheet.style.dates or shown_order(cells.text("time").partition(" ")[0] for cells in every)
    rows, taken = [], set[tuple[object, ...]]()
    for cells in every:
        place = cells.text("operator"), cells.text("point"), cells.text("direction")
        with findings.gathering(file=sheet.name, row=cells.row):
            first, last = _moments(cells, order)
            day, hour = last if (cells.text("shipper"), place, first) in taken else first
            taken.add((cells.text("shipper"), place, first))
            quantity = cells.number("quantity") or Fraction(0)
            rows.append(_Row(cells.row, day, hour, quantity, cells.text("unit"), cells.text("shipper"), place))
    findings.raise_any()
    return rows


def _moments(cells: Cells, order: str | None) -> Sequence[tuple[date, int | None]]:
    """Its gas day and its hour, twice. The two differ for the local time that October has twice."""
    if time := cells.text("time"):
        try:
            return [hour_starting(time, order, fold) for fold in (0, 1)]
        except InputError as error:
            raise error.at(column="time", value=time) from None
    if not (day := cells.day("gas_day")):
        raise InputError("a value is missing", "Fill it in", column="gas_day")
    if (hour := cells.number("hour")) is not None and not 1 <= hour <= hours_in(day):
        remedy = f"Count them from 1 at 06:00 to {hours_in(day)}"
        raise InputError(f"gas day {day} has no such hour", remedy, column="hour", value=str(hour))
    return [(day, None if hour is None else int(hour))] * 2


def _of_one_shipper(rows: list[_Row], shipper: str, file: str) -> list[_Row]:
    if len(shippers := sorted({row.shipper for row in rows})) > 1 and shipper not in shippers:
        listed = ", ".join(shippers[:_GAPS_LISTED])
        raise InputError(f"it has the flows of several shippers: {listed}", "Name one with --shipper", file=file)
    return [row for row in rows if len(shippers) == 1 or row.shipper == shipper]


def _profile(rows: Sequence[_Row], file: str, findings: Findings) -> Profile:
    hourly, units = rows[0].hour is not None, {row.unit for row in rows}
    for row in (each for each in rows if (each.hour is not None) != hourly):
        raise InputError("days and hours are mixed", "Give one or the other", file=file, row=row.number)
    if "m3" in units and (hourly or len(units) > 1):
        raise InputError("volume never converts to energy", "Give m3 by the day in every row, or in none", file=file)
    totals = _totals(rows, file, findings)
    first, last = min(row.day for row in rows), max(row.day for row in rows)
    if day_count(first, last) > 366 * limits.PLANNED_YEARS:
        raise InputError(f"it runs from {first} to {last}", f"Plan at most {limits.PLANNED_YEARS} years", file=file)
    days = [first + DAY * n for n in range(day_count(first, last))]
    slots = {day: [(day, n + 1) for n in range(hours_in(day))] if hourly else [(day, None)] for day in days}
    _refuse_gaps([slot for own in slots.values() for slot in own], totals, file, findings)
    findings.raise_any()
    gas = {day: sum((totals[slot] for slot in slots[day]), Fraction(0)) for day in days}
    if hourly:
        return Profile("kWh/h", {day: max(totals[slot] for slot in slots[day]) * 1000 for day in days}, gas)
    if units == {"kWh/h"}:
        return Profile("kWh/h", {day: gas[day] * 1000 / hours_in(day) for day in days}, gas)
    unit = f"{units.pop()}/d" if len(units) == 1 else "MWh/d"
    return Profile(unit, {day: gas[day] / MWH_PER_DAY[unit] for day in days}, gas)


def _totals(rows: Sequence[_Row], file: str, findings: Findings) -> dict[tuple[date, int | None], Fraction]:
    """In MWh, or m3. Flows for one place and day add up, as they do in a settlement."""
    totals, firsts = dict[tuple[date, int | None], Fraction](), dict[tuple[date, int | None], int]()
    for row in rows:
        slot, hours = (row.day, row.hour), 1 if row.hour else hours_in(row.day)
        totals[slot] = totals.get(slot, 0) + row.quantity * MWH.get(row.unit, MWH["kWh"] * hours)
        if (first := firsts.setdefault(slot, row.number)) == row.number:
            continue
        if row.shipper and all(row.place):
            findings.warn(f"{file}: flows for one place and day are added up.")
        elif len(findings.errors) < _GAPS_LISTED:
            remedy = "Keep one" if row.hour else "Keep one, or give hourly values a column `hour` or `time`"
            findings.errors.append(
                InputError(f"row {first} gives {_named(slot)} too", remedy, file=file, row=row.number)
            )
    return totals


def _refuse_gaps(
    slots: Sequence[tuple[date, int | None]],
    given: dict[tuple[date, int | None], Fraction],
    file: str,
    findings: Findings,
) -> None:
    gaps: list[list[tuple[date, int | None]]] = []
    for position, slot in enumerate(slots):
        if slot not in given:
            gaps += [[]] if not position or slots[position - 1] in given else []
            gaps[-1].append(slot)
    for gap in gaps[:_GAPS_LISTED]:
        span = " to ".join(map(_named, dict.fromkeys((gap[0], gap[-1]))))
        findings.errors.append(
            InputError(f"it has no row for {span}", "Add each, with 0 where no gas flows", file=file)
        )
    if (more := len(gaps) - _GAPS_LISTED) > 0:
        findings.errors.append(InputError(f"it has {counted(more, 'more gap')}", file=file))


def _named(slot: tuple[date, int | None]) -> str:
    return f"hour {slot[1]} of {slot[0]}" if slot[1] else str(slot[0])
