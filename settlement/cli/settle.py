"""gascap settle, explain and example."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from auction.cli.help import FILES, LEDGER, RESULT, RULES
from auction.cli.shared import Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted
from auction.market.gasdays import parse_months
from auction.tables.files import visible, write_whole
from settlement.cli.access import Preview, Strict, Yes, confirmed, for_reading

app = new_app("")

FOLDER_HELP = "A folder of tables, or one workbook with a sheet for each."
MONTH_HELP = "A month, or a range like 2019-01..2019-12."


@command(app, "settle", "settle april --month 2019-04 --preview", LEDGER, RULES, FILES, RESULT)
def settle(
    shared: Shared,
    month: Annotated[str, Option(help=MONTH_HELP)],
    folder: Annotated[Path | None, Argument(help=f"{FOLDER_HELP} Without one, what stands is settled.")] = None,
    add: Annotated[
        bool, Option("--add", help="Merge the file or folder into what stands, and replace nothing else.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Settle the folder alone, and touch no database.")] = False,
    preview: Preview = False,
    source: Annotated[str, Option(help="A name that keeps this folder beside the month's others.")] = "default",
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Print a month's statement lines, and post what changed to the ledger."""
    from settlement.cli.printing import print_lines, what_moved
    from settlement.inputs.sources import read_folder
    from settlement.model.lines import COLUMNS, statement_columns
    from settlement.services import dry_runs

    if dry_run and (preview or add or not folder):
        raise InputError("--dry-run settles one folder and touches no ledger", "For what stands there, use --preview")
    if not folder and (add or source != "default"):
        raise InputError("--add and --source need a file or a folder", "Name it, or leave the option out")
    months = parse_months(month)
    read = read_folder(folder, shared.given, shared.style, source, adds=add) if folder else None
    if read and dry_run:
        due = dry_runs.dry_run(read, months, shared.findings)
        print_lines(shared, due, statement_columns(due))
        shared.say("Dry run: nothing was posted.")
        return

    from settlement.services import settling

    brought, job = settling.Brought(read, shared.given), settling.preview if preview else settling.settle
    totals_suffice, unasked = preview or shared.format == "table", yes or (preview and not strict)
    done = confirmed(
        shared, lambda access: job(access, months, brought, totals_suffice=totals_suffice), unasked, strict
    )
    counts = (
        f"{counted(len(done.changes), 'entry', 'entries')} ({done.corrected:,} corrected, {done.reversed:,} reversed)"
    )
    if preview:
        print_lines(shared, done.changes, (*COLUMNS, "corrects", "before", "after", "cause"))
        shared.say(f"Preview: a run would post {counts}.{what_moved(done.changes)} Nothing was written.")
    else:
        print_lines(shared, done.due, statement_columns(done.due), done.count)
        shared.say(
            f"Run {done.run} posted {counts if done.changes else 'nothing: no line changed'}.{what_moved(done.changes)}"
        )


@command(app, "explain", "explain --entry 14", LEDGER, RULES, FILES, RESULT)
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
    from settlement.cli.printing import print_explanations
    from settlement.inputs.sources import read_folder
    from settlement.model.inputs import Watch
    from settlement.services.dry_runs import explain_folder

    watch = Watch(shipper, booking)
    if folder:
        if not month or entry or run:
            raise InputError("a folder is explained by --month", "For a posted entry or a run, leave the folder out")
        read = read_folder(folder, shared.given, shared.style)
        print_explanations(shared, explain_folder(read, parse_months(month), watch, charge, shared.findings))
        return

    from settlement.services.explaining import explain_entries, explain_entry

    if entry is None and not (month or booking or run):
        raise InputError("nothing to explain", "Give a folder and --month, or --entry, --run or --month for the ledger")
    with for_reading(shared) as access:
        if entry is None:
            print_explanations(shared, explain_entries(access, month, run, watch, charge))
        else:
            print_explanations(shared, [explain_entry(access, entry)])


@command(app, "readings", "readings april --month 2019-04", LEDGER, RULES, FILES, RESULT)
def reading_costs(
    shared: Shared,
    month: Annotated[str, Option(help=MONTH_HELP)],
    folder: Annotated[Path | None, Argument(help=f"{FOLDER_HELP} Without one, what stands in the ledger.")] = None,
) -> None:
    """List the readings that a month's lines rely on, and what each is worth."""
    from settlement.cli.printing import print_readings
    from settlement.inputs.sources import read_folder
    from settlement.services import readings

    months = parse_months(month)
    if folder:
        found = readings.costs_in_folder(read_folder(folder, shared.given, shared.style), months, shared.findings)
    else:
        with for_reading(shared) as access:
            found = readings.costs_in_ledger(access, months, shared.given)
    print_readings(shared, found, readings.COLUMNS)


@command(
    app,
    "example",
    "example april.xlsx",
)
def example(
    shared: Shared,
    folder: Annotated[Path, Argument(help="A new or empty folder, a new .xlsx workbook, or a new .csv profile.")],
    empty: Annotated[bool, Option("--empty", help="Leave a workbook's tables without rows.")] = False,
) -> None:
    """Write something to start from: a month of input, an auction and the parties to invoice.

    A workbook has a sheet for each table, with its columns explained and drop-downs. A .csv file is a demand to plan.
    """
    from settlement.services import templates

    suffix, advice = folder.suffix.lower(), f"settle {folder} --month 2019-04 --dry-run"
    if suffix in (".xlsx", ".csv") and folder.exists():
        raise InputError("exists", f"Name a new {'workbook' if suffix == '.xlsx' else 'file'}", file=str(folder))
    if suffix == ".csv" and not empty:
        files, advice = {folder: templates.example_profile()}, f"plan {folder} eustream lanzhot entry"
    elif suffix == ".xlsx":
        files = {folder: templates.template(shared.rulebook.tariffs, filled=not empty)}
    elif empty or (folder.exists() and visible(folder)):
        problem = "is no workbook, which --empty needs" if empty else "is not empty"
        raise InputError(problem, "Name a new folder, or a new .xlsx file", file=str(folder))
    else:
        files = {folder / file.name: file for file in templates.example_files()}
    for path, file in files.items():
        write_whole(path, file.content)
    shared.write(({"file": str(path)} for path in files), ("file",))
    shared.say(f"Try: gascap {advice}")
