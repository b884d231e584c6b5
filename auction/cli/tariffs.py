"""gascap tariffs list, show and check."""

from typing import Annotated

from typer import Argument, Exit

from auction.cli.help import LEDGER, RESULT, TARIFFS
from auction.cli.shared import DIFFERENCES, Shared, command, new_app
from auction.exact.numbers import counted
from auction.tables.writer import write_json
from auction.tariffs.files import figures, parse

app = new_app("The decisions that are loaded.")


@command(app, "list", "tariffs list", LEDGER, TARIFFS, RESULT)
def listing(shared: Shared) -> None:
    """List the decisions and the days that they cover."""
    from auction.tariffs import review

    shared.write(review.listing(shared.rulebook.tariffs), review.LIST_COLUMNS)


@command(app, "show", "tariffs show net4gas-2019", LEDGER, TARIFFS, RESULT)
def show(shared: Shared, tariff: Annotated[str, Argument(help="Its id, such as net4gas-2019.")]) -> None:
    """Print a decision's file, each figure beside its paragraph. Save it to start a later year's."""
    file = shared.rulebook.tariffs.file(tariff)
    if shared.format == "json":
        write_json(file.content, shared.stream)
    elif shared.format == "csv":
        shared.write(({"key": key, "value": value} for key, value in figures(file.content)), ("key", "value"))
    else:
        shared.show(file.text.rstrip())


@command(app, "check", "tariffs check tariffs", LEDGER, RESULT, paths="tariffs")
def check(
    shared: Shared, paths: Annotated[list[str] | None, Argument(help="Files or folders, as --tariffs.")] = None
) -> None:
    """Validate every decision, and report overlaps, gaps and odd figures in the files given, or else in all.

    An overlap gives status 1.
    """
    from auction.tariffs import review

    shared.tariffs = [*(shared.tariffs or ()), *(paths or ())]
    given = [each.decision.id for file in shared.given.tariffs for each in parse(file).members()]
    findings = review.check(shared.rulebook.tariffs, given)
    shared.write(findings, review.CHECK_COLUMNS)
    shared.say(f"{counted(len(given or shared.rulebook.tariffs.files), 'decision is', 'decisions are')} valid.")
    if any(finding["level"] == "error" for finding in findings):
        raise Exit(DIFFERENCES)
