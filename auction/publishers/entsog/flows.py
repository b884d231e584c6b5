"""ENTSOG's physical flows as the rows of flows.csv."""

from collections import Counter
from datetime import date
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.market.gasdays import gas_day_of
from auction.market.names import Vocabulary, fold, own_name
from auction.market.products import DIRECTIONS
from auction.pricing.methods import has_sites
from auction.publishers.reading import known_operator, known_point, moment, published_rows
from auction.tables.cells import Cells
from auction.tables.columns import Number, Prose, Text
from auction.tables.files import File
from auction.tariffs.catalogue import Catalogue

COLUMNS = ("shipper", "operator", "point", "direction", "gas_day", "quantity", "unit", "site")
_PUBLISHED = (
    Text("direction_key", known=DIRECTIONS),
    Text("period_from"),
    Text("point_label"),
    Text("unit", known=Vocabulary("unit", {"kWh/d": [], "kWh/h": []})),
    Number("value", optional=True),
    *(Prose(name, optional=True) for name in ("tso_eic_code", "operator_label", "point_key", "tso_item_identifier")),
    *(Prose(name, optional=True) for name in ("period_type", "flow_status", "indicator")),
)
Place = tuple[str, str, str, str]  # operator, point, direction and site
_PERIOD_OF = {"kWh/d": "day", "kWh/h": "hour"}


def read_flows(file: File, shipper: str, site: str, tariffs: Catalogue, findings: Findings) -> list[dict[str, object]]:
    """The platform names no shipper, so all flows become one's. Hours are added up into gas days."""
    rows = published_rows(file, _PUBLISHED, findings)
    if len(indicators := {row.text("indicator") for row in rows}) > 1:
        problem = f"mixes indicators: {', '.join(sorted(indicators))}"
        raise InputError(problem, "Download one, such as Physical Flow", file=file.name)
    periods: dict[tuple[Place, date, float | None], tuple[bool, Fraction]] = {}  # by gas day, and by its hour if any
    skipped = Counter[str]()
    for row in rows:
        with findings.gathering(file=file.name, row=row.row):
            if (value := row.number("value")) is None:
                skipped["with no value"] += 1
            elif not (place := _place(row, site, tariffs)):
                skipped["of 0 in a direction that the point's tariff lacks"] += 1
            else:
                starts, confirmed = moment(row.text("period_from")), fold(row.text("flow_status")) == "confirmed"
                hourly = row.text("unit") == "kWh/h"
                key = (place, gas_day_of(starts), starts.timestamp()) if hourly else (place, starts.date(), None)
                before = periods.setdefault(key, (confirmed, value))
                if before[0] == confirmed and before[1] != value:
                    raise InputError("an earlier row gives another flow for this period", "Remove one", column="value")
                periods[key] = max(before, (confirmed, value))  # a confirmed flow replaces a provisional one
    findings.raise_any()
    for reason, count in skipped.items():
        findings.warn(f"{file.name}: {count:,} rows {reason} are left out.")
    days: dict[tuple[Place, date], Fraction] = {}
    for (where, day, hour), (_, flow) in periods.items():
        if hour is None or (where, day, None) not in periods:
            days[where, day] = days.get((where, day), 0) + flow
    return [
        dict(zip(("operator", "point", "direction", "site"), where, strict=True))
        | {"shipper": own_name(shipper), "gas_day": day, "quantity": days[where, day], "unit": "kWh"}
        for where, day in sorted(days)
    ]


def _place(row: Cells, site: str, tariffs: Catalogue) -> Place | None:
    if fold(row.text("period_type")) not in ("", _PERIOD_OF[row.text("unit")]):
        remedy = "Download daily flows in kWh/d, or hourly ones in kWh/h"
        raise InputError(f"flows in {row.text('unit')} by the {row.text('period_type')}", remedy, column="period_type")
    if not (operator := known_operator(tariffs, row.text("tso_eic_code"), row.text("operator_label"))):
        remedy = "Load its tariff with --tariffs, or remove its rows"
        raise InputError("an operator with no tariff", remedy, column="tso_eic_code", value=row.text("tso_eic_code"))
    if not (
        point := known_point(operator, row.text("point_key"), row.text("tso_item_identifier"), row.text("point_label"))
    ):
        remedy = f"Add {row.text('point_key') or 'its label'} to the point's aliases in the tariff file"
        raise InputError(f"unknown {operator} point", remedy, column="point_label", value=row.text("point_label"))
    try:
        operator.check_direction(point, row.text("direction_key"))
    except InputError:
        if row.number("value"):
            raise
        return None
    return (
        operator.name,
        point,
        row.text("direction_key"),
        site if has_sites(operator, point) else "",
    )
