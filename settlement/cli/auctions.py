"""gascap auction run and show."""

from typing import Annotated, Any

from typer import Argument, Option

from auction.cli.shared import Shared, command, new_app
from auction.exact.numbers import counted
from auction.market.names import own_name
from auction.tables.writer import aligned, write_json
from settlement.cli.ledger import opened

app = new_app("Clear auctions, and read past ones.")

_EXPOSURE = (
    "shipper",
    "operator",
    "quantity",
    "final_rate",
    "capacity",
    "premium",
    "neutrality",
    "total",
    "currency",
)


@command(app, "run")
def run(
    shared: Shared,
    file: Annotated[str, Argument(help="The auction, with its rounds or bids so far.")],
    dry_run: Annotated[bool, Option("--dry-run", help="Clear it, and touch no database.")] = False,
) -> None:
    """Clear an auction, with a settlement run after each round. Run it again with more rounds to go on."""
    from auction.clearing.sale import Sale
    from auction.clearing.terms import auction_of

    auction = auction_of(file)
    if dry_run:
        _print(shared, Sale(auction, shared.rulebook).report(), detailed=False)
        shared.say("Dry run: nothing was recorded.")
        return

    from settlement.ledger.store import local_user
    from settlement.services import auctions

    with opened(shared, writing=True) as book:
        runs, state = auctions.advance(book, auction, shared.given, local_user()), auctions.state(book, auction.id)
    _print(shared, state, detailed=False)
    shared.say(
        f"Recorded {counted(len(runs), 'run')}, and posted {counted(int(state['posted']), 'entry', 'entries')}."
        if runs
        else "Nothing is new, so nothing was recorded."
    )


@command(app, "show")
def show(shared: Shared, auction: Annotated[str, Argument(metavar="ID")]) -> None:
    """Print a recorded auction, bid by bid."""
    from settlement.services import auctions

    with opened(shared) as book:
        _print(shared, auctions.state(book, own_name(auction)), detailed=True)


def _print(shared: Shared, state: dict[str, Any], *, detailed: bool) -> None:
    bids = [
        {"round": each["round"], "step": each["step"], "round_premium": each["premium"], "demand": each["demand"]}
        | owed
        for each in state["rounds"]
        for owed in each["exposures"] or [{}]
    ]
    if shared.format == "json":
        write_json(state, shared.out)
    elif shared.format == "csv":
        won = [{"step": "allocation", "round_premium": state["premium"]} | owed for owed in state["exposures"]]
        rows = ({"status": state["status"]} | row for row in bids + won)
        shared.write(rows, ("status", "round", "step", "round_premium", "demand", *_EXPOSURE, "indicative"))
    else:
        shared.show(_heading(state), _rounds(state), *_exposures(state, bids, detailed), _pending(state))


def _heading(state: dict[str, Any]) -> str:
    sides = " with ".join(" ".join(filter(None, (s["operator"], s["point"], s["direction"]))) for s in state["sides"])
    steps = f", steps {state['large_step']} and {state['small_step']}" if state["large_step"] else ""
    result = {"open": "Open: the next round is at a premium of {}.", "closed": "Closed at a premium of {}."}
    return (
        f"Auction {state['id']}, held {state['held']}: {state['product']} from {state['start']} at {sides}\n"
        f"Offered {state['offered']} {state['unit']} at {state['reserve_price']} {state['price_unit']}"
        f"{' (indicative)' * state['indicative']}{steps}\n"
    ) + result.get(state["status"], "Timed out: nothing is allocated.").format(state["premium"])


def _rounds(state: dict[str, Any]) -> str:
    rows = [each | {f"bid of {shipper}": bid for shipper, bid in each["bids"].items()} for each in state["rounds"]]
    bidders = [f"bid of {shipper}" for each in state["rounds"][:1] for shipper in each["bids"]]
    return aligned(rows, ("round", "step", "premium", "demand", *bidders, "run")) if rows else ""


def _exposures(state: dict[str, Any], bids: list[dict[str, Any]], detailed: bool) -> list[str]:
    def table(rows: list[dict[str, Any]], *first: str) -> str:
        return aligned(
            (row | {"note": "indicative" * row.get("indicative", False)} for row in rows),
            (*first, *_EXPOSURE, "note"),
        )

    if not detailed:
        bids = [row for row in bids if state["status"] == "open" and row["round"] == bids[-1]["round"]]
    return [
        f"What each bidder would owe\n{table(bids, 'round')}" if bids else "",
        f"Allocation\n{table(state['exposures'])}" if state["exposures"] else "",
    ]


def _pending(state: dict[str, Any]) -> str:
    by_party: dict[str, list[dict[str, str]]] = {}
    for each in state.get("pending", []):
        by_party.setdefault(f"{each['shipper']} at {each['operator']}", []).append(each)
    return "\n".join(
        f"Pending for {party}: {counted(len(own), 'month')}, "
        f"{own[0]['month']} to {own[-1]['month']} ({own[0]['reason']})"
        for party, own in by_party.items()
    )
