"""AUCRES: what another platform allocated, as bookings."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from auction.clearing.wins import joined_id
from auction.errors import Unpriceable
from auction.exact.numbers import ending
from auction.market.gasdays import CENTRAL_EUROPE
from auction.pricing.bundles import BUNDLE_CURRENCY
from auction.pricing.exchange import rate_for
from auction.pricing.quotes import Request
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.messages import Message
from settlement.inputs.edigas.periods import interval
from settlement.inputs.edigas.products import Place, Product, no_side, per, place_of, product_of, unit_of
from settlement.inputs.edigas.rows import Row
from settlement.model import edigas

_SIDES = {"FromSo_MarketParticipant": "exit", "ToSo_MarketParticipant": "entry"}
_STATUSES = dict.fromkeys((edigas.CANCELLED, edigas.NOT_AWARDED, edigas.REJECTED), False) | {edigas.ALLOCATED: True}


def rows_of(messages: Sequence[Message], directory: Directory) -> Iterator[Row]:
    """A win that its shipper's and its operator's messages both report is one booking. The later one counts."""
    found: dict[object, Row] = {}
    for message in messages:
        with directory.findings.gathering():
            auction = message.root["contract_Reference.identification"].text
            message.root["contract_Reference.referenceCode"].code({"ZSD": "an auction, and no reverse auction"})
            if message.code == "ANB":
                directory.findings.warn(f"{message.file} is the market's summary of {auction}, and names no winner.")
            elif not message.root["status.statusCode"].code(_STATUSES):
                directory.findings.note(f"{message.file}: {auction} was cancelled, or awarded nothing.")
                if message.root["status.statusCode"].text == edigas.CANCELLED:
                    found = {name: row for name, row in found.items() if row.cells["auction"] != auction}
            else:
                found |= {row.cells["booking"]: row for row in _bookings(message, auction, directory)}
                message.tell_of_unused(directory.findings)
    return (Row(row.table, row.element, {**row.cells, "auction": None}) for row in found.values())


def _bookings(message: Message, auction: str, directory: Directory) -> Iterator[Row]:
    root = message.root
    product = product_of(root["product_PeriodSpan.periodSpanCode"], root["productTimeInterval_.timeInterval"])
    held, wins = interval(root["auctionHeld_Period.timeInterval"])[0].astimezone(CENTRAL_EUROPE).date(), _wins(root)
    for name in ("largeStep_Price.amount", "smallStep_Price.amount"):
        root.find(name)
    for side, place in _places(message, directory):
        firmness = side["availability.availabilityCode"].code(edigas.FIRMNESS_IN_RESULTS)
        terms = (
            place.cells() | vars(product) | {"unit": unit_of(root, "quantity"), "firmness": firmness, "booked": held}
        )
        terms |= _premium(root, side, place, product, held, directory) | {"auction": auction}
        for bid, quantity in wins:
            shipper, given = directory.party(bid["bid_MarketParticipant.identification"]), _reference(bid)
            ours = given in ("", edigas.booking_reference(auction, shipper))
            booking = joined_id(*((auction, shipper) if ours else (given,)), place.operator.name)
            contract = joined_id(shipper, *place.cells().values(), product.product, str(held))
            own = {"booking": booking, "shipper": shipper, "capacity": quantity, "contract": contract}
            yield Row("bookings", bid, terms | own)


def _reference(bid: Element) -> str:
    return found.text if (found := bid.find("auctionBooking_Reference.identification")) else ""


def _wins(root: Element) -> list[tuple[Element, Fraction]]:
    """Of the last round that allocated anything. A bidder's bids under one reference are one win."""
    wins: dict[tuple[str, str], tuple[Element, Fraction]] = {}
    for bidding in sorted(root.all("BiddingRound_Sequence"), key=lambda each: each["position"].number()):
        bidding.find("biddingRound_Price.amount")
        won: dict[tuple[str, str], tuple[Element, Fraction]] = {}
        for bid in bidding.all("Bid_Document"):
            key, amount = (
                (bid["bid_MarketParticipant.identification"].text, _reference(bid)),
                bid.find("allocated_Quantity.amount"),
            )
            bid.find("bid_Price.amount")
            if bid["status.statusCode"].code(_STATUSES) and amount and amount.number():
                refuse_counterparty(bid, key[0])
                first, earlier = won.get(key, (bid, Fraction(0)))
                won[key] = first, earlier + amount.number()
        wins = won or wins
    return list(wins.values())


