"""gascap settle, explain and example."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from auction.cli.shared import Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted
from auction.market.gasdays import parse_months
from auction.pricing.rulebook import Layer
from auction.tables.files import File, visible, write_whole

app = new_app("")

FOLDER_HELP = "A folder of tables, or one workbook with a sheet for each."
MONTH_HELP = "2019-01, or the range 2019-01..2019-12."


@command(app, "settle")
def settle(
    shared: Shared,
    folder: Annotated[Path, Argument(help=FOLDER_HELP)],
    month: Annotated[str, Option(help=MONTH_HELP)],
    dry_run: Annotated[bool, Option("--dry-run", help="Settle the folder alone, and touch no database.")] = False,
    preview: Annotated[bool, Option("--preview", help="Print what would be posted, and write nothing.")] = False,
    source: Annotated[str, Option(help="A name that keeps this folder beside the month's others.")] = "default",
) -> None:
    """Print a month's statement lines, and post what changed to the ledger."""
    from settlement.charges import engine
    from settlement.cli.printing import print_lines
    from settlement.inputs.sources import read_folder
    from settlement.model.statement import COLUMNS

    if dry_run and preview:
        raise InputError("--preview reads the ledger, and --dry-run touches none", "Choose one")
    months, read = parse_months(month), read_folder(folder, shared.given, shared.style, source)
    if dry_run:
        print_lines(shared, engine.due(read, months, shared.findings), COLUMNS)
        shared.say("Dry run: nothing was posted.")
        return

    from settlement.cli.ledger import opened
    from settlement.ledger.store import local_user
    from settlement.services import settling as posting

    with opened(shared, writing=not preview) as book:
        done = posting.settle(book, months, read, Layer(), None if preview else local_user(), shared.findings)
    posted = counted(len(done.changes), "entry", "entries")
    counts = "{} ({corrected:,} corrected, {reversed:,} reversed)".format(posted, **done.counts())
    print_lines(shared, *((done.changes, (*COLUMNS, "corrects")) if preview else (done.due, COLUMNS)))
    if done.run is None:
        shared.say(f"Preview: a run would post {counts}. Nothing was written.")
    else:
        shared.say(
            f"Run {done.run.id} posted {counts}."
            if done.changes
            else f"Run {done.run.id} posted nothing: no line changed."
        )


@command(app, "explain")
def explain(
    shared: Shared,
    folder: Annotated[
        Path | None, Argument(help=f"{FOLDER_HELP} Without one, the ledger's entries are explained.")
    ] = None,
    month: Annotated[str | None, Option(help=MONTH_HELP)] = None,
    booking: Annotated[str | None, Option(help="Only this booking's lines.")] = None,
    shipper: Annotated[str | None, Option(help="Only this shipper's.")] = None,
    charge: Annotated[str | None, Option(help="Only this charge.")] = None,
    entry: Annotated[int | None, Option(help="One posted entry, by its number.")] = None,
    run: Annotated[int | None, Option(help="Only the entries of this run.")] = None,
) -> None:
    """Show each line's formula, inputs, roundings and legal paragraph."""
    from settlement.charges import engine
    from settlement.cli.ledger import opened
    from settlement.cli.printing import print_explanations
    from settlement.inputs.sources import read_folder

    if folder:
        if not month or entry or run:
            raise InputError("a folder is explained by --month", "For a posted entry or a run, leave the folder out")
        read = read_folder(folder, shared.given, shared.style)
        print_explanations(
            shared, engine.explain_lines(read, parse_months(month), booking, shipper, charge, shared.findings)
        )
        return

    from settlement.ledger.store import revision_of
    from settlement.revisions.corrections import REVISION
    from settlement.services import explaining

    if entry is None and not (month or booking or run):
        raise InputError("nothing to explain", "Give a folder and --month, or --entry, --run or --month for the ledger")
    with opened(shared) as book:
        wanted = {"booking": booking, "shipper": shipper, "charge": charge and engine.CHARGES(charge)}
        if not (
            posted := book.entries(month=month, run=run, limit=None, **wanted)
            if entry is None
            else explaining.entry(book, entry)
        ):
            raise InputError("no posted entry matches", "`gascap ledger` lists them")
        print_explanations(shared, explaining.explain(book, posted))
        for number in sorted(set(posted.run.tolist())):
            if (revision := revision_of(book.run(number))) < REVISION:
                shared.say(
                    f"Run {number} is explained under revision {revision} of the rules, which made it. "
                    f"`gascap replay {number} --with-current` shows what later corrections would change."
                )


@command(app, "readings")
def reading_costs(
    shared: Shared,
    month: Annotated[str, Option(help=MONTH_HELP)],
    folder: Annotated[Path | None, Argument(help=f"{FOLDER_HELP} Without one, what stands in the ledger.")] = None,
) -> None:
    """List the readings that a month's lines rely on, and what each is worth."""
    from settlement.cli.ledger import opened
    from settlement.cli.printing import print_readings
    from settlement.inputs.sources import read_folder
    from settlement.services import readings
    from settlement.services import settling as posting

    months = parse_months(month)
    if folder:
        found = readings.of_folder(read_folder(folder, shared.given, shared.style), months, shared.findings)
    else:
        with opened(shared) as book:
            found = posting.reading_costs(book, months, shared.given, shared.findings)
    print_readings(shared, found)


@command(app, "example")
def example(shared: Shared, folder: Annotated[Path, Argument(help="A new or empty folder.")]) -> None:
    """Write a starter folder: a month of input, an auction and the parties to invoice."""
    if folder.exists() and visible(folder):
        raise InputError("is not empty", "Name a new folder", file=str(folder))
    files = visible(Path(__file__).parent.parent / "example")
    for path in files:
        write_whole(folder / path.name, File.read(path).content)
    shared.write(({"file": str(folder / path.name)} for path in files), ("file",))
    shared.say(f"Try: gascap settle {folder} --month 2019-04 --dry-run")
