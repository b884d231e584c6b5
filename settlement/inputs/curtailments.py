"""curtailments.csv: what stayed available at a point, and its sharing out as interruptions of bookings."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from auction.errors import Findings
from auction.exact.column import Days, Exact, Integers
from auction.exact.labels import Groups, Labels, joint_groups, lookup
from auction.exact.spans import held
from auction.market.gasdays import hours_in
from auction.market.products import FIRMNESS
from auction.market.units import CAPACITY_UNITS, MWH_PER_DAY, VOLUME
from auction.tables.columns import Day, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.inputs.places import PLACE, check_place
from settlement.model.holdings import Holdings, holdings
from settlement.model.inputs import Tables
from settlement.model.tables import Curtailments, Flows, Interruptions

COLUMNS = (
    *PLACE[1:],
    Day("gas_day"),
    Number("available"),
    Text("unit", known=CAPACITY_UNITS),
    Text("shipper", optional=True),
    Text("firmness", optional=True, known=FIRMNESS),
    *(Number(name, optional=True, whole=True, small=True) for name in ("first_hour", "hours")),
)
_WHERE = ("gas_day", "shipper", "operator", "point", "direction", "firmness")
_PLACES = 6  # of a booking's share


class _Cuts(Holdings):
    """A holding, beside one stretch of hours of a curtailment that reaches it."""

    gas_day: Days
    source: Integers  # the curtailment's row
    lost: Exact  # the share of the booking's gas day


def check(table: Draft[Curtailments], tariffs: Catalogue) -> None:
    rows = table.rows
    rows.site = Labels.constant("", len(rows))
    check_place(table, tariffs, "curtailments")
    table.refuse(rows.unit.among("MWh", "kWh"), "unit", "an energy, and no capacity", "Use MWh/d or kWh/h")
    rows.volume, rows.daily = rows.unit.among(VOLUME), rows.available * rows.unit.exact(lambda u: MWH_PER_DAY.get(u, 0))
    day = table.derive("gas_day", hours_in, "gas_day", default=24).array(int, np.int64)
    first, count = (each.at_most(99).rounded(0).numerator.astype(np.int64) for each in (rows.first_hour, rows.hours))
    rows.since = np.where(rows.has_first_hour, first - 1, 0)
    rows.until = np.where(rows.has_hours, rows.since + count, day)
    outside = (rows.since < 0) | (rows.until > day) | (rows.until <= rows.since)
    table.refuse(outside, "hours", "not within the gas day", "Count its hours from 1", needs=["gas_day", "first_hour"])
    table.give_way(*_WHERE)
    table.refuse_repeats([*_WHERE, "since"], ["daily", "until"], "place and hour")


def with_shares(tables: Tables, tariffs: Catalogue, findings: Findings) -> Interruptions:
    """The interruptions as given, and each booking's share of the curtailments where none is."""
    rows, bookings, given = tables.curtailments, tables.bookings, tables.interruptions
    places = ([each.operator, each.point, each.direction] for each in (bookings, rows))
    bookings = bookings[lookup(*places) >= 0]
    if not bookings or not (cuts := _cuts(rows, usable := holdings(bookings, tables.transfers))):
        return given
    cuts = cuts[np.argsort(cuts.share < 0, kind="stable")]  # a group's first row is then one of a holder
    # Rows for the shippers of one booking add up. Rows of different reach are separate cuts, and the deepest counts.
    reach = rows.shipper.among("")[cuts.source], rows.firmness.among("")[cuts.source]
    days = Groups(cuts.key, cuts.gas_day, *reach)
    firsts, left = cuts[days.first], (1 - days.sums(cuts.lost)).at_least(0)
    booked, used = bookings[np.searchsorted(bookings.key, firsts.key)], _used(cuts, usable, tables.flows)[days.first]

    shares = rows[firsts.source].into(Interruptions)
    shares.booking, shares.key, every = booked.booking, booked.key, np.ones(days.count, bool)
    shares.available = (booked.capacity * left).rounded(_PLACES).at_most(booked.capacity)
    shares.nominated, shares.confirmed = booked.energy.rounded(_PLACES), (booked.energy * left).rounded(_PLACES)
    shares.allocated = (booked.energy * left * used.where(used >= 0, 1)).rounded(3)
    shares.has_available = shares.has_nominated = shares.has_confirmed = shares.has_allocated = shares.curtailed = every
    shares.restored = ~every
    new = (left < 1) & (lookup([shares.key, shares.gas_day], [given.key, given.gas_day]) < 0)

    method = shares.each(lambda name, day: tariffs.operator(name).on(day).method, shares.operator, shares.gas_day)
    if (new & method.among("net4gas") & booked.interruptible).any():
        findings.warn("A curtailment gives no nomination, so NET4GAS's refund takes the booking as fully nominated.")
    if (new & method.among("eustream") & (used < 0) & left.nonzero()).any():
        findings.warn("A curtailed day has no flow, so eustream's neutrality is on all that stayed available.")
    return Interruptions.stacked([given, shares[new]])


