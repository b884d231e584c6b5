"""gascap undo, and gascap months list, close and reopen."""

from typing import Annotated

from typer import Argument

from auction.cli.help import LEDGER, RESULT
from auction.cli.shared import Shared, command, new_app
from auction.market.gasdays import parse_months
from settlement.cli.access import Preview, Reason, RunNumber, Strict, Yes, confirmed, for_reading, opened
from settlement.cli.settle import MONTH_HELP

app = new_app("")
months = new_app("List the ledger's months, close them against change, and reopen them.")

Months = Annotated[str, Argument(help=MONTH_HELP, show_default=False)]


@command(app, "undo", "undo 8 --preview", LEDGER, RESULT)
def undo(
    shared: Shared,
    run: RunNumber,
    reason: Reason = "",
    preview: Preview = False,
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Restore what stood before a run, by a new run that reverses it."""
    from settlement.cli.printing import print_reversal
    from settlement.services import undoing

    done = confirmed(
        shared,
        lambda access: undoing.undo(access, run, reason, preview=preview),
        yes or (preview and not strict),
        strict,
    )
    print_reversal(shared, done, f"run {run} is undone")


@command(months, "list", "months list", LEDGER, RESULT)
def listing(shared: Shared) -> None:
    """List each month with its status, what is posted, the sources and own tariffs that stand, and what waits."""
    from settlement.services.month_states import list_months

    with for_reading(shared) as access:
        found = list_months(access)
    rows = (
        vars(each)
        | {"posted": amount, "currency": currency, "sources": " ".join(each.sources), "tariffs": " ".join(each.tariffs)}
        for each in found
        for currency, amount in each.posted.items() or [("", None)]
    )
    columns = ("month", "status", "posted", "currency", "invoices", "last_run", "sources", "tariffs", "waiting")
    shared.write(rows, columns)


@command(months, "close", "months close 2019-04", LEDGER, RESULT)
def close(shared: Shared, month: Months, reason: Reason = "", yes: Yes = False, strict: Strict = False) -> None:
    """From now on, refuse whatever would change the month's amounts. It can still be invoiced."""
    from settlement.services.months import close_months

    run = confirmed(shared, lambda access: close_months(access, parse_months(month), reason), yes, strict)
    shared.write([{"month": month, "status": "closed", "run": run}], ("month", "status", "run"))
    if not run:
        shared.say(f"{month} was already closed, so nothing was recorded.")


@command(months, "reopen", 'months reopen 2019-04 --reason "late flows"', LEDGER, RESULT)
def reopen(shared: Shared, month: Months, reason: Reason) -> None:
    """Let a closed month change again."""
    from settlement.services.months import reopen_months

    with opened(shared) as access:
        run = reopen_months(access, parse_months(month), reason)
    shared.write([{"month": month, "status": "open", "run": run}], ("month", "status", "run"))
