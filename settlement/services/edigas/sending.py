"""An auction's offer and its results as messages, from the ledger or from its file."""

from datetime import datetime

from auction.clearing.sale import Sale
from auction.clearing.terms import Auction
from auction.market.names import own_name
from auction.pricing.rulebook import Layer
from auction.tables.files import File
from settlement.documents.edigas import offers, results
from settlement.documents.edigas.sales import Sold
from settlement.documents.parties import Parties, read_parties
from settlement.services import live_rules
from settlement.services.access import LedgerAccess
from settlement.services.auction_states import as_played, runs_of, state_of
from settlement.services.invoicing.parties import list_parties
from settlement.services.record_kinds import CANCELLATION


def offer_messages(access: LedgerAccess, auction: Auction | str, parties: File | None, given: Layer) -> list[File]:
    return offers.offers(_sold(access, auction, parties, given, at=0))


def result_messages(
    access: LedgerAccess, auction: Auction | str, parties: File | None, given: Layer, shipper: str | None = None
) -> list[File]:
    """With a `shipper`, only its own and the market's."""
    sold = _sold(access, auction, parties, given, at=-1)
    if sold.auction.incremental or any(side.category for side in sold.auction.sides):
        access.findings.warn("A result cannot say that capacity is incremental or of a category. Tell its reader so.")
    return results.results(sold, shipper)


def _sold(access: LedgerAccess, auction: Auction | str, parties: File | None, given: Layer, at: int) -> Sold:
    """A recorded auction's messages carry the time of its run `at` that position, so they never change."""
    rulebook, known = live_rules.rulebook_of(access, given), _parties(access, parties)
    if isinstance(auction, Auction):
        sale = Sale(auction.model_copy(update={} if at else {"rounds": [], "bids": None, "curves": {}}), rulebook)
        report, moment = sale.report(), datetime.now().astimezone()
        return Sold(sale.auction, report, report.rounds, known, rulebook.tariffs, moment)
    with access.reading() as store:
        runs = runs_of(store, own_name(auction))
        state, cancelled = state_of(store, runs), store.latest(CANCELLATION, runs[0].subject)
        moment = datetime.fromisoformat((store.run(cancelled.run) if cancelled else runs[at]).recorded_at)
    return Sold(as_played(runs), state, state.rounds, known, rulebook.tariffs, moment)


def _parties(access: LedgerAccess, file: File | None) -> Parties:
    given = read_parties(file, access.findings) if file else []
    return Parties([*(row for row in list_parties(access) if row.party not in {each.party for each in given}), *given])
