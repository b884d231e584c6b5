"""CRELIM: shippers' credit limits."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from auction.exact.numbers import rounded
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.messages import Message
from settlement.model import edigas
from settlement.model.credit import Limit, Origin

_IN_FORCE = {edigas.ACTIVE: True, edigas.CHANGED: True, edigas.CANCELLED: False}


def limits_of(messages: Sequence[Message], directory: Directory) -> list[Limit]:
    """For each shipper and currency, that of the latest message."""
    found: dict[tuple[str, str], Limit] = {}
    for message in messages:
        with directory.findings.gathering():
            for party in message.root.all("CapacityResponsibleParty_MarketParticipant"):
                found |= {(each.shipper, each.currency): each for each in _of_a_party(message, party, directory)}
            message.tell_of_unused(directory.findings)
    return list(found.values())


def _of_a_party(message: Message, party: Element, directory: Directory) -> Iterator[Limit]:
    """Its limits under several frameworks add up. With all of them cancelled, it has none."""
    shipper, by_currency = directory.party(party["identification"]), dict[str, list[Element]]()
    for limit in party.all("CreditLimit_Reference"):
        own = by_currency.setdefault(limit["currency.currencyCode"].text, [])
        if limit["status.statusCode"].code(_IN_FORCE):
            own.append(limit)
        else:
            limit.pass_over()
    origin = Origin(document=message.document, version=message.version, created=message.created.isoformat())
    for currency, own in by_currency.items():
        if len({each["validity_Period.timeInterval"].text for each in own}) > 1:
            raise own[-1]["validity_Period.timeInterval"].fault(
                "gascap keeps one limit for a shipper and currency, with no dates", "Send each limit when it starts"
            )
        amount = rounded(sum((_left(message, each) for each in own), Fraction(0)), 2) if own else None
        yield Limit(shipper, currency, amount, origin)


def _left(message: Message, limit: Element) -> Fraction:
    """What an operator reports as used was used elsewhere. What a platform reports, gascap counts itself."""
    used = limit.find("usedLimit_Price.amount")
    elsewhere = used.number() if used and message.code == "ANR" else 0
    return max(Fraction(0), limit["limit_Price.amount"].number() - elsewhere)
