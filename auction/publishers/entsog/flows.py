"""ENTSOG's flows as the rows of flows.csv."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from fractions import Fraction
from typing import NamedTuple

from auction.errors import Findings, InputError
from auction.exact.numbers import counted
from auction.market.gasdays import CENTRAL_EUROPE, DAY, HOUR, day_count, gas_day_of, hours_in
from auction.market.names import Vocabulary, fold, own_name
from auction.market.products import DIRECTIONS
from auction.pricing.methods import has_sites
from auction.publishers.entsog.periods import days_between, hours_between, is_repeated
from auction.publishers.reading import (
    LeftOut,
    Moment,
    PublishedRow,
    known_operator,
    known_point,
    published_rows,
    sides_of,
)
from auction.tables.columns import Number, Prose, Text
from auction.tables.files import File
from auction.tariffs.catalogue import Catalogue

COLUMNS = ("shipper", "operator", "point", "direction", "gas_day", "quantity", "unit", "site")
INDICATORS = Vocabulary("indicator of flow", {"Physical Flow": [], "Allocation": ["Allocations"]})

_BLANK = "it has no value"
_LONG_AGO = datetime(1970, 1, 1, tzinfo=UTC)
_KWH = {"kWh": 1, "MWh": 10**3, "GWh": 10**6}
_PUBLISHED = (
    Text("direction_key", known=DIRECTIONS),
    Text("point_label"),
    Moment("period_from"),
    *(Moment(name, optional=True) for name in ("period_to", "last_update_date_time")),
    Prose("unit"),
    Number("value", optional=True),
    *(Prose(name, optional=True) for name in ("tso_eic_code", "operator_key", "operator_label", "point_key", "id")),
    *(Prose(name, optional=True) for name in ("tso_item_identifier", "period_type", "flow_status")),
    *(Prose(name, optional=True) for name in ("indicator", "is_archived")),
)
_UNITS = Vocabulary("unit", {f"{energy}/{time}": [] for energy in _KWH for time in "dh"})

Place = tuple[str, str, str, str]  # operator, point, direction and site
Period = tuple[Place, date, datetime | None]  # a gas day, or one of its hours


class _Value(NamedTuple):
    """Of several for one period, the greatest counts."""

    live: bool
    confirmed: bool
    updated: datetime
    kwh: Fraction


def read_flows(
    file: File, shipper: str, site: str, tariffs: Catalogue, findings: Findings, indicator: str | None = None
) -> list[dict[str, object]]:
    """The platform names no shipper, so all flows become one's. Hours are added up into gas days."""
    rows, left_out = published_rows(file, _PUBLISHED, findings)
    values, repeated = dict[Period, _Value](), set[tuple[Place, datetime, bool]]()
    for row in _of_one_indicator(rows, indicator, left_out):
        with left_out.on_error(row.row):
            if (value := row.number("value")) is None:
                raise InputError(_BLANK)
            place = _place(row, site, tariffs)
            for day, hour, kwh in _periods(row, value):
                own = _value(row, kwh)
                if hour and not row.text("period_to") and is_repeated(row.moment("period_from") or hour):
                    # With neither an offset nor an end, only its order tells the second such hour from the first.
                    key = place, hour, own.confirmed
                    hour += HOUR * (key in repeated)
                    repeated.add(key)
                other = values.setdefault((place, day, hour), own)
                if other[:-1] == own[:-1] and other.kwh != own.kwh:
                    problem = "an earlier row gives another flow for this period"
                    findings.errors.append(
                        InputError(problem, "Remove one", file=file.name, row=row.row, column="value")
                    )
                values[place, day, hour] = max(other, own)
    findings.raise_any()
    if not values and not any(fault.problem == _BLANK for fault in left_out.faults):
        raise left_out.refusal("no flow is left to import")
    left_out.tell(findings)
    if archived := sum(not each.live for each in values.values()):
        findings.warn(
            f"{file.name}: {counted(archived, 'period has', 'periods have')} only an archived row, which is used."
        )
    days = _by_day(values, file.name, findings)
    return [
        dict(zip(("operator", "point", "direction", "site"), where, strict=True))
        | {"shipper": own_name(shipper), "gas_day": day, "quantity": days[where, day], "unit": "kWh"}
        for where, day in sorted(days)
    ]


