"""Who holds a booking's capacity, once some of it is transferred."""

import numpy as np

from auction.exact.column import Exact, Mask
from auction.exact.labels import Labels
from settlement.model.tables import Bookings, Transfers

_OF_A_HOLDING = (
    *("file", "row", "sent_as", "key", "booking", "shipper", "operator", "point", "site", "direction", "start", "end"),
    *("hours", "unit", "interruptible", "volume", "daily", "energy", "share", "whole"),
)


class Holdings(Bookings):
    """Parts of bookings, each with its shipper and its days. What a shipper sold is a negative part."""

    share: Exact  # of the booking
    whole: Exact  # the booking's own energy


class Moves(Holdings):
    owned: Mask  # whether the buyer pays for it, and does not only use it
    by_booker: Mask  # whether its shipper is the one that booked it


def moves(bookings: Bookings, transfers: Transfers) -> Moves:
    """Two rows for each transfer of one of the bookings: its buyer's and its seller's. Faults are the transfer's."""
    if not transfers or not (transfers := transfers[np.isin(transfers.key, bookings.key)]):
        return Moves.empty()
    twice, signs = transfers[np.tile(np.arange(len(transfers)), 2)], np.repeat([1, -1], len(transfers))
    booked = bookings[np.searchsorted(bookings.key, twice.key)]
    rows = booked.into(Moves)
    rows.file, rows.row, rows.sent_as, rows.start, rows.end = (
        twice.file,
        twice.row,
        twice.sent_as,
        twice.start,
        twice.end,
    )
    rows.shipper, rows.share = Labels.concat([transfers.buyer, transfers.seller]), twice.share * signs
    rows.daily, rows.energy = booked.daily * rows.share, booked.energy * rows.share
    rows.whole = booked.energy
    rows.owned = ~twice.kind.among("use")
    rows.by_booker = rows.each(str.__eq__, rows.shipper, booked.shipper).among(True)
    return rows


def holdings(bookings: Bookings, transfers: Transfers) -> Holdings:
    """What each shipper may use."""
    booked = bookings.unwatched().into(Holdings)
    booked.share, booked.whole = Exact(np.ones(len(booked), np.int64)), bookings.energy
    return Holdings.stacked([booked, moves(bookings.unwatched(), transfers)], _OF_A_HOLDING)
