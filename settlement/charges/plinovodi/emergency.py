"""At alert or emergency level, what unused capacity cost comes off the capacity booked in its place."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

import numpy as np

from auction.basics.derivation import SILENT, Trace
from auction.basics.exact import Array, Exact
from auction.basics.labels import Groups
from auction.basics.rows import Rows
from auction.basics.spans import day_counts, unbroken
from auction.pricing.cost import accrued
from auction.pricing.method import Holding
from settlement.charges.case import Case, cited, require
from settlement.charges.lines import BY_BOOKING, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (claims := case.running("emergencies")) or not (bookings := case.priced()):
        return

    def amount(rows: Rows, first: Array, last: Array) -> Exact:
        """A booking's capacity amount over some of the month's days."""

        def share(kind: Holding, first: date, last: date, trace: Trace) -> Fraction:
            return accrued(kind, max(first, kind.start), min(last, kind.end), case.indices, SILENT)

        rows = rows.copy()
        rows.since, rows.until = first, last
        total: Exact = rows.each(share, "kind", "since", "until").exact() * rows.priced
        return total

    if not (claims := claims[np.isin(claims.key, bookings.key) & claims.unused.nonzero()]):
        return
    unused, rows = (bookings[np.searchsorted(bookings.key, key)] for key in (claims.unused_key, claims.key))
    require(rows, "emergency")
    forgone, paid = amount(unused, claims.first, claims.last), amount(rows, claims.first, claims.last)
    rows.refund = (forgone * claims.unused / unused.capacity).at_most(paid)
    rows.note(
        "For booking {other}, {first} to {last}",
        rows.refund,
        "min({forgone} × {unused} unused ÷ {booked} booked, {paid} for this booking)",
        other=unused.booking,
        first=claims.first,
        last=claims.last,
        forgone=forgone,
        unused=claims.unused,
        booked=unused.capacity,
        paid=paid,
        cite=cited(rows, "emergency"),
    )
    # Rows may overlap, so each unbroken stretch of their days is counted once.
    first, last = unbroken(rows.key, claims.first, claims.last)
    once = np.isin(np.arange(len(rows)), Groups(rows.key, first).first)
    rows.cap, rows.quantity = amount(rows, first, last) * once, Exact(day_counts(first, last) * once)
    rows = rows.totals(rows.groups("key"), "refund", "cap", "quantity")
    rows.amount = -rows.refund.at_most(rows.cap)
    rows.note(
        "Compensation",
        rows.amount,
        "−min({refund}, {cap} for this booking on those days)",
        refund=rows.refund,
        cap=rows.cap,
    )
    yield lines("emergency", rows, BY_BOOKING, "d")