def _indicator_of(row: PublishedRow) -> str:
    """A copy that was saved without the column still has it in each row's id."""
    in_id = re.match(r"\d+([A-Za-z ]+?)(hour|day)\d", row.text("id"))
    return row.text("indicator") or (in_id[1] if in_id else INDICATORS.names[0])


def _of_one_indicator(rows: Sequence[PublishedRow], wanted: str | None, left_out: LeftOut) -> Iterator[PublishedRow]:
    present = {INDICATORS.get(_indicator_of(row)) for row in rows}
    chosen = INDICATORS(wanted) if wanted else next((name for name in INDICATORS.names if name in present), "a flow")
    for row in rows:
        if INDICATORS.get(indicator := _indicator_of(row)) == chosen:
            yield row
        else:
            left_out.add(
                row.row,
                f"its indicator is {indicator}, and not {chosen}",
                "" if present - {None} else "Download Physical Flow",
            )


def _value(row: PublishedRow, kwh: Fraction) -> _Value:
    updated = (row.moment("last_update_date_time") or _LONG_AGO).astimezone(UTC)
    return _Value(not row.says_yes("is_archived"), fold(row.text("flow_status")) == "confirmed", updated, kwh)


def _periods(row: PublishedRow, value: Fraction) -> Iterator[tuple[date, datetime | None, Fraction]]:
    """The platform joins periods with one value into one row. The value is a rate, which holds in each of them."""
    try:
        energy, _, per = _UNITS(row.text("unit")).partition("/")
    except InputError as error:
        raise error.at(column="unit") from None
    kwh, ends = value * _KWH[energy], (row.moment("period_from") or _LONG_AGO, row.moment("period_to"))
    kind = fold(row.text("period_type")) or {"h": "hour", "d": "day"}[per]
    if kind == "hour":
        for hour in hours_between(*ends):
            day = gas_day_of(hour.astimezone(CENTRAL_EUROPE))
            yield day, hour, kwh if per == "h" else kwh / 24
    elif kind == "day":
        first, last = days_between(*ends)
        for day in (first + n * DAY for n in range(day_count(first, last))):
            yield day, None, kwh if per == "d" else kwh * hours_in(day)
    else:
        raise InputError(f"it is a flow by the {kind}", "Download daily or hourly flows", column="period_type")


def _by_day(values: dict[Period, _Value], file: str, findings: Findings) -> dict[tuple[Place, date], Fraction]:
    """A day's own value comes before its hours'."""
    days, hours = defaultdict[tuple[Place, date], Fraction](Fraction), Counter[tuple[Place, date]]()
    for (place, day, hour), value in values.items():
        if hour is None or (place, day, None) not in values:
            days[place, day] += value.kwh
            hours[place, day] += hour is not None
    if short := sorted((key, count) for key, count in hours.items() if 0 < count < hours_in(key[1])):
        (place, day), count = short[0]
        example = f"{' '.join(place[:3])} on {day} has {count} of its {hours_in(day)}"
        findings.warn(
            f"{file}: hours are missing on {counted(len(short), 'gas day')}, and count as no flow: {example}."
        )
    return days


def _place(row: PublishedRow, site: str, tariffs: Catalogue) -> Place:
    names = [row.text(name) for name in ("tso_eic_code", "operator_key", "operator_label")]
    if not (operator := known_operator(tariffs, *names)):
        raise InputError(f"no tariff is loaded for {names[2] or names[0] or names[1]}", "Give one with --tariffs")
    spellings = [row.text(name) for name in ("point_key", "tso_item_identifier", "point_label")]
    if not (point := known_point(operator, *spellings, *sides_of(spellings[2]))):
        remedy = f"Add {spellings[0] or 'its label'} to the point's aliases in the tariff file"
        raise InputError(f"unknown {operator} point {spellings[2]}", remedy)
    operator.check_direction(point, row.text("direction_key"))
    return operator.name, point, row.text("direction_key"), site if has_sites(operator, point) else ""
