"""Sharing a booking's lines with the shippers that bought some of it. No decision speaks of transfers."""

from fractions import Fraction

import numpy as np

from auction.exact.column import Exact, Integers
from auction.exact.labels import Groups, joint_groups, lookup
from auction.exact.numbers import rounded
from settlement.charges.billing import Billing, ByDay, InMonth, built_once, by_day
from settlement.model.holdings import Moves, moves
from settlement.model.lines import Lines


class MovesInMonth(Moves, InMonth):
    pass


class MovedDays(MovesInMonth, ByDay):
    pass


@built_once
def bought_days(billing: Billing) -> MovedDays:
    """What passes to or from each later owner on each day. The shipper that booked it has the rest."""
    bookings = billing.running()
    if not (rows := billing.touching(moves(bookings, billing.tables.transfers), MovesInMonth).afresh()):
        return MovedDays.empty()
    terms = rows.shipper, rows.first, rows.last, rows.share * rows.capacity, rows.capacity, rows.unit
    rows.note("Share that passes to {}, {} to {}", rows.share, "{} ÷ {} {}", *terms)
    days = by_day(rows, MovedDays)
    _refuse_overselling(days)
    _refuse_overselling(days[days.owned])
    return days[days.owned & ~days.by_booker]


def _refuse_overselling(days: MovedDays) -> None:
    if days:
        holders = Groups(days.key, days.shipper, days.gas_day)
        left = holders.sums(days.share)[holders.ids] + days.by_booker.astype(np.int64)
        selling = days[(left < 0) & (days.share < 0)]
        if selling and (selling := selling[Groups(selling.parent).first]):
            problem = "the seller would give up more of the booking than it holds"
            selling.refuse(np.ones(len(selling), bool), selling.booking, problem, "Check its other transfers")


def shared(billing: Billing, lines: Lines) -> Lines:
    """One charge's lines, with a further one for each buyer."""
    if not billing.tables.transfers or not (days := bought_days(billing)):
        return lines
    if not (days := days[lookup([days.booking], [lines.booking]) >= 0]):
        return lines
    days = days[np.lexsort((days.shipper.ranks(), days.key))]
    weight, whole = _weights(billing, lines.charge.item(0), days)
    groups = Groups(days.key, days.shipper)
    buyers = days.merged(groups)
    share, at = groups.sums(days.share * weight) / whole[groups.first], lookup([buyers.booking], [lines.booking])

    bought, kept = lines[at], lines.copy()
    bought.adopt(buyers, np.arange(len(buyers)))
    bought.shipper = buyers.shipper
    bought.amount, bought.quantity = _parts(lines.amount, at, share, 2), _parts(lines.quantity, at, share, 3)
    way = "each day's share, weighted by what that day carries of the line"
    bought.note("Share of {} in the month", share, way, bought.shipper, reading="transfer-payer")
    bought.note("Billed to {}", bought.amount, "{} × {}", bought.shipper, lines.amount[at], share, places=2)

    gone = bought.amount.sums(at, len(lines))
    kept.amount, kept.quantity = lines.amount - gone, lines.quantity - bought.quantity.sums(at, len(lines))
    kept.adopt(bought, at)
    kept.note_sums("Billed to its buyers", bought.amount, at)
    kept.note(
        "Left to {}", kept.amount, "{} − {}", kept.shipper, lines.amount, gone, only=np.bincount(at, None, len(lines))
    )
    both = Lines.stacked([kept, bought])
    return both[both.amount.nonzero()]


def _weights(billing: Billing, charge: str, days: MovedDays) -> tuple[Exact, Exact]:
    """What each day carries of its booking's line, and what all of that booking's days do."""
    if (given := billing.weights.get(charge)) is None:
        booked = billing.running()
        booked = booked[np.searchsorted(booked.key, days.key)]
        return Exact(np.ones(len(days), np.int64)), Exact(booked.days)

    def total(*columns: str) -> Exact:
        theirs, ours = joint_groups(*([rows.column(name) for name in columns] for rows in (given, days)))
        return given.weight.sums(theirs, len(theirs) + len(ours))[ours]

    whole = total("booking")
    return total("booking", "gas_day"), whole.where(whole > 0, 1)


def _parts(whole: Exact, line: Integers, share: Exact, places: int) -> Exact:
    """A line's buyers are rounded as a running total, so that those who bought all of it leave the seller nothing."""
    parts, reached = [], dict[int, Fraction]()
    for row, own in enumerate(line.tolist()):
        before = reached.get(own, Fraction(0))
        reached[own] = before + whole.item(own) * share.item(row)
        parts.append(rounded(reached[own], places) - rounded(before, places))
    return Exact.of(parts)
