"""Columns of spans of gas days, each from a first day to a last, inclusive."""

from collections.abc import Sequence

import numpy as np

from auction.exact.column import Array, Days, Exact, Integers
from auction.exact.input_rows import InputRows
from auction.exact.integers import narrow, summable
from auction.exact.labels import Column, joint_groups

_STRIDE = 2**20  # more days than the accepted years hold, so that a group and a day make one sortable key


class Spans(InputRows):
    start: Days
    end: Days


def day_counts(first: Days, last: Days) -> Integers:
    counts: Array = (last - first).astype(np.int64) + 1
    return counts


def years_of(days: Array) -> Array:
    return days.astype("datetime64[Y]").astype(np.int64) + 1970


def _key(groups: Array, days: Array) -> Array:
    return groups.astype(np.int64) * _STRIDE + days.astype(np.int64)


def each_day(first: Days, last: Days) -> tuple[Integers, Days]:
    """Every day of every span: that span's position, and the day."""
    counts = day_counts(first, last)
    span = np.repeat(np.arange(len(counts)), counts)
    return span, first[span] + (np.arange(len(span)) - (counts.cumsum() - counts)[span])


def held(bookings: Spans, amounts: Exact, keys: Sequence[Column], asked: Sequence[Column], days: Array) -> Exact:
    """For each asked key and day, the total `amounts` of the bookings with that key that are in force."""
    booked_ids, asked_ids = joint_groups(keys, asked)
    amounts = amounts.common()
    events = np.concatenate([_key(booked_ids, bookings.start), _key(booked_ids, bookings.end) + 1])
    changes = summable(np.concatenate([amounts.numerator, -amounts.numerator]))
    order = np.argsort(events)
    running = np.concatenate([np.zeros(1, changes.dtype), changes[order].cumsum()])
    totals = running[np.searchsorted(events[order], _key(asked_ids, days), side="right")]
    return Exact(narrow(totals), amounts.denominator)


def unbroken(groups: Array, first: Array, last: Array) -> tuple[Array, Array]:
    """For each span, the first and last day of the longest stretch around it that its group's spans cover."""
    order = np.argsort(_key(groups, first))
    starts = _key(groups, first)[order]
    reach = np.maximum.accumulate(_key(groups, last)[order])
    opens = np.ones(len(order), bool)
    opens[1:] = starts[1:] > reach[:-1] + 1
    stretch = np.empty(len(order), np.int64)
    stretch[order] = opens.cumsum() - 1
    firsts, lasts = starts[opens] % _STRIDE, reach[np.roll(opens, -1)] % _STRIDE
    return firsts[stretch].astype("datetime64[D]"), lasts[stretch].astype("datetime64[D]")
