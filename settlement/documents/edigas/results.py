"""AUCRES: for each bidder its own bids, for each operator all of them, and for the market none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from auction.clearing.reports import RoundReport
from auction.clearing.uniform import winning_bids
from auction.errors import InputError
from auction.pricing.prices import PricedSide
from auction.tables.files import File
from settlement.documents.edigas.markup import Addressee, Coded, Field, code_for, digest, message
from settlement.documents.edigas.sales import PLATFORM, Sold
from settlement.model import edigas

_ROOT = "CapacityAllocationAuction:AuctionResultsDocument"
_BIDDERS, _MARKET, _OPERATORS = "ANA", "ANB", "ANT"


@dataclass(frozen=True)
class _Bid:
    round: str
    shipper: str
    quantity: Fraction
    won: Fraction
    minimum: Fraction | None = None
    premium: Fraction | None = None


def results(sold: Sold, shipper: str | None = None) -> list[File]:
    """With a `shipper`, only its own and the market's."""
    if sold.summary.status == "open":
        raise InputError(f"auction {sold.auction.id} is still open", "Its results follow when it ends")
    header, bids = sold.header("AUCRES", _ROOT, sold.period), list(_bids(sold))
    files = [
        message(header, _MARKET, Addressee("market", sold.party(PLATFORM), edigas.SHIPPER), _body(sold, _MARKET, bids))
    ]
    for name in sorted({bid.shipper for bid in bids if shipper in (None, bid.shipper)}):
        own = _body(sold, _BIDDERS, [bid for bid in bids if bid.shipper == name])
        files.append(message(header, _BIDDERS, Addressee(name, sold.party(name), edigas.SHIPPER), own))
    for side in sold.ours() if shipper is None else ():
        operator = Addressee(side.operator, sold.operator(side), edigas.OPERATOR)
        files.append(message(header, _OPERATORS, operator, _body(sold, _OPERATORS, bids)))
    return files


def _bids(sold: Sold) -> Iterator[_Bid]:
    closed = sold.summary.status == "closed"
    if sealed := sold.auction.bids:
        won = {id(bid): share for bid, share in winning_bids(sold.auction.offered, sealed)} if closed else {}
        for bid in sealed:
            yield _Bid("1", bid.shipper, bid.quantity, won.get(id(bid), Fraction(0)), bid.minimum, bid.premium)
        return
    winning = next((each for each in reversed(sold.rounds) if closed and each.premium == sold.summary.premium), None)
    for each in sold.rounds:
        for shipper, quantity in each.bids.items():
            yield _Bid(each.round, shipper, Fraction(quantity), Fraction(quantity) * (each is winning))


def _counted(sold: Sold, name: str, quantity: str | Fraction | None) -> list[Field]:
    if quantity is None:
        return []
    return [
        (f"{name}_Quantity.amount", sold.quantity(quantity)),
        (f"{name}_Quantity.bundled_Indication.indicatorCode", sold.bundled),
    ]


def _body(sold: Sold, code: str, bids: Sequence[_Bid]) -> list[Field]:
    auction, summary, (point, other) = sold.auction, sold.summary, sold.points()
    won, cancelled = sum((bid.won for bid in bids), Fraction(0)), summary.status == "cancelled"
    entry, exit_, own = sold.side_at("entry"), sold.side_at("exit"), Coded(point.code, edigas.OWN_CODE)
    return [
        ("contract_Reference.identification", edigas.reference(auction.id)),
        ("contract_Reference.referenceCode", "ZSD"),
        ("status.statusCode", edigas.CANCELLED if cancelled else edigas.ALLOCATED if won else edigas.NOT_AWARDED),
        ("product_PeriodSpan.periodSpanCode", code_for(auction.product, edigas.PRODUCTS)),
        ("productTimeInterval_.timeInterval", sold.period),
        ("connectionPoint.identification", point),
        ("connectionPoint.bookablePointIdentification", other or (own if code == _OPERATORS else None)),
        ("quantity_MeasureUnit.unitOfMeasureCode", sold.unit_code),
        ("price_MeasureUnit.unitOfMeasureCode", sold.unit_code),
        ("currency.currencyCode", summary.currency),
        *_counted(sold, "totalCapacityOffered", auction.offered),
        *_counted(sold, "totalAllocated", won or None),
        ("largeStep_Price.amount", sold.step("large_step")),
        ("smallStep_Price.amount", sold.step("small_step")),
        ("clearing_Price.amount", sold.with_reserve(summary.premium)),
        ("auctionHeld_Period.timeInterval", sold.held),
        ("soContract_Reference.identification", edigas.reference(auction.id) if code == _OPERATORS else None),
        ("ToSo_MarketParticipant", _side(sold, entry) if entry else None),
        ("FromSo_MarketParticipant", _side(sold, exit_) if exit_ else None),
        *(("BiddingRound_Sequence", _round(sold, code, each, bids)) for each in sold.rounds if not cancelled),
    ]


def _side(sold: Sold, side: PricedSide) -> list[Field]:
    """In its own currency."""
    rate = Fraction(side.exchange_rate)
    return [
        ("identification", sold.operator(side)),
        ("availability.availabilityCode", code_for(sold.auction.firmness, edigas.FIRMNESS_IN_RESULTS)),
        ("price_MeasureUnit.unitOfMeasureCode", sold.unit_code),
        ("currency.currencyCode", side.currency),
        ("currency.exchangeRate", 1 / rate if rate != 1 else None),  # the guide's rate converts an amount to euro
        ("premium_Price.amount", sold.price(Fraction(sold.summary.premium) * Fraction(side.share) * rate)),
        ("reserve_Price.amount", sold.price(side.reserve_price)),
    ]


def _round(sold: Sold, code: str, played: RoundReport, bids: Sequence[_Bid]) -> list[Field]:
    shown = [bid for bid in bids if bid.round == played.round and code != _MARKET]
    numbers = {bid.shipper: count() for bid in shown}
    return [
        ("position", played.round),
        ("biddingRound_Price.amount", sold.with_reserve(played.premium) if sold.by_clock else None),
        *_counted(sold, "totalCapacityBid", played.demand if code == _OPERATORS else None),
        *(("Bid_Document", _bid(sold, bid, next(numbers[bid.shipper]))) for bid in shown),
    ]


def _bid(sold: Sold, bid: _Bid, number: int) -> list[Field]:
    """A ledger keeps a bid's figures and not its message, so the bid gets an id of ours."""
    return [
        ("identification", f"AUCBID-{digest(sold.auction.id, bid.round, bid.shipper, number)[:24]}"),
        ("version", 1),
        ("bid_MarketParticipant.identification", sold.party(bid.shipper)),
        ("bidder_Reference.identification", edigas.reference(bid.shipper)),
        *_counted(sold, "bid", bid.quantity),
        *_counted(sold, "min", bid.minimum or None),
        *_counted(sold, "allocated", bid.won or None),
        (
            "auctionBooking_Reference.identification",
            edigas.booking_reference(sold.auction.id, bid.shipper) if bid.won else None,
        ),
        ("bid_Price.amount", None if bid.premium is None else sold.with_reserve(bid.premium)),
        ("status.statusCode", edigas.ALLOCATED if bid.won else edigas.NOT_AWARDED),
    ]
