"""gascap ledger, runs, diff, replay and export."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted
from auction.tables.files import File, write_whole
from settlement.errors import Altered

if TYPE_CHECKING:
    from settlement.ledger.store import Book

app = new_app("")

_EXPORT_BYTES = 4 * 2**30


@contextmanager
def opened(shared: Shared, *, writing: bool = False) -> Iterator["Book"]:
    from settlement.ledger import store as book
    from settlement.ledger.database import Database

    with closing(Database(shared.db)) as database, (book.writing if writing else book.reading)(database) as found:
        if not writing and not found.head():
            shared.findings.warn(
                f"{database.name} holds no runs yet. `gascap settle` and `gascap auction run` record them."
            )
        yield found


@command(app, "ledger")
def ledger(
    shared: Shared,
    month: Annotated[str | None, Option(help="A month, or a range of them.")] = None,
    shipper: Annotated[str | None, Option(help="Only this shipper's.")] = None,
    run: Annotated[int | None, Option(help="Only this run's.")] = None,
    booking: Annotated[str | None, Option(help="Only this booking's.")] = None,
) -> None:
    """Print the entries that were posted."""
    from settlement.cli.printing import print_lines
    from settlement.ledger.entries import SHOWN

    with opened(shared) as book:
        found = book.entries(month=month, run=run, shipper=shipper, booking=booking)
    print_lines(shared, found, SHOWN)


@command(app, "runs")
def runs(shared: Shared) -> None:
    """List the runs that were recorded."""
    from settlement.ledger.store import RUN_COLUMNS, summary

    with opened(shared) as book:
        found = [summary(run) for run in book.runs()]
    shared.write(
        (each | {"hash": each["hash"][:16]} for each in found) if shared.format == "table" else found, RUN_COLUMNS
    )


@command(app, "diff")
def diff(
    shared: Shared, first: Annotated[int, Argument(metavar="RUN")], second: Annotated[int, Argument(metavar="RUN")]
) -> None:
    """Show which amounts moved between two runs, and what moved them."""
    from settlement.services.diff import amounts

    with opened(shared) as book:
        moved = amounts.between(book, first, second)
    shared.write(moved, amounts.COLUMNS)
    shared.say(f"{counted(len(moved), 'line')} moved.")


@command(app, "replay")
def replay(
    shared: Shared,
    run: Annotated[str | None, Argument(help="A run's number, or an exported file. By default every run.")] = None,
    expect: Annotated[str | None, Option(help="The head hash that you noted down.", metavar="HASH")] = None,
    with_current: Annotated[
        bool, Option("--with-current", help="Show what today's tariffs, indices and corrections would change.")
    ] = False,
) -> None:
    """Recompute runs from what the ledger stored, check the hash chain, and compare."""
    from settlement.ledger import export
    from settlement.ledger.store import reading

    if run is None or (run.isascii() and run.isdigit()):
        with opened(shared) as book:
            _replay(shared, book, None if run is None else int(run[:30]), expect, with_current)
        return
    try:
        database, head = export.opened(File.read(run, most=_EXPORT_BYTES))
    except Altered as error:
        shared.say(f"Altered: {error}")
        raise Exit(DIFFERENCES) from None
    with reading(database) as book:
        _replay(shared, book, None, expect or head, with_current)


def _replay(shared: Shared, book: "Book", only: int | None, expect: str | None, with_current: bool) -> None:
    from settlement.cli.printing import print_moves
    from settlement.services import replay as audit
    from settlement.services import with_current as today

    verdict = audit.replay(book, only, expect)
    if with_current and verdict.identical:
        print_moves(shared, today.with_current(book, only, shared.given, shared.findings))
        shared.say(f"{verdict}\nHead hash: {verdict.head}")
    elif shared.format == "table":
        shared.show(f"{verdict}\nHead hash: {verdict.head}")
    else:
        shared.write([vars(verdict)], audit.COLUMNS)
    if not verdict.identical:
        raise Exit(DIFFERENCES)


@command(app, "export")
def export_run(shared: Shared, run: int, file: Path) -> None:
    """Write a run, with the runs before it, as one file that `gascap replay` takes with no database."""
    from settlement.ledger.export import export, is_export

    if file.is_file() and file.stat().st_size and not is_export(file):
        raise InputError("exists, and is no export", "Name another file", file=str(file))
    with opened(shared) as book:
        content, head = export(book, run), book.run(run).hash
    write_whole(file, content)
    shared.write([{"run": run, "file": str(file), "head": head}], ("run", "file", "head"))
