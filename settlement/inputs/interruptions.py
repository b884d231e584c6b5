"""The tables that name bookings: interruptions.csv and emergencies.csv."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from auction.errors import InputError
from auction.exact.column import Days, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import lookup
from auction.tables.columns import Day, Flag, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.inputs.places import check_operator
from settlement.model.tables import Bookings, Emergencies, Interruptions

INTERRUPTIONS = (
    Text("booking"),
    Day("gas_day"),
    *(Number(name, optional=True) for name in ("available", "allocated", "nominated", "confirmed")),
    Flag("restored", optional=True),
)
EMERGENCIES = (
    Text("booking"),
    Text("alternative"),
    Day("start"),
    Day("end"),
    Number("unused"),
    Day("declared", optional=True),
)


@dataclass(frozen=True)
class KnownBookings:
    """The bookings that a row may name."""

    table: Draft[Bookings]
    whole: bool  # whether every bookings table could be read
    only: tuple[date, date] | None  # where a ledger supplied those of these days alone

    def may_lack(self, first: Days, last: Days) -> Mask:
        """Whether a booking of those days may exist and not be among them."""
        if not self.only:
            return np.full(len(first), not self.whole)
        return (last < np.datetime64(self.only[0])) | (first > np.datetime64(self.only[1])) | (not self.whole)

    def named(self, table: Draft[InputRows], column: str, first: Days, last: Days) -> Bookings | None:
        """For each row its booking. A row that names a refused booking is left out, not refused again."""
        usable = ~self.table.flawed()
        order = np.argsort(usable, kind="stable")  # of two rows with one id, the lookup takes the later
        at = lookup([table.rows.column(column)], [self.table.rows.booking[order]])
        table.skip((at < 0) & self.may_lack(first, last), column)
        table.refuse(at < 0, column, "unknown booking", "Use an id from the bookings")
        if not len(order):
            return None
        table.skip(~usable[order[at]], column)
        return self.table.rows[order[at]]


def refuse_outside(table: Draft[InputRows], column: str, day: Days, booking: Bookings) -> None:
    def error(row: int) -> InputError:
        span = f"{booking.start[row]} to {booking.end[row]}"
        return InputError(f"outside booking {booking.booking.item(row)}, which runs from {span}", "Correct the day")

    table.report(((day < booking.start) | (day > booking.end)) & ~table.flawed([column, "booking"]), column, error)


def check_interruptions(table: Draft[Interruptions], bookings: KnownBookings) -> None:
    rows = table.rows
    table.give_way("booking", "gas_day")
    over = rows.has_nominated & (rows.confirmed > rows.nominated)
    table.refuse(over, "confirmed", "more than was nominated", "Correct one of the two", needs=["nominated"])
    if (booking := bookings.named(table, "booking", rows.gas_day, rows.gas_day)) is None:
        return
    refuse_outside(table, "gas_day", rows.gas_day, booking)
    remedy = "Give what was left of it, in the booking's unit"
    table.refuse(rows.available > booking.capacity, "available", "more than the booking", remedy, needs=["booking"])
    rows.key, rows.operator, rows.curtailed = booking.key, booking.operator, np.zeros(len(rows), bool)


def check_emergencies(table: Draft[Emergencies], bookings: KnownBookings, tariffs: Catalogue) -> None:
    rows = table.rows
    table.give_way("booking", "alternative", "start")
    table.refuse(rows.end < rows.start, "end", "the end is before the start", "Correct one of the two")
    table.refuse(rows.declared > rows.end, "declared", "after the row's last day", "Correct one of the two")
    unused, other = (bookings.named(table, column, rows.start, rows.end) for column in ("booking", "alternative"))
    if unused is None or other is None:
        return
    needs = ["booking", "alternative", "start", "end"]
    rows.unused_key, rows.alternative_key, rows.operator = unused.key, other.key, unused.operator
    table.skip(table.flawed(["booking"]), "operator")
    check_operator(table, tariffs, "emergencies")
    refuse_outside(table, "start", rows.start, unused)
    refuse_outside(table, "end", rows.end, unused)
    table.refuse(
        rows.unused > unused.capacity,
        "unused",
        "more than the booking",
        "Give it in the booking's unit",
        needs=needs,
    )
    strangers = (unused.shipper.codes != other.shipper.codes) | (unused.operator.codes != other.operator.codes)
    for wrong, problem in (
        (strangers | (unused.key == other.key), "not another booking of the same shipper and operator"),
        ((other.start > rows.end) | (other.end < rows.start), "not in force on any of the row's days"),
        (~unused.site.among("") | ~other.site.among(""), "both bookings must be at interconnection points"),
    ):
        table.refuse(wrong, "alternative", problem, "Name the booking that took the gas instead", needs=needs)
    table.skip_copies(*needs, "unused", "declared")
