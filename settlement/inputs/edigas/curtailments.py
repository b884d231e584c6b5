"""CAPCUR: the capacity that stays available at a point."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from auction.market.units import MWH_PER_DAY
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.elements import Element
from settlement.inputs.edigas.messages import Message
from settlement.inputs.edigas.periods import Stated, hours_by_day, prevailing
from settlement.inputs.edigas.rows import Row
from settlement.model import edigas

_SUBJECT = ("shipper", "operator", "point", "firmness")


def rows_of(messages: Sequence[Message], directory: Directory) -> Iterator[Row]:
    statements = list[Stated]()
    for message in messages:
        with directory.findings.gathering():
            statements += [each for at in message.root.all("ConnectionPoint") for each in _at(message, at, directory)]
            message.tell_of_unused(directory.findings)
    by_hour: dict[tuple[object, ...], dict[int, list[Stated]]] = {}
    for each, hours in prevailing(statements):
        for hour in hours:  # a shipper's accounts add up
            by_hour.setdefault((each.subject, each.direction, each.day), {}).setdefault(hour, []).append(each)
    for own in by_hour.values():
        available = [(hour, sum(each.figure for each in own[hour])) for hour in sorted(own)]
        for (_, figure), run in groupby(enumerate(available), key=lambda pair: (pair[1][0] - pair[0], pair[1][1])):
            hours = [hour for _, (hour, _) in run]
            first = own[hours[0]][0]
            cells = dict(zip(_SUBJECT, first.subject, strict=True)) | {"direction": first.direction, "unit": "kWh/d"}
            timed = {"gas_day": first.day, "first_hour": hours[0] + 1, "hours": len(hours), "available": figure}
            yield Row("curtailments", first.element, {**cells, **timed})


def _at(message: Message, point: Element, directory: Directory) -> Iterator[Stated]:
    """Sent to a shipper, it speaks of that shipper's capacity. Sent to an operator, it speaks of all."""
    operator, to_operator = directory.operator(message.issuer), message.role_of("recipient") == edigas.OPERATOR
    place = operator.name, directory.point(operator, point["identification"])
    per_day = MWH_PER_DAY[point["measureUnit.unitOfMeasureCode"].code(edigas.UNITS)] / MWH_PER_DAY["kWh/d"]
    for part in (*point.all("Availability"), *point.all("Account")):
        account = part.find("internalAccount")
        firmness = "" if account else part["availabilityCode"].code(edigas.FIRMNESS)
        holder = account if to_operator else message.recipient
        subject = directory.party(holder) if holder else "", *place, firmness
        for period in part.all("Period"):
            direction = period["direction.gasDirectionCode"].code(edigas.DIRECTIONS)
            figure = period["quantity.amount"].number() * per_day
            for day, hours in hours_by_day(period["timeInterval"]).items():
                yield Stated(message, period, subject, day, hours, figure, direction, account.text if account else "")
