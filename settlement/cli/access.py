"""The ledger that a command's --db names, and what becomes of a doubt on the command line."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, TypeVar

from typer import Argument, Option

from auction.cli.shared import Shared
from auction.errors import InputError

if TYPE_CHECKING:
    from settlement.services.access import LedgerAccess

Result = TypeVar("Result")

Yes = Annotated[bool, Option("--yes", "-y", help="Go ahead in spite of any doubt, without asking.")]
Strict = Annotated[bool, Option("--strict", help="Refuse, with status 2, if anything is in doubt.")]
Preview = Annotated[bool, Option("--preview", help="Print what would be posted, and write nothing.")]
Only = Annotated[str | None, Option(help="Only this one's.")]
InMonths = Annotated[str | None, Option("--month", help="Only this month, or a range like 2019-01..2019-12.")]
RunNumber = Annotated[int, Argument(help="A run's number, as `gascap runs` lists them.")]
Reason = Annotated[str, Option(help="Why, for whoever audits the ledger.", show_default=False)]


@contextmanager
def opened(shared: Shared) -> Iterator["LedgerAccess"]:
    from settlement.services.access import LedgerAccess

    with closing(LedgerAccess.at(shared.db, shared.findings)) as access:
        try:
            yield access
        finally:
            if access.database.created and access.database.in_memory:
                shared.findings.warn("This ledger is in memory, so nothing is kept. Name a file: sqlite:///FILE.")
            elif access.database.created:
                shared.last_words.append(f"Created a new ledger at {access.database.name}.")


def confirmed(shared: Shared, job: Callable[["LedgerAccess"], Result], yes: bool, strict: bool) -> Result:
    """A script goes ahead, with the doubts as warnings. A person is asked, while the ledger is free for others,
    and the job then starts again and accepts only the doubts that were shown."""
    from settlement.model.doubts import Doubt, Doubted

    if yes and strict:
        raise InputError("--yes accepts every doubt, and --strict refuses them", "Choose one")
    asking, shown = not (yes or strict) and sys.stdin.isatty() and sys.stderr.isatty(), list[Doubt]()
    with opened(shared) as access:
        access = replace(access, accepts=lambda doubt: doubt in shown or not (asking or strict))
        while True:
            try:
                return job(access)
            except Doubted as error:
                if not asking:
                    raise
                shared.say("\n".join(f"Doubt: {doubt}" for doubt in error.doubts if doubt not in shown))
                print("Go ahead? [y/N] ", end="", file=sys.stderr, flush=True)
                if sys.stdin.readline().strip().lower() not in ("y", "yes"):
                    shared.findings.warnings.clear()
                    raise InputError("stopped at your word", "Nothing was written") from None
                shown.extend(error.doubts)


@contextmanager
def for_reading(shared: Shared) -> Iterator["LedgerAccess"]:
    with opened(shared) as access:
        if access.is_empty():
            remedy = "`gascap settle` and `gascap auction run` record them."
            shared.findings.warn(f"{access.database.name} holds no runs yet. {remedy}")
        yield access
