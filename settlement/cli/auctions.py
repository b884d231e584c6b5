"""gascap auction run and show."""

from typing import Annotated

from typer import Argument, Option

from auction.cli.help import FILES, LEDGER, RESULT, RULES
from auction.cli.shared import Shared, command, new_app
from auction.exact.numbers import counted
from settlement.cli.access import Only, Preview, Reason, Strict, Yes, confirmed, for_reading

app = new_app("Clear auctions, and read past ones.")

AuctionId = Annotated[str, Argument(metavar="ID", help="The auction's id.")]


@command(app, "run", "auction run april/auction.json", LEDGER, RULES, FILES, RESULT, file="auction.json")
def run(
    shared: Shared,
    file: Annotated[str, Argument(help="The auction, with its rounds or bids so far.")],
    dry_run: Annotated[bool, Option("--dry-run", help="Clear it, and touch no database.")] = False,
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Clear an auction, with a settlement run after each round. Run it again with more rounds to go on."""
    from auction.clearing.sale import Sale
    from auction.clearing.terms import auction_of
    from settlement.cli.auction_printing import print_auction

    auction = auction_of(file, shared.dates)
    if dry_run:
        print_auction(shared, Sale(auction, shared.rulebook_without_ledger).report())
        shared.say("Dry run: nothing was recorded.")
        return

    from settlement.model.statement import in_words
    from settlement.services.auctions import run_auction

    done = confirmed(shared, lambda access: run_auction(access, auction, shared.given), yes, strict)
    print_auction(shared, done.state, done.state.pending)
    if not done.new_runs:
        shared.say("Nothing is new, so nothing was recorded.")
        return
    posted = counted(int(done.state.posted or 0), "entry", "entries")
    moved = f" The total moves by {in_words(done.state.moved)}." if done.state.moved else ""
    shared.say(f"Recorded {counted(done.new_runs, 'run')}, and posted {posted}.{moved}")


@command(app, "list", "auction list --status open", LEDGER, RESULT, status="open")
def listing(
    shared: Shared,
    status: Annotated[str | None, Option(help="Only open, closed, timed_out or cancelled ones.")] = None,
    month: Annotated[str | None, Option(help="Only those whose product starts in this month or range.")] = None,
    operator: Only = None,
    point: Only = None,
) -> None:
    """List the recorded auctions."""
    from settlement.cli.auction_printing import sides_of
    from settlement.services.auction_states import AuctionSelection, list_auctions

    with for_reading(shared) as access:
        found = list_auctions(access, AuctionSelection(status=status, month=month, operator=operator, point=point))
    columns = ("id", "status", "held", "product", "start", "where", "offered", "unit", "premium", "first_run")
    shared.write((vars(each) | {"where": sides_of(each)} for each in found), columns)


@command(app, "cancel", "auction cancel waidhaus-2019-04 --reason typo", LEDGER, RESULT)
def cancel(
    shared: Shared,
    auction: AuctionId,
    reason: Reason,
    preview: Preview = False,
    yes: Yes = False,
    strict: Strict = False,
) -> None:
    """Reverse an auction's bookings and free their credit. An open auction takes no more bids."""
    from settlement.cli.printing import print_reversal
    from settlement.services.cancelling import cancel_auction

    done = confirmed(
        shared,
        lambda access: cancel_auction(access, auction, reason, preview=preview),
        yes or (preview and not strict),
        strict,
    )
    if done.run or preview:
        print_reversal(shared, done, f"auction {auction} is cancelled")
    else:
        shared.say(f"Auction {auction} was already cancelled, so nothing was recorded.")


@command(app, "show", "auction show waidhaus-2019-04", LEDGER, RESULT)
def show(shared: Shared, auction: AuctionId) -> None:
    """Print a recorded auction, bid by bid."""
    from settlement.cli.auction_printing import print_auction
    from settlement.services.auction_states import read_auction

    with for_reading(shared) as access:
        state = read_auction(access, auction)
    print_auction(shared, state, state.pending, detailed=True)
