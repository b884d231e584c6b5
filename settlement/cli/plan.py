"""gascap plan, and the all-in cost that `gascap price` adds to a quote."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from auction.cli.help import FILES, LEDGER, RESULT, RULES
from auction.cli.shared import Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted, exact
from auction.pricing.quotes import Request, optional_day
from auction.tables import writer
from auction.tables.files import File

if TYPE_CHECKING:
    from auction.planning.report import PlannedLeg
    from auction.tables.sheets import Sheet
    from settlement.services.planning import Planned

app = new_app("")

_DAYS_LISTED = 12  # beyond that, a person gets them by the month


def all_in(shared: Shared, request: Request, load_factor: str | None, in_money: bool) -> dict[str, object]:
    from settlement.services import costing

    found = costing.all_in(request, load_factor, in_money, shared.rulebook, shared.findings)
    charges = found.charges if shared.format == "json" else "; ".join(map(str, found.charges))
    return {"all_in": found.all_in, "charges": charges}


@command(
    app,
    "plan",
    "plan demand.csv eustream lanzhot entry --shipper alpha --out bookings.csv",
    LEDGER,
    RULES,
    FILES,
    RESULT,
    profile="demand.csv",
    leg="eustream:baumgarten:exit",
    held="bookings.csv",
    without="year",
    premium="month=10%",
    out="bookings.csv",
)
def plan(
    shared: Shared,
    profile: Annotated[str, Argument(help="A table of gas_day, quantity and unit, or of hours, or of flows.")],
    operator: Annotated[str, Argument(help="As `gascap points` lists them.")],
    point: Annotated[str, Argument(help="Its short name, its printed name or its EIC.")],
    direction: Annotated[str, Argument(help="entry or exit.")],
    leg: Annotated[list[str] | None, Option(help="A further OPERATOR:POINT:DIRECTION[:CATEGORY]. Repeatable.")] = None,
    held: Annotated[str | None, Option(help="A table of bookings, or one capacity in the profile's unit.")] = None,
    without: Annotated[list[str] | None, Option(help="Leave out PRODUCT, or PRODUCT:START. Repeatable.")] = None,
    premium: Annotated[
        list[str] | None, Option(help="Expect PRODUCT[:START]=PREMIUM, in the tariff's unit or in percent. Repeatable.")
    ] = None,
    as_of: Annotated[str | None, Option(help="Count only what is known and on sale that day.", metavar="DAY")] = None,
    interruptible: Annotated[bool, Option("--interruptible", help="Plan interruptible capacity.")] = False,
    category: Annotated[str | None, Option(help="Of the first leg's capacity, such as FZK or DZK.")] = None,
    fuel_gas_in_money: Annotated[bool, Option("--fuel-gas-in-money", help="Price eustream's fuel gas.")] = False,
    shipper: Annotated[str, Option(help="Whose plan it is. With --out, write its table of bookings.")] = "",
) -> None:
    """Find the cheapest mix of yearly, quarterly, monthly and daily products that covers a demand."""
    from auction.tables.sheets import sheet_called
    from settlement.services import planning

    asked = planning.Asked(
        profile=sheet_called("flows", File.read(profile, shared.style), shared.findings),
        legs=[":".join(filter(None, (operator, point, direction, category))), *(leg or ())],
        held=_held(shared, held or "0"),
        without=without or (),
        premiums=premium or (),
        as_of=optional_day("as_of", as_of),
        interruptible=interruptible,
        fuel_gas_in_money=fuel_gas_in_money,
        shipper=shipper,
    )
    _write(shared, planning.plan(asked, shared.rulebook, shared.findings), bool(shipper))


def _held(shared: Shared, text: str) -> "Sheet | Fraction":
    from auction.tables.sheets import sheet_called

    if any(map(str.isalpha, text)) or Path(text).exists():
        return sheet_called("bookings", File.read(text, shared.style), shared.findings)
    if "," in text or (amount := exact(text)) < 0:
        raise InputError("not a capacity", "Write it like 12500.5, or name a file", column="held", value=text)
    return amount


def _write(shared: Shared, found: "Planned", for_shipper: bool) -> None:
    from auction.planning import report
    from settlement.services.planning import BOOKING_COLUMNS, TABLE_COLUMNS

    _spare_other_tables(shared, TABLE_COLUMNS, BOOKING_COLUMNS)
    if shared.format == "json":
        writer.write_json({"legs": found.legs, "totals": found.totals, "table": found.table}, shared.stream)
    elif for_shipper and (shared.destination or shared.format == "csv"):
        shared.format = "csv"
        shared.write(found.table, TABLE_COLUMNS, title="bookings")
        if shared.destination:
            print(_in_words(found))
    elif shared.format == "table":
        shared.show(_in_words(found))
    else:
        shared.write(found.bookings(), BOOKING_COLUMNS)
        if shared.to_workbook:
            shared.write(found.costs(), report.COST_COLUMNS, title="costs")
            shared.write(found.savings(), report.SAVING_COLUMNS, title="savings")
            shared.write(map(vars, found.legs), report.LEG_COLUMNS, title="legs")
        shared.findings.note("For a table that `gascap settle` takes, name its shipper with --shipper.")


def _spare_other_tables(shared: Shared, *headers: Sequence[str]) -> None:
    """A plan may replace an earlier plan, and never a folder's own bookings."""
    if shared.destination and shared.destination.form == "csv" and (path := shared.destination.path).is_file():
        header = path.read_bytes().partition(b"\n")[0].decode(errors="replace").strip()
        if header and header not in map(",".join, headers):
            raise InputError("exists, and is no earlier plan", "Name another file with --out", file=str(path))


def _in_words(found: "Planned") -> str:
    from auction.planning.report import TOTAL_COLUMNS

    parts = [paragraph for leg in found.legs for paragraph in _leg_in_words(leg)]
    return "\n\n".join([*parts, writer.aligned(map(vars, found.totals), TOTAL_COLUMNS)])


def _leg_in_words(leg: "PlannedLeg") -> list[str]:
    per_mwh = f", or {leg.per_mwh} for each MWh" * (leg.per_mwh is not None)
    head = f"{' '.join(leg.place.values())}: the plan costs {leg.total:,f} {leg.currency}{per_mwh}."
    unused = f"It leaves {leg.unused:,f} {leg.gas_unit} of capacity unused, which is {leg.unused_percent}%."
    tables = {
        ("product", "start", "end", "capacity", "unit", "auction", "premium", "cost"): _listed(leg),
        ("by", "item", "amount", "in_kind"): leg.costs(),
        ("instead", "cost", "saving"): leg.compared(),
    }
    return [
        f"{head}\n{leg.verdict}\n{unused}",
        *(writer.aligned(rows, names) for names, rows in tables.items() if rows),
    ]


def _listed(leg: "PlannedLeg") -> list[dict[str, object]]:
    if len(days := [each for each in leg.bookings if each.product == "day"]) <= _DAYS_LISTED:
        return list(map(vars, leg.bookings))
    rows = [vars(each) for each in leg.bookings if each.product != "day"]
    for _, group in groupby(days, key=lambda each: each.start.replace(day=1)):
        own = list(group)
        summed = {"product": counted(len(own), "day"), "end": own[-1].end, "cost": sum(each.cost for each in own)}
        most = {"capacity": max(each.capacity for each in own), "unit": f"{own[0].unit} at most", "premium": None}
        rows.append(vars(own[0]) | summed | most | {"auction": own[0].auction and "day before"})
    return rows
