"""gascap runs, files, diff, replay and export."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from auction.cli.help import FORMAT, LEDGER, RESULT, RULES
from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.errors import InputError
from auction.exact.numbers import counted
from auction.tables.files import visible, write_whole
from settlement.cli.access import InMonths, RunNumber, for_reading
from settlement.errors import Altered

if TYPE_CHECKING:
    from settlement.services.access import LedgerAccess

app = new_app("")


@command(app, "runs", "runs --kind settle", LEDGER, RESULT, kind="settle")
def runs(
    shared: Shared,
    kind: Annotated[str | None, Option(help="Only runs of this kind.")] = None,
    month: InMonths = None,
) -> None:
    """List the runs that were recorded."""
    from settlement.services.listings import RUN_COLUMNS, RunSelection, list_runs

    with for_reading(shared) as access:
        found = list_runs(access, RunSelection(kind=kind, month=month))
    digits = 16 if shared.format == "table" else None
    shared.write((vars(each) | {"hash": each.hash[:digits]} for each in found), RUN_COLUMNS)


@command(app, "files", "files 7 --save run-7", LEDGER, RESULT, save="run-7")
def files(
    shared: Shared,
    run: RunNumber,
    save: Annotated[Path | None, Option(help="Write them all into this new or empty folder.", metavar="DIR")] = None,
) -> None:
    """List the files that a run stored, or get them back."""
    from settlement.services import run_files

    if save and save.exists() and visible(save):
        raise InputError("is not empty", "Name a new folder", file=str(save))
    with for_reading(shared) as access:
        shared.write(map(vars, run_files.list_files(access, run)), ("name", "role", "source", "sha256"))
        for file in run_files.named_files(access, run) if save else ():
            write_whole(Path(str(save), file.name), file.content)


@command(app, "diff", "diff 7 8", LEDGER, RESULT, first="7", second="8")
def diff(
    shared: Shared,
    first: Annotated[int, Argument(metavar="RUN", help="The run to compare from.")],
    second: Annotated[int, Argument(metavar="RUN", help="The run to compare with.")],
) -> None:
    """Show which amounts moved between two runs, and what moved them."""
    from settlement.services.diff import amounts

    with for_reading(shared) as access:
        moved = amounts.diff(access, first, second)
    shared.write((each.record() for each in moved), amounts.COLUMNS)
    shared.say(f"{counted(len(moved), 'line')} moved.")


@command(app, "replay", "replay --expect 41313d21", LEDGER, RULES, RESULT)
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


@command(app, "export", "export 7 april.zip", LEDGER, FORMAT, file="april.zip")
def export(shared: Shared, run: RunNumber, file: Annotated[Path, Argument(help="The file to write.")]) -> None:
    """Write a run, with the runs before it, as one file that any reading command takes as its --db."""
    from settlement.services.exports import export_run

    with for_reading(shared) as access:
        shared.write([vars(export_run(access, run, file))], ("run", "file", "head"))
