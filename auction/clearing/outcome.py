"""What clearing answers, under either algorithm. Prices are premiums over the reserve price."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from auction.errors import InputError

Quantities = Mapping[str, Fraction]


@dataclass(frozen=True)
class Round:
    premium: Fraction
    bids: Quantities
    step: str  # opening, large, small or sealed

    @property
    def demand(self) -> Fraction:
        return sum(self.bids.values(), Fraction(0))


@dataclass(frozen=True)
class Outcome:
    status: str  # open, closed or timed_out
    premium: Fraction  # while open, the next round's
    rounds: tuple[Round, ...] = ()
    allocations: Quantities = field(default_factory=dict)


def closed(premium: Fraction, rounds: tuple[Round, ...], won: Quantities) -> Outcome:
    return Outcome("closed", premium, rounds, {shipper: won[shipper] for shipper in sorted(won) if won[shipper]})


def refused(shipper: str, number: int, rule: str, remedy: str) -> InputError:
    return InputError(f"the bid of {shipper} in round {number} is refused: {rule}", remedy)
