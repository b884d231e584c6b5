"""Recording offers, bids and credit limits from their messages, all or none."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from auction.errors import InputError
from auction.pricing.rulebook import Layer
from auction.tables.files import File
from settlement.inputs.credit import read_limits
from settlement.inputs.edigas.messages import is_message as is_message
from settlement.inputs.edigas.offers import Offered
from settlement.inputs.edigas.reading import Messages
from settlement.ledger.store import Store
from settlement.model import edigas
from settlement.model.credit import Limit
from settlement.model.lines import Changes
from settlement.services import credit, live_rules
from settlement.services.access import LedgerAccess
from settlement.services.auction_states import KINDS, AuctionState, as_played, runs_of, state_of
from settlement.services.auctions import advanced
from settlement.services.edigas.importing import directory_of, tell_of_cancelled
from settlement.services.seals import seal_of


@dataclass(frozen=True)
class Received:
    auctions: list[AuctionState]
    limits: list[Limit]
    new_runs: int
    seal: str


def receive(
    access: LedgerAccess, files: Sequence[File], parties: File | None, given: Layer, *, preview: bool = False
) -> Received:
    """An auction's bids are all of them so far, as in its file. Its offer may have come earlier."""
    directory = directory_of(access, parties, live_rules.rulebook_of(access, given))
    messages = Messages(files, directory)
    for name in messages.files(for_settlement=True):
        access.findings.errors.append(InputError("is input to a settlement", "Settle its month with it", file=name))
    access.findings.raise_any()
    with access.writing() as store, store.rehearsing() if preview else nullcontext():
        bidding, first = messages.bidding(partial(_recorded, store)), store.next_run()
        for bid in bidding.stray:
            named = bid.message.root["contract_Reference.identification"]
            access.findings.errors.append(named.fault("no such auction is offered or recorded", "Give its offer too"))
        access.findings.raise_any()
        tell_of_cancelled(bidding.cancelled, access.findings)
        credit.keep_limits(access, store, bidding.limits)
        done = [advanced(access, store, auction, given) for auction in bidding.auctions]
        runs = store.next_run() - first
        seal = seal_of(Changes.empty(), [], runs, bidding.limits, *(each.seal() for each in done))
        access.require_as_previewed(lambda: seal)
        return Received([each.state for each in done], bidding.limits, runs, seal)


def add_limits(access: LedgerAccess, files: Sequence[File], parties: File | None, reason: str = "") -> int | None:
    """From tables or from messages. The answer is the run, or None if nothing changes."""
    limits = [each for file in files if not is_message(file) for each in read_limits(file, access.findings)]
    messages = Messages(
        filter(is_message, files), directory_of(access, parties, live_rules.rulebook_of(access, Layer()))
    )
    bidding = messages.bidding()
    access.findings.raise_any()
    if bidding.auctions or bidding.stray or messages.files(for_settlement=True) or not (limits or bidding.limits):
        raise InputError("these files are not credit limits alone", "Give a table of them, or CRELIM messages")
    with access.writing() as store:
        return credit.keep_limits(access, store, [*limits, *bidding.limits], reason)


def _recorded(store: Store, name: str) -> Offered | None:
    if not (found := next((each for each in store.subjects(KINDS) if edigas.reference(each) == name), None)):
        return None
    runs = runs_of(store, found)
    terms, state = as_played(runs).model_copy(update={"rounds": None, "bids": None}), state_of(store, runs)
    return Offered(terms, Fraction(state.reserve_price), state.currency)
