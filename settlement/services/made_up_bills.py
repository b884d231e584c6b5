"""What rows that are no one's input would be billed, by the settlement's own charges."""

from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.exact.numbers import decimal, ending
from auction.market.gasdays import Month
from auction.planning.report import Charge
from auction.pricing.methods import has_sites
from auction.pricing.rulebook import Rulebook
from auction.tables.files import Style
from auction.tables.json_rows import Row, cells_of
from auction.tables.sheets import Sheet
from settlement.charges import engine
from settlement.inputs.load import Opened, checked
from settlement.model.lines import CHARGES, Lines

ON_THE_GAS = ("commodity", "fuel_gas", "own_use")
_SITE = {"site": "site", "kind": "distribution"}  # no factor applies to one of this kind


def charges_on(
    bookings: Sequence[Row], gas: Mapping[date, Fraction], in_money: bool, rulebook: Rulebook, findings: Findings
) -> list[Charge]:
    """Of one shipper's bookings at one place, and the `gas` that flows there in MWh or m3. An overrun is left out."""
    place = {name: bookings[0][name] for name in ("shipper", "operator", "point", "direction")}
    operator, unit = rulebook.tariffs.operator(str(place["operator"])), "m3" if bookings[0]["unit"] == "m3/d" else "MWh"
    sited = place["direction"] == "exit" and has_sites(operator, str(place["point"]))
    place |= {"site": _SITE["site"] * sited}
    days = list(gas) or [date.fromisoformat(str(row[end])) for row in bookings for end in ("start", "end")]
    tables: dict[str, Sequence[Row]] = {
        "bookings": [{**row, **place} for row in bookings],
        "flows": [place | {"gas_day": day, "quantity": ending(each), "unit": unit} for day, each in gas.items()],
        "sites": [_SITE] * sited,
    }
    if in_money and any(each.method == "eustream" for each in operator.regimes):
        tables["agreements"] = [place | {"kind": "fuel_gas_money", "start": min(days), "end": max(days)}]
    style, said = Style(decimal="point"), Findings()
    sheets = {name: [Sheet("", style, cells=cells_of(rows))] for name, rows in tables.items() if rows}
    inputs = checked(Opened(rulebook, sheets, whole=True, only=None), said)
    try:
        lines = engine.lines_due(inputs, Month.of(min(days)).through(Month.of(max(days))), said)
    except InputError as error:
        raise error.unplaced() from None
    for warning in said.warnings:
        findings.warn(warning)
    return [
        _summed(name, own, unit)
        for name in CHARGES.names
        if name != "overrun" and (own := lines[lines.charge.among(name)])
    ]


def _summed(name: str, lines: Lines, unit: str) -> Charge:
    amount, in_kind = decimal(lines.amount.total(), 2), lines.quantity[~lines.amount.nonzero()].total()
    if name == "fuel_gas" and in_kind:
        return Charge(charge=name, amount=amount, in_kind=decimal(in_kind), gas_unit=unit)
    return Charge(charge=name, amount=amount)
