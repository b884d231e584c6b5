"""A quantity won at a premium: the booking that it makes with each operator, and what that will cost."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from hashlib import sha256

from auction import limits
from auction.clearing.reports import Booking, Exposure
from auction.clearing.terms import Auction
from auction.exact.numbers import exact, fixed, rounded
from auction.indices.series import Indices
from auction.market.gasdays import DAY
from auction.market.products import last_day
from auction.market.units import MWH_PER_DAY, daily
from auction.pricing.bundles import BundleSide
from auction.pricing.cost import cost
from auction.pricing.method import Holding, Offer
from auction.pricing.methods import governed, joins
from auction.revisions import corrected
from auction.tables.writer import as_text


def joined_id(*parts: object) -> str:
    """The parts, readably. Where that would be too long or could be taken for other parts, with their digest."""
    name = ":".join(map(str, parts))
    if len(name) <= limits.TEXT_LENGTH and name.count(":") == len(parts) - 1:
        return name
    return f"{name[: limits.TEXT_LENGTH - 17]}~{sha256(repr(parts).encode()).hexdigest()[:16]}"


def contract_id(auction: Auction, offer: Offer, shipper: str) -> str:
    """One shipper's wins of one product type at one point and direction, on one day, are one contract."""
    return joined_id(shipper, offer.operator.name, offer.point, offer.direction, offer.product, str(auction.held))


@corrected
def includes_new_capacity(auction: Auction, beside: Iterable[Booking]) -> bool:
    """ÚRSO 0021/2017/P, point 3.19: the new part may have been won in another auction of the same contract."""
    return auction.incremental or any(row.get("incremental") == "true" for row in beside)


@dataclass(frozen=True)
class Win:
    auction: Auction
    side: BundleSide
    offer: Offer
    shipper: str
    quantity: Fraction
    premium: Fraction  # the auction's, for the whole bundle

    @property
    def own_premium(self) -> Fraction:
        return self.premium * self.side.share * self.side.exchange_rate

    def booking(self) -> Booking:
        auction, offer, premium, per = self.auction, self.offer, self.own_premium, self.auction.unit
        if offer.hours and per in MWH_PER_DAY:  # per kWh/h it multiplies the bid itself, whatever the tariff multiplies
            premium, per = premium * MWH_PER_DAY["kWh/h"] / MWH_PER_DAY[per], "kWh/h"
        row = {
            "booking": joined_id(auction.id, self.shipper, offer.operator.name),
            "shipper": self.shipper,
            "operator": offer.operator.name,
            **{name: getattr(offer, name) for name in ("point", "direction", "product", "start", "hours")},
            "end": last_day(offer.product, offer.start, None),
            "capacity": self.quantity,
            "unit": auction.unit,
            "firmness": auction.firmness,
            "category": offer.category or None,
            "premium": premium or None,
            "premium_unit": f"{self.side.currency}/({per})" if premium else None,
            "contract": contract_id(auction, offer, self.shipper),
            "booked": auction.held,
            "incremental": auction.incremental or None,
        }
        return {column: as_text(value) for column, value in row.items() if value is not None}

    def exposure(self, earlier: Iterable[Booking], indices: Indices) -> Exposure:
        """At the shipper's own final rate, which its `earlier` wins in the same contract bear on."""
        offer, contract = self.offer, contract_id(self.auction, self.offer, self.shipper)
        capacity, end = (
            self.quantity * daily(self.auction.unit, offer.hours),
            last_day(offer.product, offer.start, None),
        )
        contracted, term_start, term_end = capacity, offer.start, end
        others = [row for row in earlier if row["contract"] == contract and not offer.hours]
        spans = sorted((date.fromisoformat(row["start"]), date.fromisoformat(row["end"])) for row in others)
        beside = [row for row in others if row["start"] <= str(offer.start) <= row["end"]]
        contracted += sum(exact(row["capacity"]) * daily(row["unit"], None) for row in beside)
        joining = joins(offer.operator, offer.product, "", self.auction.held, offer.start)
        for first, last in [*spans, *reversed(spans)] if joining else ():
            if first <= term_end + DAY and last >= term_start - DAY:
                term_start, term_end = min(term_start, first), max(term_end, last)
        holding = Holding(
            **vars(offer),
            end=end,
            term_start=term_start,
            term_end=term_end,
            booked=self.auction.held,
            contracted=contracted,
            incremental=includes_new_capacity(self.auction, beside),
        )
        whole = cost(governed(holding, offer.start), capacity, indices)
        premium = rounded(self.own_premium * self.quantity, 2)
        return Exposure(
            shipper=self.shipper,
            operator=self.side.operator,
            quantity=as_text(self.quantity),
            final_rate=as_text(whole.rate.price),
            capacity=fixed(whole.capacity, 2),
            premium=fixed(premium, 2),
            neutrality=fixed(whole.neutrality, 2),
            total=fixed(whole.capacity + premium + whole.neutrality, 2),
            currency=self.side.currency,
            indicative=whole.indicative,
        )
