"""gascap import and fetch, and the audits of what the platforms publish."""

import io
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from auction.cli.help import FILES, LEDGER, RESULT, RULES, TARIFFS
from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted
from auction.market.gasdays import iso_day
from auction.pricing.quotes import argument
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables import writer
from auction.tables.files import File, write_whole

imports = new_app("Turn ENTSOG's files and Edig@s messages into gascap's.")
fetches = new_app("Get published files from the network. No other command reaches it.")
audits = new_app("Check published or invoiced figures against ours.")

Published = Annotated[str, Argument(help="The file as it was downloaded.")]
Force = Annotated[bool, Option("--force", help="Replace a file that is there.")]
_DIFFERENCES_SHOWN = 20


def save(files: dict[Path, bytes], force: bool) -> None:
    for path, content in files.items():
        if not force and path.exists() and File.read(path).content != content:
            raise InputError("exists, with other content", "Use --force, or another --out", file=str(path))
    for path, content in files.items():
        write_whole(path, content)


@command(
    imports,
    "entsog-flows",
    "import entsog-flows download.csv --out flows.csv",
    LEDGER,
    TARIFFS,
    FILES,
    RESULT,
    file="download.csv",
    out="flows.csv",
    indicator="Allocation",
)
def entsog_flows(
    shared: Shared,
    file: Published,
    shipper: Annotated[str, Option(help="Whose flows they become, as the platform names no shipper.")] = "all",
    site: Annotated[str, Option(help="The site of a domestic point's flows.")] = "distribution",
    out: Annotated[Path | None, Option(help="Write them to this CSV file. By default they are printed.")] = None,
    force: Force = False,
    indicator: Annotated[str | None, Option(help="Physical Flow, which is the default, or Allocation.")] = None,
) -> None:
    """Read ENTSOG's flows, from the web site's CSV or workbook or from the API's JSON."""
    from auction.publishers.entsog.flows import COLUMNS, read_flows

    read = File.read(file, shared.style)
    flows = read_flows(read, shipper, site, shared.rulebook.tariffs, shared.findings, indicator)
    if out is None:
        shared.write(flows, COLUMNS)
        return
    text = io.StringIO()
    writer.write(flows, COLUMNS, "csv", text)
    save({out: text.getvalue().encode()}, force)
    shared.say(f"Wrote {counted(len(flows), 'flow')} to {out}.")


@command(
    imports,
    "entsog-tariffs",
    "import entsog-tariffs download.csv",
    LEDGER,
    TARIFFS,
    FILES,
    RESULT,
    file="download.csv",
    out="tariffs",
)
def entsog_tariffs(
    shared: Shared,
    file: Published,
    out: Annotated[Path, Option(help="The folder to write to.")] = Path("tariffs"),
    force: Force = False,
) -> None:
    """Write a tariff file for each operator in ENTSOG's published tariffs."""
    _write_tariffs(shared, File.read(file, shared.style), out, force)


