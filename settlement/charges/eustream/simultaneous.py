"""The discount on the cheaper direction, where one contract holds entry and exit at one point."""

from collections.abc import Iterator

import numpy as np

from auction.exact.column import Array, Exact, narrow, summable
from auction.exact.labels import lookup
from auction.exact.rows import Rows
from auction.exact.spans import by_day
from auction.pricing.revisions import corrected
from settlement.charges.billing import Case, cited, having
from settlement.charges.eustream.interruption import interrupted_days
from settlement.charges.lines import BY_BOOKING, capacity_units, lines, one_each


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := having(case.priced(), "simultaneous_discount")):
        return
    rows = rows[rows.daily.nonzero()]
    rows.entry, pairs = rows.direction.among("entry"), rows.groups("shipper", "contract", "point", "volume")
    rows.pair, entries = pairs.ids, np.bincount(pairs.ids[rows.entry], minlength=pairs.count)
    if not (rows := rows[((entries > 0) & (entries < np.bincount(pairs.ids)))[pairs.ids]]):
        return
    rows.unit_share = rows.day_share / rows.priced
    days = by_day(rows[np.lexsort((rows.booking.ranks(), rows.start))])
    entry, exit_, matched = _matches(days)
    cheaper = np.where(days.unit_share[entry] <= days.unit_share[exit_], entry, exit_)
    if not (rows := days[cheaper]):
        return
    rows.matched, rows.other = matched, days.booking[entry + exit_ - cheaper]
    rows.paid_for = matched * paid_share(case, rows)
    rows = rows.totals(rows.groups("key", "other"), "matched", "paid_for")
    rows.note(
        "Matched against booking {other}, and paid for",
        rows.paid_for,
        "{matched} matched, each day's at the share that its interruption left to pay",
        other=rows.other,
        matched=rows.matched,
        only=rows.paid_for < rows.matched,
    )
    discount = rows.decision.exact(lambda decision: decision.simultaneous_discount.discount)
    rows.amount, rows.quantity = -discount * rows.unit_share * rows.paid_for, rows.matched
    rows.note(
        "Discount against booking {other}",
        rows.amount,
        "−{discount} × {share} for a unit and a day × {matched} matched over the month's days",
        other=rows.other,
        discount=discount,
        share=rows.unit_share,
        matched=rows.paid_for,
        cite=cited(rows, "simultaneous_discount"),
        reading="eustream-simultaneous",
    )
    yield lines(
        "simultaneous_discount", rows, BY_BOOKING, capacity_units(rows).map(lambda unit: unit.removesuffix("/d"))
    )


@corrected
def paid_share(case: Case, days: Rows) -> Exact:
    """Point 3.14 reduces what is paid, so it takes nothing off what point 3.11 has already refunded."""
    if not (cuts := case.shared(interrupted_days)):
        return one_each(days)
    at = lookup(days.columns("key", "gas_day"), cuts.columns("key", "gas_day"))
    share: Exact = cuts.paid_share[at].where(at >= 0, 1)
    return share


def _matches(days: Rows) -> tuple[Array, Array, Exact]:
    """Pairs of an entry row and an exit row, and the capacity that each pair matches.

    Each contract's day gets a stretch of one number line, as long as the smaller of its two totals. Both
    directions lay their bookings along it in turn, and every piece between two ends is one match.
    """
    groups, capacity = days.groups("pair", "gas_day"), days.priced.common()
    units = summable(capacity.numerator)
    totals = [groups.sums(Exact(units * side)).numerator.astype(units.dtype) for side in (days.entry, ~days.entry)]
    lengths = np.minimum(*totals)
    origins = lengths.cumsum() - lengths
    sides = []
    for side, total in zip((days.entry, ~days.entry), totals, strict=True):
        at = np.flatnonzero(side)
        at = at[np.argsort(groups.ids[at], kind="stable")]
        group = groups.ids[at]
        reach = units[at].cumsum() - (total.cumsum() - total)[group]
        sides.append((at, origins[group] + np.minimum(reach, lengths[group])))
    ends = np.unique(np.concatenate([np.zeros(1, units.dtype), *(reach for _, reach in sides)]))
    entry, exit_ = (at[np.searchsorted(reach, ends[1:])] for at, reach in sides)
    return entry, exit_, Exact(narrow(np.diff(ends)), capacity.denominator)
