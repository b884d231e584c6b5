"""The limits of Article 38 across rows: unused capacity is refunded once, and no booking beyond what it cost.

Emergencies are rare and their rows few, so this works on single fractions and not on columns.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import accumulate, pairwise

from auction.exact.numbers import rounded
from settlement.charges.plinovodi.network import Network

_NOTHING = Fraction(0)


@dataclass(frozen=True, eq=False)
class Cost:
    """What one booking is billed in the month."""

    by_day: Mapping[date, Fraction]
    discounts: Mapping[date, Fraction]  # for its interruptions

    def net(self, shares: Mapping[date, Fraction]) -> Fraction:
        """Of a share of it on some days, less those days' discounts, and never above what its two lines come to."""
        on_days = sum((self.by_day.get(day, 0) - self.discounts.get(day, 0)) * share for day, share in shares.items())
        capacity, discount = (sum(each.values(), _NOTHING) for each in (self.by_day, self.discounts))
        billed = rounded(capacity, 2) - rounded(discount, 2)
        return max(_NOTHING, min(Fraction(on_days), billed))


@dataclass(frozen=True, eq=False)
class Claim:
    """A row of emergencies, within one month."""

    unused: Cost
    alternative: Cost
    days: Sequence[date]
    share: Fraction  # of the unused booking
    most: Fraction  # what it would earn if it stood alone and nothing was interrupted


def granted(claims: Sequence[Claim], *, rows_add_up: bool) -> list[Fraction]:
    """What each of one shipper's claims earns: together the most that the limits allow.

    A refund passes from the unused booking through one of its days and a claim to the alternative booking.
    """
    unused_shares: dict[Cost, dict[date, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    alternative_days: dict[Cost, dict[date, Fraction]] = defaultdict(dict)
    network = Network()
    for claim in claims:
        shares = unused_shares[claim.unused]
        for day in claim.days:
            shares[day] = min(shares[day] + claim.share, Fraction(1)) if rows_add_up else max(shares[day], claim.share)
            alternative_days[claim.alternative][day] = Fraction(1)
            network.allow((claim.unused, day), claim, claim.unused.by_day[day] * claim.share)
        network.allow(claim, (claim, "alternative"), claim.most)
        network.allow((claim, "alternative"), (claim.alternative, "refunded"), claim.most)
    for alternative, days in alternative_days.items():
        network.allow((alternative, "refunded"), "shipper", alternative.net(days))
    for unused, shares in unused_shares.items():
        for day, share in shares.items():
            network.allow(unused, (unused, day), unused.by_day[day] * share)
        network.send(unused, "shipper", unused.net(shares))
    return [network.passed(claim, (claim, "alternative")) for claim in claims]


def in_cents(amounts: Sequence[Fraction]) -> list[Fraction]:
    """Rounded as instalments are, so that lines which share one cost add up to it."""
    totals = [rounded(total, 2) for total in accumulate(amounts, initial=_NOTHING)]
    return [later - earlier for earlier, later in pairwise(totals)]