def _stretches(rows: Curtailments, usable: Holdings) -> Iterator[tuple[int, Integers, int]]:
    """Each row's hours, split where a within-day booking starts: the row, the holdings in force, and how long."""
    for row in range(len(rows)):
        day, shipper, firmness = rows.gas_day[row], rows.shipper.item(row), rows.firmness.item(row)
        reached = (usable.start <= day) & (usable.end >= day) & (usable.volume == rows.volume[row])
        reached &= usable.operator.among(rows.operator.item(row)) & usable.point.among(rows.point.item(row))
        reached &= usable.direction.among(rows.direction.item(row)) & (usable.shipper.among(shipper) | (not shipper))
        reached &= (usable.interruptible == (firmness == "interruptible")) | (not firmness)
        at, since, until = np.flatnonzero(reached), int(rows.since[row]), int(rows.until[row])
        starts = np.where(usable.hours[at] > 0, hours_in(day.item()) - usable.hours[at], 0)
        for first, last in pairwise(sorted({since, until, *starts[(starts > since) & (starts < until)].tolist()})):
            yield row, at[starts <= first], last - first


def _cuts(rows: Curtailments, usable: Holdings) -> _Cuts:
    sources, positions, hours = zip(*_stretches(rows, usable), strict=True)
    stretch = np.repeat(np.arange(len(sources)), list(map(len, positions)))
    if not (cuts := usable[np.concatenate(positions)].into(_Cuts)):
        return cuts
    cuts.source = np.array(sources)[stretch]
    cuts.gas_day = rows.gas_day[cuts.source]
    total = cuts.daily.sums(stretch, len(sources))[stretch]
    yielding = (cuts.daily * cuts.interruptible).sums(stretch, len(sources))[stretch]
    short = (total - rows.daily[cuts.source]).at_least(0)
    taken = short.at_most(yielding).where(cuts.interruptible, short - short.at_most(yielding))
    among = yielding.where(cuts.interruptible, total - yielding)
    length = np.where(cuts.hours > 0, cuts.hours, cuts.each(hours_in, cuts.gas_day).array(int, np.int64))
    cuts.lost = cuts.share * taken / among.where(among.nonzero(), 1) * np.array(hours)[stretch] / length
    return cuts


def _used(cuts: _Cuts, usable: Holdings, flows: Flows) -> Exact:
    """The share of what stayed available to its shipper there that flowed, or −1 where no flow is given."""
    mine, all_, flowing = ([each.shipper, each.operator, each.point, each.direction] for each in (cuts, usable, flows))
    places = Groups(*mine, cuts.gas_day)
    gone = places.sums(cuts.lost * cuts.whole)[places.ids]
    left = held(usable, usable.energy, all_, mine, cuts.gas_day) - gone
    given, asked = joint_groups([*flowing, flows.gas_day], [*mine, cuts.gas_day])
    gas = flows.gas.sums(given, len(given) + len(asked))[asked]
    return (gas / left.where(left > 0, 1)).at_most(1).where(np.isin(asked, given), Fraction(-1))
