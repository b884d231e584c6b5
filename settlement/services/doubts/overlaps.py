"""Rows that more than one source gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from auction.exact.column import Integers
from auction.exact.labels import Groups
from auction.exact.numbers import counted
from auction.market.gasdays import Month
from settlement.model.inputs import Inputs
from settlement.model.tables import Bookings, Flows, ShipperRows
from settlement.services.ledger_rows import WON


@dataclass(frozen=True)
class Overlap:
    kind: str
    text: str
    shippers: Sequence[str]


def overlaps(inputs: Inputs, months: Sequence[Month]) -> Iterator[Overlap]:
    """Month by month, so that their words do not depend on the range that was asked for."""
    flows, bookings = inputs.given.flows, inputs.given.bookings
    for month in months:
        first, last = np.datetime64(month.first), np.datetime64(month.last)
        if _several(flows):
            yield from _flows(flows[(flows.gas_day >= first) & (flows.gas_day <= last) & flows.gas.nonzero()], month)
        if _several(bookings):
            yield from _bookings(bookings[(bookings.start <= last) & (bookings.end >= first)], month)


def _several(rows: ShipperRows) -> bool:
    return bool(rows) and rows.origin[0] != rows.origin[-1]


def _repeats(rows: ShipperRows, alike: Groups) -> Iterator[tuple[Integers, Integers]]:
    """For each pair of files: the later one's rows that an earlier one has too, and those earlier rows."""
    earlier = alike.first[alike.ids]
    again = np.flatnonzero(rows.origin != rows.origin[earlier])
    pairs = Groups(rows.origin[again], rows.origin[earlier[again]])
    for pair in range(pairs.count):
        yield (own := again[pairs.ids == pair]), earlier[own]


def _flows(flows: Flows, month: Month) -> Iterator[Overlap]:
    alike = Groups(flows.shipper, flows.operator, flows.point, flows.site, flows.direction, flows.gas_day)
    for later, earlier in _repeats(flows, alike):
        own, other = flows[later], flows[earlier]
        effect = "They are added up" if (own.gas - other.gas).nonzero().any() else "Being equal, they count once"
        example = f"{own.shipper.item(0)} at {own.point.item(0)} {own.direction.item(0)} on {own.gas_day[0]}"
        text = f"{other.file.item(0)} and {own.file.item(0)} both give {counted(len(own), 'flow')} of {month}"
        yield Overlap("flow_twice", f"{text}, such as {example}. {effect}", own.shipper.used().values)


def _bookings(rows: Bookings, month: Month) -> Iterator[Overlap]:
    alike = Groups(
        rows.shipper, rows.operator, rows.point, rows.site, rows.direction, rows.product, rows.start, rows.daily
    )
    for later, earlier in _repeats(rows, alike):
        own, other = rows[later], rows[earlier]
        twins, shippers = np.flatnonzero(own.booking.codes != other.booking.codes).tolist(), own.shipper.used().values
        text = f"{own.file.item(0)} repeats {counted(len(own), 'booking')} of {other.file.item(0)} in {month}"
        if twins:
            names = f"{other.booking.item(twins[0])} and {own.booking.item(twins[0])}"
            won = any(each.file.item(0).startswith(f"{WON}: ") for each in (own, other))
            kind = "twin_of_a_win" if won else "booking_twice"
            yield Overlap(kind, f"{text}. {names} differ only in their ids, and both are billed", shippers)
        else:
            yield Overlap("booking_twice", f"{text}, such as {own.booking.item(0)}. Each counts once", shippers)
