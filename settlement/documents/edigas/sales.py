"""An auction in the terms of Edig@s: its units, its times, and the codes of its parties and points."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction

from auction.clearing.reports import RoundReport, Summary
from auction.clearing.terms import Auction
from auction.errors import InputError
from auction.market.auction_times import opening_time
from auction.market.gasdays import CENTRAL_EUROPE, DAY, HOUR, starts_at
from auction.market.products import MONTHS_IN, last_day
from auction.market.units import VOLUME, daily
from auction.pricing.prices import PricedSide
from auction.tariffs.catalogue import Catalogue
from settlement.documents.edigas.markup import Coded, Header, Interval, code_for
from settlement.documents.parties import Parties
from settlement.model import edigas

PLATFORM = "platform"  # the party that issues them
_CLOCK_CLOSES, _SEALED_ROUND = time(18), timedelta(minutes=30)  # Regulation (EU) 2017/459, Articles 14, 16 and 17


@dataclass(frozen=True)
class Sold:
    auction: Auction
    summary: Summary
    rounds: Sequence[RoundReport]
    parties: Parties
    tariffs: Catalogue
    created: datetime

    def __post_init__(self) -> None:
        if self.auction.unit == VOLUME:
            raise InputError(f"{self.auction.id} is in m3/d, and Edig@s has no unit of volume", "Use its JSON")

    @property
    def unit(self) -> str:
        return "kWh/d" if self.auction.unit.endswith("/d") else "kWh/h"

    @property
    def unit_code(self) -> str:
        return code_for(self.unit, edigas.UNITS)

    @property
    def bundled(self) -> str:
        return edigas.YES if len(self.summary.sides) > 1 else edigas.NO

    @property
    def by_clock(self) -> bool:
        return self.auction.product in MONTHS_IN

    def quantity(self, given: str | Fraction) -> Fraction:
        return Fraction(given) * daily(self.auction.unit, self.auction.hours) / daily(self.unit, None)

    def price(self, given: str | Fraction) -> Fraction:
        return Fraction(given) / self.quantity("1")

    def with_reserve(self, premium: str | Fraction) -> Fraction:
        return self.price(Fraction(self.summary.reserve_price) + Fraction(premium))

    def step(self, name: str) -> Fraction | None:
        return self.price(step) if self.by_clock and (step := getattr(self.summary, name)) else None

    @property
    def period(self) -> Interval:
        auction = self.auction
        end = starts_at(last_day(auction.product, auction.start, None) + DAY)
        return end - auction.hours * HOUR if auction.hours else starts_at(auction.start), end

    @property
    def held(self) -> Interval:
        """By the network code's hours, on its day."""
        auction = self.auction
        opens = opening_time(auction.product, auction.start, auction.hours, auction.firmness == "interruptible")
        start, evening = (datetime.combine(auction.held, each, CENTRAL_EUROPE) for each in (opens, _CLOCK_CLOSES))
        return start, evening if self.by_clock else start + _SEALED_ROUND

    def header(self, kind: str, root: str, validity: Interval) -> Header:
        version = 2 if self.summary.status == "cancelled" else 1
        return Header(kind, root, self.auction.id, self.created, validity, self.party(PLATFORM), version)

    def party(self, name: str) -> Coded:
        if not (code := next((row.eic for row in self.parties.rows if row.party == name and row.eic), "")):
            raise InputError("no party of this name has an EIC", "Give one with --parties", column="party", value=name)
        return Coded(code)

    def operator(self, side: PricedSide) -> Coded:
        """By the parties, and else by its tariff."""
        if (row := self.parties.seller_row(side.operator)) and row.eic:
            return Coded(row.eic)
        known = self.tariffs.operators.get(side.operator)
        decisions = self.tariffs.operator(known).decisions if known else []
        code = next((each.operator_eic for each in reversed(decisions) if each.operator_eic), None)
        return Coded(code) if code else self.party(side.operator)

    def point(self, side: PricedSide) -> Coded:
        """By its EIC, and else by our name for it as the operator's own code."""
        points = (each.points.get(str(side.point)) for each in reversed(self.tariffs.operator(side.operator).decisions))
        code = next((point.eic for point in points if point and point.eic), None)
        return Coded(code) if code else Coded(str(side.point)[: edigas.ID_LENGTH], edigas.OWN_CODE)

    def points(self) -> tuple[Coded, Coded | None]:
        """The connection point, and the other side's if its operator calls that by another code."""
        first, *others = dict.fromkeys(self.point(side) for side in self.ours())
        return first, Coded(others[0].code, edigas.OWN_CODE) if others else None

    def ours(self) -> list[PricedSide]:
        return [side for side in self.summary.sides if side.point]

    def side_at(self, direction: str) -> PricedSide | None:
        """The operator that we do not settle has whichever direction ours has not."""
        sides = self.summary.sides
        return next((s for s in sides if s.direction == direction), None) or next(
            (s for s in sides if not s.point), None
        )
