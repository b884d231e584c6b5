"""Point 3.14 of 2012: a discount on the cheaper direction, where one contract holds entry and exit at one point."""

import numpy as np

from auction.exact.column import Exact, Integers, Mask
from auction.exact.integers import narrow, summable
from auction.exact.labels import Groups, lookup
from auction.revisions import corrected
from auction.tariffs.schema.common import stated
from settlement.charges.billing import Billing, ByDay, by_day
from settlement.charges.decisions import having
from settlement.charges.eustream.interruption import interrupted_days
from settlement.charges.eustream.rates import Rated, rated_bookings
from settlement.charges.lines import NO_LINES, one_each, per_booking
from settlement.model.lines import Lines


class Paired(Rated):
    pair: Integers  # the same for a contract's entries and exits at one point
    is_entry: Mask
    unit_share: Exact  # of one gas day and one unit of capacity


class PairedDays(Paired, ByDay):
    pass


def charge(billing: Billing) -> Lines:
    if not (bookings := _held_both_ways(having(rated_bookings(billing), "simultaneous_discount"))):
        return NO_LINES
    days = by_day(bookings[np.lexsort((bookings.booking.ranks(), bookings.start))], PairedDays)
    entry, exit_, daily = _matches(days)
    at = np.where(days.unit_share[entry] <= days.unit_share[exit_], entry, exit_)
    cheaper, dearer = days[at], days.booking[entry + exit_ - at]

    matches = Groups(cheaper.key, dearer)
    rows, other = cheaper.merged(matches), dearer[matches.first]
    matched, paid_for = matches.sums(daily), matches.sums(daily * paid_share(billing, cheaper))
    rows.note("One unit for a gas day", rows.unit_share, "{} ÷ {}", rows.day_share, rows.priced)
    rows.note("Matched against booking {}", matched, "each day's smaller capacity, added up", other)
    formula = "{} matched, each day's at the share that its interruption left to pay"
    rows.note("Of which paid for", paid_for, formula, matched, only=paid_for < matched)

    discount = rows.decision.exact(lambda decision: stated(decision.simultaneous_discount).discount)
    amount = -discount * rows.unit_share * paid_for
    terms, cite = (other, discount, rows.unit_share, paid_for), rows.cite("simultaneous_discount")
    rows.note(
        "Discount against booking {}", amount, "−{} × {} × {}", *terms, cite=cite, reading="eustream-simultaneous"
    )
    return per_booking("simultaneous_discount", rows, amount, matched, rows.gas_unit())


def _held_both_ways(bookings: Rated) -> Paired:
    if not (rows := bookings[bookings.daily.nonzero()].into(Paired)):
        return rows
    pairs = Groups(rows.shipper, rows.contract, rows.point, rows.volume)
    rows.pair, rows.is_entry, rows.unit_share = pairs.ids, rows.direction.among("entry"), rows.day_share / rows.priced
    entries = np.bincount(pairs.ids[rows.is_entry], minlength=pairs.count)
    return rows[((entries > 0) & (entries < pairs.sizes()))[pairs.ids]]


@corrected
def paid_share(billing: Billing, days: PairedDays) -> Exact:
    """Point 3.14 reduces what is paid, so it takes nothing off what point 3.11 has already refunded."""
    if not (cuts := interrupted_days(billing)):
        return one_each(days)
    at = lookup([days.key, days.gas_day], [cuts.key, cuts.gas_day])
    return cuts.paid_share[at].where(at >= 0, 1)


def _matches(days: PairedDays) -> tuple[Integers, Integers, Exact]:
    """Pairs of an entry row and an exit row, and the capacity that each pair matches.

    Each contract's day gets a stretch of one number line, as long as the smaller of its two totals. Both
    directions lay their bookings along it in turn, and every piece between two ends is one match.
    """
    groups, capacity = Groups(days.pair, days.gas_day), days.priced.common()
    units = summable(capacity.numerator)
    totals = [
        groups.sums(Exact(units * side)).numerator.astype(units.dtype) for side in (days.is_entry, ~days.is_entry)
    ]
    lengths = np.minimum(*totals)
    origins = lengths.cumsum() - lengths
    sides = []
    for side, total in zip((days.is_entry, ~days.is_entry), totals, strict=True):
        at = np.flatnonzero(side)
        at = at[np.argsort(groups.ids[at], kind="stable")]
        group = groups.ids[at]
        reach = units[at].cumsum() - (total.cumsum() - total)[group]
        sides.append((at, origins[group] + np.minimum(reach, lengths[group])))
    ends = np.unique(np.concatenate([np.zeros(1, units.dtype), *(reach for _, reach in sides)]))
    entry, exit_ = (at[np.searchsorted(reach, ends[1:])] for at, reach in sides)
    return entry, exit_, Exact(narrow(np.diff(ends)), capacity.denominator)
