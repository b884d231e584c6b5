"""OFFCAP: an auction's terms."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction.clearing import calendar
from auction.clearing.terms import Auction, auction_of
from auction.errors import InputError, Unpriceable
from auction.exact.numbers import ending, plain, rounded
from auction.market.gasdays import CENTRAL_EUROPE, DAY, day_count
from auction.market.products import MONTHS_IN, last_day
from auction.pricing.bundles import BUNDLE_CURRENCY, Bundle, price_sides
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.messages import Message
from settlement.inputs.edigas.periods import interval
from settlement.inputs.edigas.products import Product, no_side, per, place_of, product_of, unit_of
from settlement.model import edigas

_SIDES = {"fromSo_MarketParticipant.identification": "exit", "toSo_MarketParticipant.identification": "entry"}
_YEARS_OFFERED = 20


@dataclass(frozen=True)
class Offered:
    auction: Auction
    reserve_price: Fraction  # as the bidders were told, for one of its units
    currency: str


def offers_of(messages: Sequence[Message], directory: Directory) -> dict[str, Offered | None]:
    """By id, and None for one that is cancelled. A platform's validated offer takes the place of its operators'."""
    found, validated = dict[str, Offered | None](), set[str]()
    for message in sorted(messages, key=lambda each: each.code):
        with directory.findings.gathering():
            active = message.root["status.statusCode"].code({edigas.ACTIVE: True, edigas.CANCELLED: False})
            for offer in message.root.all("ProductIdentification_Reference"):
                name, theirs = offer["identification"].text, offer.find("soContract_Reference.identification")
                validated |= {theirs.text} - {name} if theirs and message.code == "AMW" else set()
                found[name] = _offered(message, offer, directory) if active else None
            if active:
                message.tell_of_unused(directory.findings)
    return {name: offer for name, offer in found.items() if name not in validated}


def _offered(message: Message, offer: Element, directory: Directory) -> Offered:
    point = offer["ConnectionPoint"]
    product, unit = (
        product_of(point["product_PeriodSpan.periodSpanCode"], point["period.timeInterval"]),
        unit_of(point, "quantity"),
    )
    if product.end != last_day(product.product, product.start, None):
        raise point["period.timeInterval"].fault(f"an auction sells one {product.product}", "Offer each on its own")
    firmness = point["availability.availabilityCode"].code(edigas.FIRMNESS)
    remark = found.content if (found := offer.find("complementaryText.text")) else ""
    terms: dict[str, object] = {
        "id": offer["identification"].text,
        "held": _held(message, product, firmness == "interruptible", directory),
        **{name: getattr(product, name) for name in ("product", "start", "hours")},
        "firmness": firmness,
        "incremental": edigas.INCREMENTAL in remark,
        "sides": list(_sides(message, offer, remark, directory)),
        "offered": point["period.quantity.amount"].number(),
        "unit": unit,
    }
    try:
        auction = auction_of(terms)
    except InputError as error:
        raise offer.placed(error) from None
    prices = {
        name: ending(per(given.number(), unit_of(point, "price"), unit))
        for name, element in edigas.OFFERED_PRICES.items()
        if (given := point[element] if name == "reserve_price" else point.find(element))
    }
    return _priced(auction, prices, point, directory)


def _held(message: Message, product: Product, interruptible: bool, directory: Directory) -> date:
    """No element names the day. It is the first of the message's validity, unless that is just the products' own."""
    opens, offers = interval(message.root["validityPeriod"])[0], message.root.all("ProductIdentification_Reference")
    if opens not in [interval(each["ConnectionPoint"]["period.timeInterval"])[0] for each in offers]:
        return opens.astimezone(CENTRAL_EUROPE).date()
    created = min(message.created.astimezone(CENTRAL_EUROPE).date(), product.start)
    days = (created + DAY * n for n in range(min(day_count(created, product.start + DAY), 400)))
    wanted = product.product, product.start, product.hours
    slots = (slot for day in days for slot in calendar.slots(day, _YEARS_OFFERED, interruptible, {}))
    held = next((slot.opens.date() for slot in slots if (slot.product, slot.start, slot.hours) == wanted), created)
    directory.findings.note(
        f"{message.file} names no auction day, so its {product.product} is taken as held on {held}."
    )
    return held


def _sides(message: Message, offer: Element, remark: str, directory: Directory) -> Iterator[dict[str, object]]:
    point = offer["ConnectionPoint"]
    codes = {code: direction for name, direction in _SIDES.items() if (code := point.find(name))}
    own = directory.operator_if_any(message.issuer if message.code == "AMV" else message.recipient)
    if not point["period.quantity.bundled_Indication.indicatorCode"].code({edigas.YES: True, edigas.NO: False}):
        codes = {code: way for code, way in codes.items() if directory.operator_if_any(code) is own} or codes
    points = [point["identification"], *point.all("bookablePointIdentification")]
    places = {code: place_of(code, direction, points, directory) for code, direction in codes.items()}
    if not any(places.values()):
        raise no_side(list(codes), points[0], directory)
    share = offer.find("soShare_Rate.value") if len(places) > 1 else None
    holder = next((code for code in codes if directory.operator_if_any(code) is own), None)
    if share and not holder:
        raise share.fault("it does not say whose share this is", "Send the offer from or to one of its operators")
    for code, place in places.items():
        theirs = directory.parties.get(code.text.upper()) or str(directory.operator_if_any(code))
        side = place.cells() if place else {"operator": theirs, "reserve_price": 0}
        if place and (category := re.search(rf"{edigas.CATEGORY.format(place.direction)}(\w+)", remark)):
            side["category"] = category[1]
        if share and share.number() != 50:
            side["share"] = share.number() / 100 if code is holder else 1 - share.number() / 100
        yield side


def _priced(auction: Auction, stated: dict[str, Fraction], point: Element, directory: Directory) -> Offered:
    """The message's steps hold. Its reserve price is only compared, because a decision sets that."""
    ours, currency = [side for side in auction.sides if side.reserve_price is None], point["currency.currencyCode"]
    own = directory.rulebook.tariffs.operator(ours[0].operator).on(auction.start).currency
    if currency.text != (wanted := BUNDLE_CURRENCY if len(auction.sides) > 1 else own):
        problem = f"gascap holds this auction in {wanted}"
        if len(stated) > 1:
            raise currency.fault(problem, f"Ask for its steps in {wanted}")
        directory.findings.warn(f"{currency.place}: {problem}, and not in {currency.text}.")
        return Offered(auction, stated["reserve_price"], currency.text)
    bundle = _bundle(auction, point, directory)
    found = {name: bundle.summed(name) if bundle else None for name in stated}
    differing = [name for name, price in stated.items() if not _agree(price, found[name])]
    changes: dict[str, object] = {name: stated[name] for name in differing if name != "reserve_price"}
    if len(ours) < len(auction.sides):
        rest = max(Fraction(0), stated["reserve_price"] - (found["reserve_price"] or 0))
        theirs = [side if side in ours else side.model_copy(update={"reserve_price": rest}) for side in auction.sides]
        auction = auction.model_copy(update={"sides": theirs})
    elif (price := found["reserve_price"]) and "reserve_price" in differing:
        figures = f"{plain(stated['reserve_price'])}, and gascap charges {plain(price)} {wanted}/({auction.unit})"
        directory.findings.warn(f"{point.place}: the reserve price of {auction.id} is {figures}.")
    auction = auction.model_copy(update=changes if auction.product in MONTHS_IN else {})
    return Offered(auction, stated["reserve_price"], wanted)


def _agree(stated: Fraction, ours: Fraction | None) -> bool:
    return ours is not None and stated in (ours, rounded(ours, edigas.PLACES))


def _bundle(auction: Auction, point: Element, directory: Directory) -> Bundle | None:
    try:
        return price_sides(auction.sides, auction.request(), auction.unit, directory.rulebook)
    except Unpriceable as error:
        directory.findings.warn(f"{point.place}: {auction.id} cannot be priced yet: {error.faults[0].problem}.")
        return None
    except InputError as error:
        raise point.placed(error) from None
