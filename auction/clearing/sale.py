"""An auction from end to end: priced as known on its day, cleared, and costed for each bidder after each round."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from auction.clearing.clock import clear_clock
from auction.clearing.outcome import Outcome, Quantities, refused
from auction.clearing.terms import Auction
from auction.clearing.uniform import clear_uniform
from auction.clearing.wins import Booking, Win, contract_id
from auction.errors import Findings, InputError
from auction.exact.numbers import fixed, plain
from auction.market.products import MONTHS_IN
from auction.pricing.bundles import Bundle, price_sides
from auction.pricing.methods import has_sites
from auction.pricing.rulebook import Rulebook
from auction.tables.writer import as_json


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
                problem = "not every side has price steps" if step is None else "a step must be above 0"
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

    def exposures(self, quantities: Quantities, premium: Fraction, earlier: Sequence[Booking]) -> list[dict[str, Any]]:
        indices = self.rulebook.as_of(self.auction.held).indices
        return [win.exposure(earlier, indices) for win in self._wins(quantities, premium)]

    def round_report(self, number: int, earlier: Sequence[Booking]) -> dict[str, Any]:
        """What each bidder would owe if the auction closed there. A bid beyond a credit limit is refused."""
        played = self.outcome.rounds[number - 1]
        sealed = played.step == "sealed"
        exposures = self.exposures(self.outcome.allocations if sealed else played.bids, played.premium, earlier)
        findings = Findings()
        for shipper, limit in self.auction.credit_limits.items():
            with findings.gathering():
                for case in self._worst_cases(shipper, earlier) if sealed else [exposures]:
                    _check_credit(shipper, number, limit, case)
        findings.raise_any()
        report = {"round": number, "step": played.step, "premium": played.premium, "demand": played.demand}
        document: dict[str, Any] = as_json(report | {"bids": played.bids, "exposures": exposures})
        return document

    def _worst_cases(self, shipper: str, earlier: Sequence[Booking]) -> list[list[dict[str, Any]]]:
        """A sealed bid may win in full at its own premium, together with the shipper's higher bids."""
        own = [bid for bid in self.auction.bids or () if bid.shipper == shipper]
        wanted = {bid.premium: sum((b.quantity for b in own if b.premium >= bid.premium), Fraction(0)) for bid in own}
        return [self.exposures({shipper: quantity}, premium, earlier) for premium, quantity in wanted.items()]

    def summary(self, earlier: Sequence[Booking]) -> dict[str, Any]:
        """Everything but the rounds."""
        auction, outcome, prices = self.auction, self.outcome, self.bundle.record()
        terms = ("id", "held", "product", "start", "hours", "firmness", "offered", "unit")
        if auction.product in MONTHS_IN:
            prices["large_step"], prices["small_step"] = self.steps
        result = {"status": outcome.status, "premium": outcome.premium, "allocations": outcome.allocations}
        owed = {
            "exposures": self.exposures(outcome.allocations, outcome.premium, earlier),
            "bookings": self.bookings(),
        }
        document: dict[str, Any] = as_json({name: getattr(auction, name) for name in terms} | prices | result | owed)
        return document

    def report(self) -> dict[str, Any]:
        """With no ledger, and so with no earlier wins."""
        numbers = range(1, len(self.outcome.rounds) + 1)
        return self.summary([]) | {"rounds": [self.round_report(number, []) for number in numbers]}


def _check_credit(shipper: str, number: int, limit: dict[str, Fraction], exposures: list[dict[str, Any]]) -> None:
    for currency, most in limit.items():
        owed = sum(
            (Fraction(e["total"]) for e in exposures if (e["shipper"], e["currency"]) == (shipper, currency)),
            Fraction(0),
        )
        if owed > most:
            rule = f"it would owe {fixed(owed, 2)} {currency}, beyond its credit limit of {plain(most)}"
            raise refused(shipper, number, rule, "Bid less, or raise the limit")
