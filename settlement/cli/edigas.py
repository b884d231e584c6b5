"""gascap import edigas, gascap edigas receive, offer and results, and gascap credit add."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from auction.cli.help import FILES, FORMAT, LEDGER, RESULT, RULES
from auction.cli.publishers import Force, imports, save
from auction.cli.shared import Shared, command, new_app
from auction.exact.numbers import counted
from auction.tables.files import File, files_in
from settlement.cli.access import Reason, Strict, Yes, confirmed, opened
from settlement.cli.standing_data import credit

if TYPE_CHECKING:
    from auction.clearing.terms import Auction

app = new_app("Edig@s messages: record offers, bids and credit limits, and write an auction's.")

Paths = Annotated[list[str], Argument(metavar="FILE...", help="Messages, or folders of them.", show_default=False)]
Parties = Annotated[
    str | None, Option(help="The parties, with their column eic. By default the ledger's.", metavar="FILE")
]
Sold = Annotated[str, Argument(metavar="AUCTION", help="A recorded auction's id, or an auction's file.")]
Out = Annotated[Path, Option(help="The folder to write to.", metavar="DIR")]


def _parties(shared: Shared, path: str | None) -> File | None:
    return File.read(path, shared.style) if path else None


def _auction(shared: Shared, name: str) -> "Auction | str":
    from auction.clearing.terms import auction_of

    return auction_of(name, shared.dates) if name.lower().endswith(".json") else name


def _write(shared: Shared, files: Sequence[File], out: Path, force: bool) -> None:
    save({out / file.name: file.content for file in files}, force)
    shared.write(({"file": str(out / file.name)} for file in files), ("file",))
    shared.say(f"Wrote {counted(len(files), 'file')}.")


@command(imports, "edigas", "import edigas inbox --out april", LEDGER, RULES, FILES, FORMAT, paths="inbox", out="april")
def import_messages(
    shared: Shared, paths: Paths, parties: Parties = None, out: Out = Path("edigas"), force: Force = False
) -> None:
    """Write Edig@s messages as gascap's tables, auction files and credit limits."""
    from settlement.services.edigas import importing

    with opened(shared) as access:
        files = importing.import_messages(access, files_in(paths, ".xml"), _parties(shared, parties), shared.rulebook)
    _write(shared, files, out, force)


@command(app, "receive", "edigas receive inbox", LEDGER, RULES, FILES, RESULT, paths="inbox")
def receive(
    shared: Shared,
    paths: Paths,
    parties: Parties = None,
    preview: Annotated[bool, Option("--preview", help="Print what would be recorded, and write nothing.")] = False,
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Keep the messages' credit limits, and run their auctions as far as their bids go."""
    from settlement.services.edigas import receiving

    files, known = files_in(paths, ".xml"), _parties(shared, parties)
    done = confirmed(
        shared, lambda each: receiving.receive(each, files, known, shared.given, preview=preview), yes, strict
    )
    records = (
        vars(each) | {"rounds": len(each.rounds), "next": each.why_ended or each.next.text} for each in done.auctions
    )
    shared.write(records, ("id", "status", "rounds", "premium", "price_unit", "next"))
    runs, limits = counted(done.new_runs, "run"), counted(len(done.limits), "credit limit")
    shared.say(f"{'A preview: it would record' if preview else 'Recorded'} {runs}. The messages give {limits}.")


@command(app, "offer", "edigas offer waidhaus-2019-04", LEDGER, RULES, FILES, FORMAT, out="outbox")
def offer(
    shared: Shared, auction: Sold, parties: Parties = None, out: Out = Path("edigas"), force: Force = False
) -> None:
    """Write an auction's offered capacity, with our reserve price and steps, for each of its operators."""
    from settlement.services.edigas.sending import offer_messages

    with opened(shared) as access:
        files = offer_messages(access, _auction(shared, auction), _parties(shared, parties), shared.given)
    _write(shared, files, out, force)


@command(app, "results", "edigas results waidhaus-2019-04", LEDGER, RULES, FILES, FORMAT, out="outbox")
def results(
    shared: Shared, auction: Sold, parties: Parties = None, out: Out = Path("edigas"), force: Force = False
) -> None:
    """Write an auction's results for each bidder, each operator and the market."""
    from settlement.services.edigas.sending import result_messages

    with opened(shared) as access:
        files = result_messages(access, _auction(shared, auction), _parties(shared, parties), shared.given)
    _write(shared, files, out, force)


@command(credit, "add", "credit add credit.csv", LEDGER, FILES, RESULT, paths="credit.csv")
def add_limits(
    shared: Shared,
    paths: Annotated[
        list[str], Argument(metavar="FILE...", help="Tables of shipper, currency and limit, or messages.")
    ],
    parties: Parties = None,
    reason: Reason = "",
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Set many limits at once. A blank limit is lifted."""
    from settlement.services.edigas import receiving

    files, known = [File.read(path, shared.style) for path in paths], _parties(shared, parties)
    run = confirmed(shared, lambda access: receiving.add_limits(access, files, known, reason), yes, strict)
    shared.write([{"run": run}], ("run",))
    shared.say(f"Run {run} keeps these limits." if run else "The ledger has these already, so nothing was recorded.")
