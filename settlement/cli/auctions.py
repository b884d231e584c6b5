"""gascap auction run and show."""

from typing import Annotated

from typer import Argument, Option

from auction.cli.shared import Shared, command, new_app
from auction.exact.numbers import counted
from settlement.cli.access import for_reading, opened

app = new_app("Clear auctions, and read past ones.")


@command(app, "run")
def run(
    shared: Shared,
    file: Annotated[str, Argument(help="The auction, with its rounds or bids so far.")],
    dry_run: Annotated[bool, Option("--dry-run", help="Clear it, and touch no database.")] = False,
) -> None:
    """Clear an auction, with a settlement run after each round. Run it again with more rounds to go on."""
    from auction.clearing.sale import Sale
    from auction.clearing.terms import auction_of
    from settlement.cli.auction_printing import print_auction

    auction = auction_of(file)
    if dry_run:
        print_auction(shared, Sale(auction, shared.rulebook).report())
        shared.say("Dry run: nothing was recorded.")
        return

    from settlement.services.auctions import run_auction

    with opened(shared) as access:
        done = run_auction(access, auction, shared.given)
    print_auction(shared, done.state, done.state.pending)
    recorded, posted = counted(done.new_runs, "run"), counted(int(done.state.posted or 0), "entry", "entries")
    shared.say(
        f"Recorded {recorded}, and posted {posted}." if done.new_runs else "Nothing is new, so nothing was recorded."
    )


@command(app, "show")
def show(shared: Shared, auction: Annotated[str, Argument(metavar="ID")]) -> None:
    """Print a recorded auction, bid by bid."""
    from settlement.cli.auction_printing import print_auction
    from settlement.services.auction_states import read_auction

    with for_reading(shared) as access:
        state = read_auction(access, auction)
    print_auction(shared, state, state.pending, detailed=True)
