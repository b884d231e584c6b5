"""An auction on the terminal, and in CSV and JSON."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from auction.clearing.reports import AuctionBrief, Report
from auction.cli.shared import Shared
from auction.exact.numbers import counted
from auction.tables.writer import Record, aligned, write_json

if TYPE_CHECKING:
    from settlement.services.auction_states import AuctionState, Pending

_EXPOSURE = ("shipper", "operator", "quantity", "final_rate", "capacity", "premium", "neutrality", "total", "currency")
_RESULTS = {
    "open": "Open: the next round is at a premium of {}.",
    "closed": "Closed at a premium of {}.",
    "timed_out": "Timed out: nothing is allocated.",
    "cancelled": "Cancelled: nothing is allocated.",
}


def print_auction(
    shared: Shared, state: "Report | AuctionState", pending: Sequence["Pending"] = (), *, detailed: bool = False
) -> None:
    bids = [
        {"round": each.round, "step": each.step, "round_premium": each.premium, "demand": each.demand} | owed
        for each in state.rounds
        for owed in list(map(vars, each.exposures)) or [{}]
    ]
    won = [{"step": "allocation", "round_premium": state.premium} | vars(owed) for owed in state.exposures]
    if shared.format == "json":
        write_json(state, shared.stream)
    elif shared.format == "csv":
        rows = ({"status": state.status} | row for row in bids + won)
        shared.write(rows, ("status", "round", "step", "round_premium", "demand", *_EXPOSURE, "indicative"))
    else:
        if not detailed:
            bids = [row for row in bids if state.status == "open" and row["round"] == bids[-1]["round"]]
        owing = _exposures("What each bidder would owe", bids, "round"), _exposures("Allocation", won)
        shared.show(_heading(state), _rounds(state), *owing, _pending(pending), _standing(state))


def _standing(state: "Report | AuctionState") -> str:
    return "" if isinstance(state, Report) else state.why_ended


def sides_of(auction: AuctionBrief) -> str:
    return " with ".join(" ".join(filter(None, (side.operator, side.point, side.direction))) for side in auction.sides)


def _heading(state: "Report | AuctionState") -> str:
    price = f"{state.reserve_price} {state.price_unit}" + (" (indicative)" if state.indicative else "")
    steps = f", steps {state.large_step} and {state.small_step}" if state.large_step else ""
    return (
        f"Auction {state.id}, held {state.held}: {state.product} from {state.start} at {sides_of(state)}\n"
        f"Offered {state.offered} {state.unit} at {price}{steps}\n{_RESULTS[state.status].format(state.premium)}"
    )


def _rounds(state: "Report | AuctionState") -> str:
    rows = [vars(each) | {f"bid of {shipper}": bid for shipper, bid in each.bids.items()} for each in state.rounds]
    bidders = [f"bid of {shipper}" for each in state.rounds[:1] for shipper in each.bids]
    return (
        aligned(rows, ("round", "step", "premium", "demand", *bidders, "run", "recorded_at", "asked_by"))
        if rows
        else ""
    )


def _exposures(title: str, rows: Sequence[Record], *first: str) -> str:
    noted = ({**row, "note": "indicative" if row.get("indicative") else ""} for row in rows)
    return f"{title}\n{aligned(noted, (*first, *_EXPOSURE, 'note'))}" if rows else ""


def _pending(pending: Sequence["Pending"]) -> str:
    by_party: dict[str, list[Pending]] = {}
    for each in pending:
        by_party.setdefault(f"{each.shipper} at {each.operator}", []).append(each)
    return "\n".join(
        f"Pending for {party}: {counted(len(own), 'month')}, {own[0].month} to {own[-1].month} ({own[0].reason})"
        for party, own in by_party.items()
    )
