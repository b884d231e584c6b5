"""gascap price and gascap calendar."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, cast

from typer import Argument, Exit, Option

from auction.cli.help import FILES, LEDGER, RESULT, RULES, TARIFFS
from auction.cli.shared import BAD_INPUT, Shared, command, new_app
from auction.errors import InputError
from auction.exact.derivation import Recorder, Step, as_text
from auction.market.gasdays import iso_day
from auction.market.products import PRODUCTS
from auction.market.units import CAPACITY_UNITS
from auction.pricing.quotes import (
    PRICE_COLUMNS,
    REQUEST_COLUMNS,
    TOTAL_COLUMNS,
    Request,
    argument,
    further_columns,
    optional_day,
    quote,
)
from auction.tables import writer
from auction.tables.files import File

app = new_app("")

# Whoever mounts these commands may add what a booking will be billed, given a load factor and how fuel gas is paid.
COSTERS: list[Callable[[Shared, Request, str | None, bool], dict[str, object]]] = []
_ALL_IN_COLUMNS = ("all_in", "charges")

Operator = Annotated[str | None, Argument(help="As `gascap points` lists them.")]
Point = Annotated[str | None, Argument(help="Its short name, its printed name or its EIC.")]
Direction = Annotated[str | None, Argument(help="entry or exit.")]


@command(
    app,
    "price",
    "price net4gas waidhaus-vip exit month 2019-04-01 --explain",
    LEDGER,
    RULES,
    FILES,
    RESULT,
    file="requests.csv",
)
def price(
    shared: Shared,
    operator: Operator = None,
    point: Point = None,
    direction: Direction = None,
    product: Annotated[str | None, Argument(help="year, quarter, month, day, within_day or day_ahead.")] = None,
    start: Annotated[str | None, Argument(help="The product's first gas day.")] = None,
    file: Annotated[str | None, Option(help="A table of requests, in place of the arguments.")] = None,
    hours: Annotated[int | None, Option(help="Of a within-day product.")] = None,
    as_of: Annotated[str | None, Option(help="Count only what was published by this day.", metavar="DAY")] = None,
    interruptible: Annotated[bool, Option("--interruptible", help="Price interruptible capacity.")] = False,
    explain: Annotated[bool, Option("--explain", help="Show the derivation.")] = False,
    capacity: Annotated[str | None, Option(help="Also give the final rate and the total for this capacity.")] = None,
    unit: Annotated[str | None, Option(help="Of the capacity. By default the tariff's; for a bundle, kWh/h.")] = None,
    end: Annotated[str | None, Option(help="The booking's last gas day. By default one period.", metavar="DAY")] = None,
    booked: Annotated[str | None, Option(help="When it is concluded. By default --as-of.", metavar="DAY")] = None,
    incremental: Annotated[bool, Option("--incremental", help="It includes incremental capacity.")] = False,
    category: Annotated[str | None, Option(help="Of the capacity, such as FZK, bFZK or DZK.")] = None,
    load_factor: Annotated[
        str | None, Option(help="Add the charges on gas, with this share of the capacity flowing.", metavar="SHARE")
    ] = None,
    fuel_gas_in_money: Annotated[bool, Option("--fuel-gas-in-money", help="Price eustream's fuel gas.")] = False,
    bundle: Annotated[
        str | None,
        Option(help="The other side: OPERATOR:POINT:DIRECTION[:CATEGORY], or NAME=PRICE[,LARGE,SMALL] in EUR."),
    ] = None,
) -> None:
    """Quote a reserve price, or a file of them. With a capacity, also all that it will be billed."""

    def all_in(request: Request) -> dict[str, object]:
        return next((each(shared, request, load_factor, fuel_gas_in_money) for each in COSTERS), {})

    if (load_factor or fuel_gas_in_money) and not (file or capacity):
        raise InputError("applies only to a final rate", "Give a capacity too", column="load_factor")
    if file:
        if any((operator, hours, capacity, unit, end, booked, incremental, category, bundle)):
            raise InputError("--file takes the place of a single request", "Give the rest as columns of the file")
        _from_file(shared, file, explain, optional_day("as_of", as_of), interruptible, all_in if load_factor else None)
        return
    if not (operator and point and direction and product and start):
        raise InputError("a quote needs OPERATOR POINT DIRECTION PRODUCT START", "Or give a table of them with --file")
    options = (hours, as_of, interruptible, capacity, unit, end, booked, incremental, category)
    request = Request(operator, point, direction, product, start, *options)
    if bundle:
        _bundled(shared, request, bundle, explain)
        return
    record = quote(request, shared.rulebook, explain=explain).record()
    columns = (*REQUEST_COLUMNS, *PRICE_COLUMNS, *TOTAL_COLUMNS * (capacity is not None), "notes")
    record |= {} if capacity is None else all_in(request)
    columns += further_columns([record]) + _ALL_IN_COLUMNS * ("all_in" in record)
    _one(shared, record, columns, explain)


def _one(shared: Shared, record: dict[str, object], columns: tuple[str, ...], explain: bool) -> None:
    if shared.format != "table":
        _many(shared, [record], columns, explain)
        return
    facts = [(name.replace("_", " "), writer.as_text(record.get(name))) for name in columns]
    shared.show("\n".join(f"{name:<18}{value}" for name, value in facts if value), _derivation(record))


def _derivation(record: writer.Record) -> str:
    return as_text(Step(**step) for step in cast(list[dict[str, str]], record.get("derivation", [])))


def _many(shared: Shared, records: list[dict[str, object]], columns: tuple[str, ...], explain: bool) -> None:
    if explain and shared.format == "csv":
        records = [record | {"derivation": _derivation(record)} for record in records]
    shared.write(records, columns + ("derivation",) * (explain and shared.format != "table"))
    if explain and shared.format == "table":
        shared.show(*(f"\nRequest {number}\n{_derivation(record)}" for number, record in enumerate(records, 1)))


def _from_file(
    shared: Shared,
    path: str,
    explain: bool,
    as_of: date | None,
    interruptible: bool,
    all_in: Callable[[Request], dict[str, object]] | None,
) -> None:
    from auction.pricing.batch import quote_sheet
    from auction.tables.sheets import only_sheet

    records, columns = quote_sheet(
        only_sheet(File.read(path, shared.style), shared.findings),
        shared.rulebook,
        explain=explain,
        as_of=as_of,
        interruptible=interruptible,
        with_capacity=all_in,
    )
    _many(shared, records, columns + _ALL_IN_COLUMNS * bool(all_in), explain)
    if errors := [record["error"] for record in records if record["error"]]:
        shared.say("\n".join(f"Error: {error}" for error in errors))
        raise Exit(BAD_INPUT)


def _bundled(shared: Shared, request: Request, other: str, explain: bool) -> None:
    from auction.pricing.bundles import Side, price_sides
    from auction.tables.validation import validated

    if request.capacity or request.end or request.booked or request.incremental:
        raise InputError("a bundle has a final rate with each operator", "Quote each side's capacity on its own")
    if "=" in other:
        name, _, figures = other.partition("=")
        parts, names = [name, *figures.split(",")], ["operator", "reserve_price", "large_step", "small_step"]
    else:
        parts, names = other.split(":"), ["operator", "point", "direction", "category"]
    if len(parts) not in (len(names), 2 if "=" in other else 3):
        raise InputError(
            "not a side", "Write OPERATOR:POINT:DIRECTION or NAME=PRICE,LARGE,SMALL", column="bundle", value=other
        )
    ours = {name: getattr(request, name) for name in ("operator", "point", "direction", "category")}
    sides = [validated(Side, side) for side in (ours, dict(zip(names, parts, strict=False)))]
    unit, recorder = argument("unit", CAPACITY_UNITS, request.unit or "kWh/h"), Recorder()
    record = vars(request) | price_sides(sides, request, unit, shared.rulebook, recorder).prices().model_dump()
    record |= {
        "bundle": other,
        "unit": record["price_unit"],
        "derivation": list(map(vars, recorder.steps * explain)),
    }
    prices = ("reserve_price", "large_step", "small_step", "unit", "indicative", "notes")
    _one(shared, record, (*REQUEST_COLUMNS, "bundle", *prices, *["sides"] * (shared.format == "json")), explain)


@command(app, "points", "points net4gas", LEDGER, TARIFFS, RESULT)
def points(shared: Shared, operator: Annotated[str | None, Argument(help="Only this one's.")] = None) -> None:
    """List the operators, their points, and the days for which each has a price."""
    from auction.tariffs import review

    shared.write(review.points(shared.rulebook.tariffs, operator), review.POINT_COLUMNS)


@command(app, "calendar", "calendar --from 2019-03-01 --to 2019-03-31 --product month", LEDGER, RULES, FILES, RESULT)
def calendar(
    shared: Shared,
    first: Annotated[str, Option("--from", help="The first day on which they are held.", metavar="DAY")],
    last: Annotated[str, Option("--to", help="The last such day.", metavar="DAY")],
    operator: Operator = None,
    point: Point = None,
    direction: Direction = None,
    product: Annotated[list[str] | None, Option(help="Only these products. Repeatable.")] = None,
    years: Annotated[int, Option(min=1, max=20, help="The gas years that a yearly auction offers.")] = 5,
    interruptible: Annotated[bool, Option("--interruptible", help="List the interruptible auctions.")] = False,
    moved: Annotated[
        str | None, Option(help="A table of `scheduled` and `held`: the days that ENTSOG moved.", metavar="FILE")
    ] = None,
) -> None:
    """List the auctions of a period. At a point, each has its reserve price as known on its day."""
    from auction.clearing import calendar as auctions

    place = tuple(filter(None, (operator, point, direction)))
    products = [argument("product", PRODUCTS, each) for each in product or auctions.AUCTIONED]
    days = argument("from", iso_day, first), argument("to", iso_day, last)
    moves = auctions.read_moves(File.read(moved, shared.style), shared.findings) if moved else {}
    records = auctions.calendar(
        *days, products, years, place, shared.rulebook, interruptible=interruptible, moved=moves
    )
    shared.write(records, auctions.COLUMNS + auctions.PRICE_COLUMNS * bool(place) + further_columns(records))
