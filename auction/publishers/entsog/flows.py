"""ENTSOG's physical flows as the rows of flows.csv."""

from collections import Counter
from fractions import Fraction
from typing import Any

from auction.errors import Findings, InputError
from auction.market.gasdays import gas_day_of
from auction.market.names import Vocabulary, fold, own_name
from auction.market.products import DIRECTIONS
from auction.pricing.methods import has_sites
from auction.publishers.reading import known_operator, known_point, moment, published_rows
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
_PERIOD_OF = {"kWh/d": "day", "kWh/h": "hour"}


def read_flows(file: File, shipper: str, site: str, tariffs: Catalogue, findings: Findings) -> list[dict[str, Any]]:
    """The platform names no shipper, so all flows become one's. Hours are added up into gas days."""
    rows = published_rows(file, _PUBLISHED, findings)
    if len(indicators := {row["indicator"] for row in rows}) > 1:
        problem = f"mixes indicators: {', '.join(sorted(indicators))}"
        raise InputError(problem, "Download one, such as Physical Flow", file=file.name)
    periods: dict[tuple[Any, ...], tuple[bool, Fraction]] = {}
    skipped = Counter[str]()
    for row in rows:
        with findings.gathering(file=file.name, row=row["row"]):
            if row["value"] is None:
                skipped["with no value"] += 1
            elif not (place := _place(row, site, tariffs)):
                skipped["of 0 in a direction that the point's tariff lacks"] += 1
            else:
                starts, confirmed = moment(row["period_from"]), fold(row["flow_status"]) == "confirmed"
                hourly = row["unit"] == "kWh/h"
                key = (
                    *place,
                    gas_day_of(starts) if hourly else starts.date(),
                    starts.timestamp() if hourly else None,
                )
                before = periods.setdefault(key, (confirmed, row["value"]))
                if before[0] == confirmed and before[1] != row["value"]:
                    raise InputError("an earlier row gives another flow for this period", "Remove one", column="value")
                periods[key] = max(before, (confirmed, row["value"]))  # a confirmed flow replaces a provisional one
    findings.raise_any()
    for reason, count in skipped.items():
        findings.warn(f"{file.name}: {count:,} rows {reason} are left out.")
    days: dict[tuple[Any, ...], Fraction] = {}
    for key, (_, value) in periods.items():
        if key[-1] is None or (*key[:-1], None) not in periods:
            days[key[:-1]] = days.get(key[:-1], 0) + value
    names = ("operator", "point", "direction", "site", "gas_day")
    fixed = {"shipper": own_name(shipper), "unit": "kWh"}
    return [dict(zip(names, key, strict=True)) | fixed | {"quantity": days[key]} for key in sorted(days)]


def _place(row: dict[str, Any], site: str, tariffs: Catalogue) -> tuple[str, str, str, str] | None:
    if fold(row["period_type"]) not in ("", _PERIOD_OF[row["unit"]]):
        remedy = "Download daily flows in kWh/d, or hourly ones in kWh/h"
        raise InputError(f"flows in {row['unit']} by the {row['period_type']}", remedy, column="period_type")
    if not (operator := known_operator(tariffs, row["tso_eic_code"], row["operator_label"])):
        remedy = "Load its tariff with --tariffs, or remove its rows"
        raise InputError("an operator with no tariff", remedy, column="tso_eic_code", value=row["tso_eic_code"])
    if not (point := known_point(operator, row["point_key"], row["tso_item_identifier"], row["point_label"])):
        remedy = f"Add {row['point_key'] or 'its label'} to the point's aliases in the tariff file"
        raise InputError(f"unknown {operator} point", remedy, column="point_label", value=row["point_label"])
    try:
        operator.check_direction(point, row["direction_key"])
    except InputError:
        if row["value"]:
            raise
        return None
    return (
        operator.name,
        point,
        row["direction_key"],
        site if has_sites(operator, point) else "",
    )