def refuse_counterparty(bid: Element, bidder: str) -> None:
    if (other := bid.find("counter_MarketParticipant.identification")) and other.text != bidder:
        raise other.fault("gascap books both sides of a bundle to its bidder", "Give that side as a booking of its own")


def _places(message: Message, directory: Directory) -> list[tuple[Element, Place]]:
    """An operator's message books its own side, and a shipper's every side that gascap has a tariff for."""
    root = message.root
    points = [root["connectionPoint.identification"], *root.all("connectionPoint.bookablePointIdentification")]
    sides = {side: direction for name, direction in _SIDES.items() if (side := root.find(name))}
    own = directory.operator_if_any(message.recipient) if message.code == "ANT" else None
    found = [(side, place_of(side["identification"], way, points, directory)) for side, way in sides.items()]
    places = [(side, place) for side, place in found if place]
    if not (places := [(side, place) for side, place in places if place.operator is own] or places):
        raise no_side([side["identification"] for side in sides], points[0], directory)
    for side in sides:
        for name in ("availability.availabilityCode", "premium_Price.amount", "reserve_Price.amount"):
            side.find(name)
    return places


def _premium(
    root: Element, side: Element, place: Place, product: Product, held: date, directory: Directory
) -> dict[str, object]:
    if stated := side.find("premium_Price.amount"):
        premium, unit, currency = stated.number(), unit_of(side, "price"), side["currency.currencyCode"].text
    else:
        premium, unit, currency = _over_the_reserve(root), unit_of(root, "price"), root["currency.currencyCode"].text
    if product.hours:  # as gascap's own close books it
        premium, unit = per(premium, unit, "kWh/h"), "kWh/h"
    if premium and currency == BUNDLE_CURRENCY != (own := place.operator.on(product.start).currency):
        asked = Request("", "", "", product.product, product.start, product.hours, held)
        try:
            premium, currency = (
                premium * rate_for(own, asked, product.start, held, directory.rulebook.indices)[0].value,
                own,
            )
        except Unpriceable as error:
            directory.findings.warn(f"{side.place}: the premium stays in EUR, as {error.faults[0].problem}.")
    return {"premium": ending(premium), "premium_unit": f"{currency}/({unit})"} if premium else {}


def _over_the_reserve(root: Element) -> Fraction:
    """A side's equal share of the clearing price, less the first round's price or the sides' reserve prices."""
    sides = [side for name in _SIDES if (side := root.find(name))]
    clearing, unit, currency = root["clearing_Price.amount"], unit_of(root, "price"), root["currency.currencyCode"].text
    opening = [
        each.find("biddingRound_Price.amount")
        for each in root.all("BiddingRound_Sequence")
        if each["position"].number() == 1
    ]
    if all(side.find("reserve_Price.amount") and side["currency.currencyCode"].text == currency for side in sides):
        reserve = sum(per(side["reserve_Price.amount"].number(), unit_of(side, "price"), unit) for side in sides)
    elif opening and opening[0]:
        reserve = opening[0].number()
    else:
        raise clearing.fault("the premium in it cannot be told", "Ask for each side's premium_Price.amount")
    if clearing.number() < reserve:
        raise clearing.fault("it is below the reserve price", "Ask for each side's premium_Price.amount")
    return (clearing.number() - reserve) / len(sides)
