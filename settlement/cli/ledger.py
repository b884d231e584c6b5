"""gascap ledger, runs, diff, replay and export."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.exact.numbers import counted
from settlement.cli.access import for_reading
from settlement.errors import Altered

if TYPE_CHECKING:
    from settlement.services.access import LedgerAccess

app = new_app("")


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
    from settlement.model.lines import ENTRY_COLUMNS
    from settlement.services.listings import list_entries

    with for_reading(shared) as access:
        found = list_entries(access, month=month, run=run, shipper=shipper, booking=booking)
    print_lines(shared, found, ENTRY_COLUMNS)


@command(app, "runs")
def runs(shared: Shared) -> None:
    """List the runs that were recorded."""
    from settlement.services.listings import RUN_COLUMNS, list_runs

    with for_reading(shared) as access:
        found = list_runs(access)
    digits = 16 if shared.format == "table" else None
    shared.write((vars(each) | {"hash": each.hash[:digits]} for each in found), RUN_COLUMNS)


@command(app, "diff")
def diff(
    shared: Shared, first: Annotated[int, Argument(metavar="RUN")], second: Annotated[int, Argument(metavar="RUN")]
) -> None:
    """Show which amounts moved between two runs, and what moved them."""
    from settlement.services.diff import amounts

    with for_reading(shared) as access:
        moved = amounts.diff(access, first, second)
    shared.write((vars(each.line) | vars(each) for each in moved), amounts.COLUMNS)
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
    from settlement.services.exports import open_export

    numbered = run is None or (run.isascii() and run.isdigit())
    with ExitStack() as opening:
        try:
            access = opening.enter_context(
                for_reading(shared) if numbered else closing(open_export(str(run), shared.findings))
            )
        except Altered as error:
            shared.say(f"Altered: {error}")
            raise Exit(DIFFERENCES) from None
        _replay(shared, access, int(run[:30]) if run and numbered else None, expect, with_current)


def _replay(shared: Shared, access: "LedgerAccess", only: int | None, expect: str | None, current: bool) -> None:
    from settlement.cli.printing import print_moves
    from settlement.services.replay import COLUMNS, replay
    from settlement.services.with_current import with_current

    verdict = replay(access, only, expect)
    if current and verdict.identical:
        print_moves(shared, with_current(access, only, shared.given))
        shared.say(f"{verdict}\nHead hash: {verdict.head}")
    elif shared.format == "table":
        shared.show(f"{verdict}\nHead hash: {verdict.head}")
    else:
        shared.write([vars(verdict)], COLUMNS)
    if not verdict.identical:
        raise Exit(DIFFERENCES)


@command(app, "export")
def export(shared: Shared, run: int, file: Path) -> None:
    """Write a run, with the runs before it, as one file that `gascap replay` takes with no database."""
    from settlement.services.exports import export_run

    with for_reading(shared) as access:
        shared.write([vars(export_run(access, run, file))], ("run", "file", "head"))
