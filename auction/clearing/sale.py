"""An auction from end to end: priced as known on its day, cleared, and costed for each bidder after each round."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from auction.clearing.clock import clear_clock
from auction.clearing.outcome import Outcome, Quantities, refused
from auction.clearing.reports import Booking, Exposure, Report, RoundReport, Summary
from auction.clearing.terms import Auction
from auction.clearing.uniform import clear_uniform
from auction.clearing.wins import Win, contract_id
from auction.errors import Findings, InputError
from auction.exact.numbers import fixed, plain
from auction.market.products import MONTHS_IN
from auction.pricing.bundles import Bundle, price_sides
from auction.pricing.methods import has_sites
from auction.pricing.rulebook import Rulebook
from auction.tables.writer import as_text


@dataclass(frozen=True)
class Sale:
    auction: Auction
    rulebook: Rulebook

    @cached_property
    def bundle(self) -> Bundle:
        bundle = price_sides(self.auction.sides, self.auction.request(), self.auction.unit, self.rulebook)
        for offer in (side.offer for side in bundle.sides if side.offer):
            if has_sites(offer.operator, offer.point):
                raise InputError(
                    f"{offer.operator} books its domestic sites directly", "Name a border point", column="sides"
                )
        owed = {side.currency for side in bundle.sides if side.offer}
        for shipper, limit in self.auction.credit_limits.items():
            if unused := set(limit) - owed:
                problem = f"nothing is owed in {min(unused)} in this auction"
                raise InputError(problem, f"Use {' or '.join(sorted(owed))}", column=f"credit_limits.{shipper}")
        return bundle

    @cached_property
    def steps(self) -> tuple[Fraction, Fraction]:
        found = []
        for name in ("large_step", "small_step"):
            given = getattr(self.auction, name)
            step = self.bundle.summed(name) if given is None else given
            if not step:
                problem = "gascap does not have every side's price steps" if step is None else "a step must be above 0"
                raise InputError(problem, "Give large_step and small_step in the auction", column=name)
            found.append(step)
        if found[1] > found[0]:
            raise InputError(
                "the small step exceeds the large one", "Swap them", column="small_step", value=plain(found[1])
            )
        return found[0], found[1]

    @cached_property
    def outcome(self) -> Outcome:
        auction = self.auction
        if auction.product not in MONTHS_IN:
            return (
                Outcome("open", Fraction(0)) if auction.bids is None else clear_uniform(auction.offered, auction.bids)
            )
        curves = {shipper: [(p.up_to, p.quantity) for p in points] for shipper, points in auction.curves.items()}
        rounds = [{}] if auction.rounds is None and curves else auction.rounds or []
        return clear_clock(auction.offered, *self.steps, rounds, curves, timed_out=auction.timed_out)

    def _wins(self, quantities: Quantities, premium: Fraction) -> list[Win]:
        return [
            Win(self.auction, side, side.offer, shipper, quantity, premium)
            for shipper, quantity in quantities.items()
            for side in self.bundle.sides
            if quantity and side.offer
        ]

    def bookings(self) -> list[Booking]:
        return [win.booking() for win in self._wins(self.outcome.allocations, self.outcome.premium)]

    def contracts(self) -> list[str]:
        """Those that the bidders' wins would join."""
        bidders = {shipper for each in self.outcome.rounds for shipper in each.bids}
        offers = [side.offer for side in self.bundle.sides if side.offer]
        return sorted(contract_id(self.auction, offer, shipper) for offer in offers for shipper in bidders)

    def exposures(self, quantities: Quantities, premium: Fraction, earlier: Sequence[Booking]) -> list[Exposure]:
        indices = self.rulebook.as_of(self.auction.held).indices
        return [win.exposure(earlier, indices) for win in self._wins(quantities, premium)]

    def round_report(self, number: int, earlier: Sequence[Booking]) -> RoundReport:
        """What each bidder would owe if the auction closed there. A bid beyond a credit limit is refused."""
        played, findings = self.outcome.rounds[number - 1], Findings()
        for shipper, limits in self.auction.credit_limits.items():
            with findings.gathering():
                for currency, limit in limits.items():
                    if (owed := self.most_owed(shipper, currency, number, earlier)) > limit:
                        rule = f"it would owe {fixed(owed, 2)} {currency}, beyond its credit limit of {plain(limit)}"
                        raise refused(shipper, number, rule, "Bid less, or raise the limit")
        findings.raise_any()
        won = self.outcome.allocations if played.step == "sealed" else played.bids
        return RoundReport(
            round=str(number),
            step=played.step,
            premium=as_text(played.premium),
            demand=as_text(played.demand),
            bids=_as_texts(played.bids),
            exposures=self.exposures(won, played.premium, earlier),
        )

    def most_owed(self, shipper: str, currency: str, number: int, earlier: Sequence[Booking]) -> Fraction:
        """For its bids in a round. A sealed bid may win in full at its own premium, with the shipper's higher bids."""
        played = self.outcome.rounds[number - 1]
        wanted = {played.premium: played.bids.get(shipper, Fraction(0))}
        if own := [bid for bid in self.auction.bids or () if bid.shipper == shipper]:
            wanted = {a.premium: sum((b.quantity for b in own if b.premium >= a.premium), Fraction(0)) for a in own}
        cases = (self.exposures({shipper: quantity}, premium, earlier) for premium, quantity in wanted.items())
        return max(total_owed(exposures, shipper, currency) for exposures in cases)

    def summary(self, earlier: Sequence[Booking]) -> Summary:
        auction, outcome, prices = self.auction, self.outcome, self.bundle.prices()
        if auction.product in MONTHS_IN:
            prices.large_step, prices.small_step = map(as_text, self.steps)
        return Summary(
            **vars(prices),
            id=auction.id,
            held=str(auction.held),
            product=auction.product,
            start=str(auction.start),
            hours=as_text(auction.hours) or None,
            firmness=auction.firmness,
            offered=as_text(auction.offered),
            unit=auction.unit,
            status=outcome.status,
            premium=as_text(outcome.premium),
            allocations=_as_texts(outcome.allocations),
            exposures=self.exposures(outcome.allocations, outcome.premium, earlier),
            bookings=self.bookings(),
        )

    def report(self) -> Report:
        """With no ledger, and so with no earlier wins."""
        summary, numbers = self.summary([]), range(1, len(self.outcome.rounds) + 1)
        return Report(**vars(summary), rounds=[self.round_report(number, []) for number in numbers])


def total_owed(exposures: Sequence[Exposure], shipper: str, currency: str) -> Fraction:
    own = (each for each in exposures if (each.shipper, each.currency) == (shipper, currency))
    return sum((Fraction(each.total) for each in own), Fraction(0))


def _as_texts(quantities: Quantities) -> dict[str, str]:
    return {shipper: as_text(quantity) for shipper, quantity in quantities.items()}
