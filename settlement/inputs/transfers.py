"""transfers.csv: capacity that passes to another shipper for some gas days."""

from fractions import Fraction

import numpy as np

from auction.errors import InputError
from auction.exact.column import Integers, Mask
from auction.exact.labels import Labels, lookup
from auction.market.names import Vocabulary
from auction.market.products import DIRECTIONS, FIRMNESS
from auction.market.units import CAPACITY_UNITS, VOLUME, daily
from auction.tables.columns import Day, Flag, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.inputs.interruptions import KnownBookings, refuse_outside
from settlement.model import edigas
from settlement.model.tables import Bookings, Transfers

COLUMNS = (
    Text("booking", optional=True),
    Text("buyer"),
    Day("start"),
    Day("end"),
    Number("capacity", optional=True),
    Text("unit", optional=True, known=CAPACITY_UNITS),
    Text("kind", optional=True, known=Vocabulary("kind of transfer", {"ownership": [], "use": []})),
    *(Text(name, optional=True) for name in ("seller", "operator", "point")),
    Text("direction", optional=True, known=DIRECTIONS),
    Text("firmness", optional=True, known=FIRMNESS),
    Text("contract", optional=True),
    Flag("either_way", optional=True),
)
_PLACE = ("seller", "operator", "point", "direction")


def check(table: Draft[Transfers], bookings: KnownBookings, tariffs: Catalogue) -> None:
    rows = table.rows
    table.refuse(rows.end < rows.start, "end", "the end is before the start", "Correct one of the two")
    if rows.booking.among("").any():
        _find_bookings(table, bookings, tariffs)
    table.give_way("booking", "buyer", "start")
    if (booking := bookings.named(table, "booking", rows.start, rows.end)) is None:
        return
    refuse_outside(table, "start", rows.start, booking)
    refuse_outside(table, "end", rows.end, booking)
    table.refuse(~booking.site.among(""), "booking", "a domestic exit's capacity belongs to its site", "Book it anew")
    rows.key, rows.operator, rows.point, rows.direction = (
        booking.key,
        booking.operator,
        booking.point,
        booking.direction,
    )
    rows.seller = booking.shipper.where(rows.seller.among(""), rows.seller)
    same = rows.each(str.__eq__, rows.buyer, rows.seller).among(True)
    table.refuse(same, "buyer", "the buyer is the seller", "Name another shipper", needs=["booking"])

    unit = booking.unit.where(rows.unit.among(""), rows.unit)
    energy_only = unit.among("MWh", "kWh") & (booking.hours == 0)
    unlike = energy_only | (unit.among(VOLUME) != booking.volume)
    table.refuse(unlike, "unit", "does not convert to the booking's unit", "Leave it blank", needs=["booking"])
    per_day = rows.each(lambda name, hours: daily(name, hours or 24) if name else Fraction(0), unit, booking.hours)
    moved = (rows.capacity * per_day.exact()).where(rows.has_capacity, booking.daily)
    needs = ["booking", "unit"]
    table.refuse(moved > booking.daily, "capacity", "more than the booking", "Leave it blank for all", needs=needs)
    rows.share = moved / booking.daily.where(booking.daily.nonzero(), 1)
    table.skip_copies("booking", "seller", "buyer", "start", "end", "share", "kind")


def _find_bookings(table: Draft[Transfers], known: KnownBookings, tariffs: Catalogue) -> None:
    """Of the rows that give a seller and a place instead. A resale is found once its purchase has been."""
    rows, unnamed = table.rows, table.rows.booking.among("")
    for column in _PLACE:
        lacking = unnamed & rows.column(column).among("")  # type: ignore[union-attr]
        table.refuse(lacking, column, "a row with no booking needs its seller and place", "Name the booking")
    rows.operator = table.derive("operator", lambda o: o and tariffs.operator(o).name, "operator", default="")
    rows.point = table.derive(
        "point", lambda o, p: o and p and tariffs.operator(o).points(p), "operator", "point", default=""
    )
    finder, waiting = _Finder(table, known.table.sound()), np.flatnonzero(unnamed & ~table.flawed()).tolist()
    while (left := [row for row in waiting if not finder.find(row)]) != waiting:
        waiting = left
    rows.booking, rows.seller, rows.buyer = map(Labels.of, (finder.booking, finder.seller, finder.buyer))

    unfound = np.isin(np.arange(len(rows)), waiting)
    table.skip(unfound & known.may_lack(rows.start, rows.end), "booking")
    table.report(unfound & ~table.flawed(), "booking", finder.failure)
    table.skip(rows.booking.among(""), "booking")


class _Finder:
    def __init__(self, table: Draft[Transfers], bookings: Bookings) -> None:
        self._rows, self._warn = table.rows, table.findings.warn
        rows = self._rows
        places = ([each.operator, each.point, each.direction] for each in (bookings, rows))
        self._bookings = bookings[lookup(*places) >= 0] if bookings else bookings
        self.booking, self.seller, self.buyer = (
            [column.item(row) for row in range(len(rows))] for column in (rows.booking, rows.seller, rows.buyer)
        )

    def find(self, row: int) -> bool:
        sellers, buyers = self._candidates(row)
        if len(sellers) == 1:
            if len(buyers):
                both = f"{self.seller[row]} and {self.buyer[row]} both hold capacity there"
                self._warn(f"{self._rows.where(row)}: {both}, and {self.seller[row]} is taken as the seller.")
        elif len(buyers) == 1 and not len(sellers):
            sellers, self.seller[row], self.buyer[row] = buyers, self.buyer[row], self.seller[row]
        else:
            return False
        self.booking[row] = self._bookings.booking.item(sellers[0])
        return True

    def _candidates(self, row: int) -> tuple[Integers, Integers]:
        """The bookings that its seller could be selling and, if it may be either way, those that its buyer could."""
        rows, bookings = self._rows, self._bookings
        fitting = (bookings.start <= rows.start[row]) & (bookings.end >= rows.end[row])
        fitting &= bookings.operator.among(rows.operator.item(row)) & bookings.point.among(rows.point.item(row))
        fitting &= bookings.direction.among(rows.direction.item(row))
        if firmness := rows.firmness.item(row):
            fitting &= bookings.interruptible == (firmness == "interruptible")
        if (contract := rows.contract.item(row)) and (named := fitting & self._under(contract)).any():
            fitting = named
        sellers = fitting & self._held_by(self.seller[row], row)
        buyers = fitting & self._held_by(self.buyer[row], row) & rows.either_way[row] & ~sellers
        return np.flatnonzero(sellers), np.flatnonzero(buyers)

    def _under(self, contract: str) -> Mask:
        bookings = self._bookings
        return bookings.contract.among(contract) | bookings.booking.test(lambda name: edigas.refers_to(contract, name))

    def _held_by(self, shipper: str, row: int) -> Mask:
        rows = self._rows
        meanwhile = np.flatnonzero((rows.start <= rows.end[row]) & (rows.end >= rows.start[row])).tolist()
        bought = [self.booking[other] for other in meanwhile if self.buyer[other] == shipper and self.booking[other]]
        return self._bookings.shipper.among(shipper) | self._bookings.booking.among(*bought)

    def failure(self, row: int) -> InputError:
        names = [self._bookings.booking.item(each) for each in max(self._candidates(row), key=len)[:5]]
        if names:
            return InputError(
                f"it may be any of the bookings {', '.join(names)}", "Name one as its booking or contract"
            )
        problem = f"no booking that {self.seller[row]} holds there covers all of its days"
        return InputError(problem, "Check the place and the days, or give a row for each booking")
