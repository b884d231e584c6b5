"""gascap import, and the audits of what the platforms publish."""

import io
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted
from auction.tables import writer
from auction.tables.files import File, write_whole

imports = new_app("Turn ENTSOG's files into gascap's.")
audits = new_app("Check published or invoiced figures against ours.")

Published = Annotated[str, Argument(help="The file as it was downloaded.")]
Force = Annotated[bool, Option("--force", help="Replace a file that is there.")]
_DIFFERENCES_SHOWN = 20


def _save(files: dict[Path, bytes], force: bool) -> None:
    for path, content in files.items():
        if not force and path.exists() and File.read(path).content != content:
            raise InputError("exists, with other content", "Use --force, or another --out", file=str(path))
    for path, content in files.items():
        write_whole(path, content)


@command(imports, "entsog-flows")
def entsog_flows(
    shared: Shared,
    file: Published,
    shipper: Annotated[str, Option(help="Whose flows they become, as the platform names no shipper.")] = "all",
    site: Annotated[str, Option(help="The site of a domestic point's flows.")] = "distribution",
    out: Annotated[Path | None, Option(help="Write them here, as flows.csv. By default they are printed.")] = None,
    force: Force = False,
) -> None:
    """Read ENTSOG's physical flows."""
    from auction.publishers.entsog.flows import COLUMNS, read_flows

    flows = read_flows(File.read(file, shared.style), shipper, site, shared.rulebook.tariffs, shared.findings)
    if out is None:
        shared.write(flows, COLUMNS)
        return
    text = io.StringIO()
    writer.write(flows, COLUMNS, "csv", text)
    _save({out: text.getvalue().encode()}, force)
    shared.say(f"Wrote {counted(len(flows), 'flow')} to {out}.")


@command(imports, "entsog-tariffs")
def entsog_tariffs(
    shared: Shared,
    file: Published,
    out: Annotated[Path, Option(help="The folder to write to.")] = Path("tariffs"),
    force: Force = False,
) -> None:
    """Write a tariff file for each operator in ENTSOG's published tariffs."""
    from auction.publishers.entsog.tariff_files import tariff_files
    from auction.publishers.entsog.tariffs import read_tariffs
    from auction.tariffs.files import parse

    files = list(tariff_files(read_tariffs(File.read(file, shared.style), shared.findings), shared.findings))
    _save({out / each.name: each.content for each in files}, force)
    written = [(parse(each).decision, out / each.name) for each in files]
    records = [
        {"tariff": d.id, "operator": d.operator, "points": " ".join(d.points), "file": str(path)} for d, path in written
    ]
    shared.write(records, ("tariff", "operator", "points", "file"))
    shared.say(f"Use them with --tariffs {out}.")


def _report(
    shared: Shared,
    findings: list[dict[str, object]],
    columns: tuple[str, ...],
    by: tuple[str, ...],
    **tables: list[dict[str, object]],
) -> None:
    from auction.publishers.findings import DIFFERS, counts

    tally, differing = (
        counts(findings, *by, "result", "reason"),
        [each for each in findings if each["result"] == DIFFERS],
    )
    if shared.format == "json":
        rows = [{column: each.get(column) for column in columns} for each in findings]
        writer.write_json({"counts": tally, **tables, "findings": rows}, shared.out)
    elif shared.format == "csv":
        extra = [row | {"check": name} for name, rows in tables.items() for row in rows]
        shared.write(findings + extra, tuple(dict.fromkeys([*columns, *(column for row in extra for column in row)])))
    else:
        first = differing[:_DIFFERENCES_SHOWN]
        shown = f"Differences ({len(first)} of {len(differing)}; --format csv has every row)\n"
        shared.show(
            writer.aligned(tally, (*by, "result", "count", "reason")),
            shown + writer.aligned(first, columns) if differing else "",
            *(f"{name.capitalize()}\n{writer.aligned(rows, list(rows[0]))}" for name, rows in tables.items() if rows),
        )
    if differing:
        raise Exit(DIFFERENCES)


@command(audits, "entsog")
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


@command(audits, "prisma")
def audit_prisma(shared: Shared, file: Published) -> None:
    """Check PRISMA's reserve prices, hours, sales and premiums, and total the revenue."""
    from auction.publishers.prisma import audit as prisma
    from auction.publishers.prisma.auctions import read_auctions

    auctions = read_auctions(File.read(file, shared.style), shared.findings)
    shared.say(f"Read {counted(len(auctions), 'auction')}.")
    _report(
        shared,
        prisma.audit(auctions, shared.rulebook),
        prisma.COLUMNS,
        ("check",),
        revenue=prisma.revenue(auctions),
    )
