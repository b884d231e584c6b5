"""TRAADV: the two advices of a deal on the secondary market, as transfers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from auction.market.gasdays import DAY, hours_in
from auction.market.units import MWH_PER_DAY
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.messages import Message
from settlement.inputs.edigas.periods import hours_by_day, not_gas_days
from settlement.inputs.edigas.rows import Row
from settlement.model import edigas

_KINDS = {"A01": "ownership", "A02": "use"}


@dataclass(frozen=True, order=True)
class _Part:
    operator: str
    point: str
    kind: str
    direction: str
    firmness: str
    start: date
    end: date
    capacity: Fraction  # in kWh/d


def rows_of(messages: Sequence[Message], directory: Directory) -> Iterator[Row]:
    deals: dict[tuple[str, ...], dict[str, Message]] = {}
    for message in messages:  # oldest first, so that an issuer's later advice of a deal stays
        with directory.findings.gathering():
            deal = (
                message.root[f"{name}.identification"].text
                for name in ("dealOriginator_MarketParticipant", "dealId_Reference")
            )
            deals.setdefault((*deal, message.recipient.text), {})[directory.party(message.issuer)] = message
    for advices in deals.values():
        with directory.findings.gathering():
            yield from list(_deal(advices, directory))


def _deal(advices: dict[str, Message], directory: Directory) -> Iterator[Row]:
    first, *others = advices.values()
    parts, deal = _parts(first, directory), first.root["dealId_Reference.identification"]
    for other in others:
        if _parts(other, directory) != parts or len(others) > 1:
            problem = f"{other.file} advises this deal with other terms or parties"
            raise deal.fault(problem, "Its seller and its buyer must each send one advice, and the two must match")
    if len(parties := _seller_first(advices, directory)) < 2:
        directory.findings.warn(f"{first.file}: deal {deal.text} moves nothing until its other party's advice arrives.")
        return
    if not others:
        directory.findings.warn(f"{first.file}: deal {deal.text} is taken on this one advice, without the other's.")
    contracts = (advices[name].root.find("contract_Reference.identification") for name in parties if name in advices)
    contract = next((each.text for each in [*contracts] if each), "")
    for message in advices.values():
        message.tell_of_unused(directory.findings)
    for part in parts:
        who = {"seller": parties[0], "buyer": parties[1], "contract": contract, "either_way": True}
        yield Row("transfers", deal, vars(part) | who | {"unit": "kWh/d"})


def _seller_first(advices: dict[str, Message], directory: Directory) -> list[str]:
    """No advice says who sells. A party that only gets the use says so by its role, and else the originator leads."""
    code = next(iter(advices.values())).root["dealOriginator_MarketParticipant.identification"]
    originator = directory.party(code) if len(advices) == 1 else directory.parties.get(code.text.upper())
    users = [name for name, each in advices.items() if each.role_of("issuer") == edigas.BALANCING_PARTY]
    names = {*advices, *([originator] if originator and len(advices) == 1 else [])}
    return sorted(names, key=lambda name: (name in users, name != originator, name))


def _parts(message: Message, directory: Directory) -> list[_Part]:
    """The stretches of gas days with the same capacity, over all its accounts."""
    root, operator = message.root, directory.operator(message.recipient)
    place = operator.name, directory.point(operator, root["connectionPoint.identification"])
    kind, unit = root["type_Transaction.transactionCode"].code(_KINDS), root["quantity_MeasureUnit.unitOfMeasureCode"]
    per_day, by_day = (
        MWH_PER_DAY[unit.code(edigas.UNITS)] / MWH_PER_DAY["kWh/d"],
        dict[tuple[str, str, date], list[Fraction]](),
    )
    periods = [period for account in root.all("Account") for period in account.all("Period")]
    for period in periods:
        direction = period["direction.gasDirectionCode"].code(edigas.DIRECTIONS)
        firmness = period["availability.availabilityCode"].code(edigas.FIRMNESS)
        for day, hours in hours_by_day(period["timeInterval"]).items():
            hourly = by_day.setdefault((direction, firmness, day), [Fraction(0)] * hours_in(day))
            for hour in hours:
                hourly[hour] += period["quantity.amount"].number() * per_day
    parts: list[_Part] = []
    for (direction, firmness, day), hourly in sorted(by_day.items()):
        if len(set(hourly)) > 1:
            raise not_gas_days(periods[0]["timeInterval"], day)
        start = day
        if parts and parts[-1] == _Part(*place, kind, direction, firmness, parts[-1].start, day - DAY, hourly[0]):
            start = parts.pop().start
        parts.append(_Part(*place, kind, direction, firmness, start, day, hourly[0]))
    return [part for part in parts if part.capacity]