@command(
    fetches,
    "entsog-tariffs",
    "fetch entsog-tariffs --operator eustream --from 2027-01-01 --to 2027-01-31",
    LEDGER,
    TARIFFS,
    RESULT,
    out="tariffs",
    url="http://127.0.0.1:9000/api/v1",
    first="2027-01-01",
    last="2027-01-31",
)
def fetch_entsog_tariffs(
    shared: Shared,
    operator: Annotated[str, Option(help="Its key at ENTSOG, such as SK-TSO-0001, or our name for it.", metavar="KEY")],
    first: Annotated[str, Option("--from", help="The first gas day.", metavar="DAY")],
    last: Annotated[str, Option("--to", help="The last.", metavar="DAY")],
    out: Annotated[Path, Option(help="The folder to write to.")] = Path("tariffs"),
    force: Force = False,
    url: Annotated[str | None, Option(help="The API's address, if it is not ENTSOG's own.")] = None,
    timeout: Annotated[float, Option(min=0.01, max=3600, help="Seconds to wait for an answer.")] = 70,
    retries: Annotated[int, Option(min=0, max=20, help="Further tries of a request that fails.")] = 4,
) -> None:
    """Get an operator's tariffs from ENTSOG's public API, and write them as `gascap import` would."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    from auction.publishers.entsog import api
    from auction.publishers.reading import known_operator

    known = known_operator(shared.rulebook.tariffs, operator)
    key = next((each.entsog_key for each in (known.decisions if known else ()) if each.entsog_key), operator.upper())
    days, console = (argument("from", iso_day, first), argument("to", iso_day, last)), Console(stderr=True)
    columns = "Fetching", BarColumn(), "{task.completed:,} rows", TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)  # the API does not say how many rows there are
        service = api.Service(url or api.URL, timeout, retries)
        file = api.fetch_tariffs(service, key, *days, lambda rows: bar.update(task, completed=rows))
    _write_tariffs(shared, file, out, force)


def _write_tariffs(shared: Shared, published: File, out: Path, force: bool) -> None:
    from auction.publishers.entsog.tariff_files import tariff_files
    from auction.publishers.entsog.tariffs import read_tariffs
    from auction.tariffs.files import parse

    rows, shipped = read_tariffs(published, shared.findings), Rulebook.of(Layer.shipped()).tariffs.files
    files = tariff_files(rows, shared.rulebook.tariffs, shipped, shared.findings)
    save({out / each.name: each.content for each in files}, force)
    written = [(parse(each).decision, out / each.name) for each in files]
    records = [
        {"tariff": d.id, "operator": d.operator, "points": " ".join(d.points), "file": str(path)} for d, path in written
    ]
    shared.write(records, ("tariff", "operator", "points", "file"))
    shared.say(f"Use them with --tariffs {out}, or keep them with `gascap tariffs add {out}`.")


def _report(
    shared: Shared,
    findings: list[dict[str, object]],
    columns: tuple[str, ...],
    by: tuple[str, ...],
    **tables: list[dict[str, object]],
) -> None:
    from auction.publishers.findings import DIFFERS, counts

    tally, differing = (
        counts(findings, *by, "result", "basis", "reason"),
        [each for each in findings if each["result"] == DIFFERS],
    )
    if shared.format == "json":
        rows = [{column: each.get(column) for column in columns} for each in findings]
        writer.write_json({"counts": tally, **tables, "findings": rows}, shared.stream)
    elif shared.format == "csv":
        extra = [row | {"check": name} for name, rows in tables.items() for row in rows]
        shared.write(findings + extra, tuple(dict.fromkeys([*columns, *(column for row in extra for column in row)])))
    else:
        first = differing[:_DIFFERENCES_SHOWN]
        shown = f"Differences ({len(first)} of {len(differing)}; --format csv has every row)\n"
        shared.show(
            writer.aligned(tally, (*by, "result", "basis", "count", "reason")),
            shown + writer.aligned(first, columns) if differing else "",
            *(f"{name.capitalize()}\n{writer.aligned(rows, list(rows[0]))}" for name, rows in tables.items() if rows),
        )
    if differing:
        raise Exit(DIFFERENCES)


@command(audits, "entsog", "audit entsog download.csv", FILES, RESULT, file="download.csv")
def audit_entsog(shared: Shared, file: Published) -> None:
    """Recompute each published price from the yearly firm one."""
    from auction.publishers.entsog import audit as entsog
    from auction.publishers.entsog.tariffs import read_tariffs

    _report(
        shared,
        entsog.audit(read_tariffs(File.read(file, shared.style), shared.findings)),
        entsog.COLUMNS,
        ("firmness",),
    )


@command(audits, "prisma", "audit prisma download.csv", LEDGER, RULES, FILES, RESULT, file="download.csv")
def audit_prisma(shared: Shared, file: Published) -> None:
    """Check PRISMA's reserve prices, hours, sales and premiums, and total the revenue."""
    from auction.publishers.prisma import audit as prisma
    from auction.publishers.prisma.auctions import read_auctions
    from auction.publishers.prisma.revenue import revenue

    auctions, unread = read_auctions(File.read(file, shared.style), shared.findings)
    shared.say(f"Read {counted(len(auctions), 'auction')}.")
    _report(
        shared,
        prisma.audit(auctions, unread, shared.rulebook),
        prisma.COLUMNS,
        ("check",),
        revenue=revenue(auctions),
    )
