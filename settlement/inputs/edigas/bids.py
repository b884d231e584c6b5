"""AUCBID: a sealed bid, or a bid in a round of an ascending clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from itertools import pairwise

from auction.clearing.terms import Auction, auction_of
from auction.errors import Findings
from auction.exact.numbers import ending, plain
from auction.market.gasdays import starts_at
from auction.market.products import MONTHS_IN
from auction.market.units import daily
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.messages import Message
from settlement.inputs.edigas.offers import Offered
from settlement.inputs.edigas.periods import interval
from settlement.inputs.edigas.products import unit_of
from settlement.inputs.edigas.results import refuse_counterparty
from settlement.model import edigas

COLUMNS = ("auction", "shipper", "quantity", "minimum", "unit", "price", "currency", "file")


@dataclass(frozen=True)
class Bid:
    message: Message
    auction: str
    shipper: str
    quantity: Fraction
    minimum: Fraction
    unit: str
    price: Fraction | None  # for one `unit`, with the reserve price in it
    currency: str

    def record(self) -> dict[str, object]:
        return vars(self) | {"file": self.message.file}

    def units_in(self, auction: Auction) -> Fraction:
        """What one of its units is in the auction's."""
        return daily(self.unit, auction.hours) / daily(auction.unit, auction.hours)


def bids_of(messages: Sequence[Message], directory: Directory) -> list[Bid]:
    """Those that are not cancelled, oldest first."""
    bids = []
    for message in messages:
        with directory.findings.gathering():
            if message.root["status.statusCode"].code({edigas.ACTIVE: True, edigas.CANCELLED: False}):
                bids.append(_bid(message, directory))
    return bids


def _bid(message: Message, directory: Directory) -> Bid:
    root = message.root
    refuse_counterparty(root, message.issuer.text)
    unit, minimum = unit_of(root, "quantity"), root.find("min_Quantity.amount")
    price, currency = root.find("bid_Price.amount"), root.find("currency.currencyCode")
    price_unit = unit_of(root, "price") if root.find("price_MeasureUnit.unitOfMeasureCode") else unit
    bid = Bid(
        message=message,
        auction=root["contract_Reference.identification"].text,
        shipper=directory.party(message.issuer),
        quantity=root["bid_Quantity.amount"].number(),
        minimum=minimum.number() if minimum else Fraction(0),
        unit=unit,
        price=ending(price.number() * daily(unit, None) / daily(price_unit, None)) if price else None,
        currency=currency.text if currency else "",
    )
    message.tell_of_unused(directory.findings)
    return bid


def with_bids(offer: Offered, bids: Sequence[Bid], findings: Findings) -> Auction:
    auction = offer.auction
    if not bids:
        return auction
    if auction.product not in MONTHS_IN:
        return auction_of(auction.document() | {"bids": [_sealed(bid, offer) for bid in bids]})
    rounds = [
        {bid.shipper: ending(bid.quantity * bid.units_in(auction)) for bid in each}
        for each in _by_window(bids, auction) or _in_turn(bids, findings)
    ]
    return auction_of(auction.document() | {"rounds": rounds})


def _sealed(bid: Bid, offer: Offered) -> dict[str, object]:
    """Regulation (EU) 2017/459, Article 18(3)(f): a bid's price is no less than the reserve price."""
    root, units = bid.message.root, bid.units_in(offer.auction)
    price, currency = root["bid_Price.amount"], root.find("currency.currencyCode")
    if currency and currency.text != offer.currency:
        raise currency.fault(f"the auction's offer is in {offer.currency}", "Bid in that")
    if (premium := (bid.price or 0) / units - offer.reserve_price) < 0:
        reserve = f"{plain(offer.reserve_price)} {offer.currency}/({offer.auction.unit})"
        raise price.fault(f"it is below the reserve price, {reserve}", "Bid the whole price, and not the premium")
    quantities = {"quantity": ending(bid.quantity * units), "minimum": ending(bid.minimum * units)}
    return {"shipper": bid.shipper, **quantities, "premium": ending(premium)}


def _by_window(bids: Sequence[Bid], auction: Auction) -> list[list[Bid]] | None:
    """Where each bid's validity is its round's own time. Of a shipper's bids in one round, the last counts."""
    rounds: dict[tuple[datetime, datetime], list[Bid]] = {}
    for bid in bids:
        rounds.setdefault(interval(bid.message.root["validityPeriod"]), []).append(bid)
    windows = sorted(rounds)
    apart = all(earlier[1] <= later[0] for earlier, later in pairwise(windows))
    own_times = apart and windows[-1][1] <= starts_at(auction.start)
    one_for_all = len(windows) == 1 and len({bid.shipper for bid in bids}) < len(bids)
    return [rounds[window] for window in windows] if own_times and not one_for_all else None


def _in_turn(bids: Sequence[Bid], findings: Findings) -> list[list[Bid]]:
    """A bid names no round, so a shipper's first is taken for round 1, its second for round 2, and so on."""
    remedy, by_shipper = "Give each bid its round's time as its validityPeriod", dict[str, list[Bid]]()
    for bid in bids:
        if (own := by_shipper.setdefault(bid.shipper, [])) and own[-1].message.created == bid.message.created:
            raise bid.message.root["creationDateTime"].fault(f"{own[-1].message.file} has this time too", remedy)
        own.append(bid)
    rounds = [
        [own[n] for own in by_shipper.values() if n < len(own)] for n in range(max(map(len, by_shipper.values())))
    ]
    for number, (earlier, later) in enumerate(pairwise(rounds), 1):
        last, first = max(earlier, key=lambda bid: bid.message.created), min(later, key=lambda bid: bid.message.created)
        if last.message.created > first.message.created:
            problem = f"it would be of round {number}, and is later than {first.message.file} of round {number + 1}"
            raise last.message.root["creationDateTime"].fault(problem, remedy)
    if silent := [name for name, own in by_shipper.items() if len(own) < len(rounds) and own[-1].quantity]:
        findings.warn(f"{bids[0].auction}: no bid of {', '.join(silent)} is taken for round {len(rounds)}. {remedy}.")
    return rounds
