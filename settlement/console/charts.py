"""The console's two charts, as coordinates for their SVG templates."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate

from auction.clearing.uniform import Bid
from auction.errors import InputError
from auction.exact.numbers import plain
from auction.market.gasdays import Month, day_count
from auction.market.products import last_day
from auction.pricing.quotes import Quote, Request, quote
from auction.pricing.rulebook import Rulebook
from settlement.services.auction_states import AuctionState

LEFT, RIGHT, TOP, BOTTOM = 78, 620, 16, 262  # of the plot, in a picture of 640 by 310
_CHARTED = ("year", "quarter", "month", "day")


@dataclass(frozen=True)
class Axis:
    low: Fraction
    step: Fraction
    count: int
    start: int
    end: int

    @staticmethod
    def over(values: Sequence[Fraction], start: int, end: int, *, from_zero: bool = True) -> "Axis":
        """With ticks at 1, 2 or 5 times a power of ten."""
        low, high = Fraction(0) if from_zero else min(values), max(values)
        span = (high - low) or high or Fraction(1)
        step = next(
            s for power in range(-12, 40) for digit in (1, 2, 5) if (s := digit * Fraction(10) ** power) * 5 >= span
        )
        low = max(Fraction(0), (low - step / 4) // step * step)
        return Axis(low, step, int((high - low + step / 4) // step) + 1, start, end)

    def at(self, value: Fraction) -> int:
        return self.start + round((value - self.low) / (self.step * self.count) * (self.end - self.start))

    def ticks(self) -> list[tuple[int, str]]:
        return [(self.at(value), plain(value)) for value in (self.low + self.step * n for n in range(self.count + 1))]


def by_product_and_month(asked: Quote, contract: Request, rulebook: Rulebook) -> dict[str, object]:
    """Each product that starts in the quote's year. The chart shows a gas day's share, so that products compare."""
    months, found = Month(asked.start.year, 1).through(Month(asked.start.year, 12)), dict[tuple[str, int], Quote]()
    request = replace(contract, hours=None, end=None, unit=None, capacity=None if contract.capacity is None else 0)
    for product in _CHARTED:
        for month in months:
            with suppress(InputError):  # most months start no quarter, and some may have no decision
                found[product, month.number] = quote(replace(request, product=product, start=month.first), rulebook)
    daily = {
        key: Fraction(q.reserve_price) / day_count(q.start, last_day(q.product, q.start, None))
        for key, q in found.items()
    }
    axis, width = Axis.over([*daily.values(), Fraction(0)], BOTTOM, TOP), Fraction(RIGHT - LEFT, 12)
    lines = dict.fromkeys(_CHARTED, "")
    for (product, number), price in daily.items():
        left, right = (round(LEFT + width * each) for each in (number - 1, number + (2 if product == "quarter" else 0)))
        lines[product] += f"{'L' if lines[product] else 'M'}{left} {axis.at(price)}H{right}"
    return {
        "y": axis.ticks(),
        "x": [(round(LEFT + width * (month.number - Fraction(1, 2))), f"{month.first:%b}") for month in months],
        "lines": lines,
        "table": [(str(month), [found.get((product, month.number)) for product in _CHARTED]) for month in months],
    }


def demand(state: AuctionState, sealed: Sequence[Bid]) -> dict[str, object] | None:
    """Demand against premium: a clock's rounds, or the sealed bids from the highest premium down."""
    offer, closed = Fraction(state.offered), state.status == "closed"
    rounds = [(Fraction(each.premium), Fraction(each.demand), each) for each in state.rounds]
    if not rounds:
        return None
    bids = sorted(sealed, key=lambda bid: -bid.premium)
    stairs = list(zip((bid.premium for bid in bids), accumulate(bid.quantity for bid in bids), strict=True))
    clock = rounds[0][2].step != "sealed"
    plotted = [(premium, wanted) for premium, wanted, _ in rounds] + stairs
    x = Axis.over([premium for premium, _ in plotted], LEFT + 16, RIGHT)
    y = Axis.over([offer, *(wanted for _, wanted in plotted)], BOTTOM, TOP, from_zero=not clock)
    undersell = next((each for _, wanted, each in rounds if wanted < offer and each.step == "large"), None)
    points = [
        {"x": x.at(premium), "y": y.at(wanted), "round": each, "undersell": each is undersell}
        for premium, wanted, each in rounds * clock
    ]
    premium = Fraction(state.premium)
    sold = (
        next((wanted for at, wanted, _ in reversed(rounds) if at == premium), offer)
        if clock
        else min(offer, rounds[0][1])
    )
    path = "L".join(f"{x.at(at)} {y.at(wanted)}" for at, wanted, _ in sorted(rounds, key=lambda each: each[0]))
    if stairs:
        path = f"{x.at(stairs[0][0])} {BOTTOM}" + "".join(f"H{x.at(at)}V{y.at(wanted)}" for at, wanted in stairs)
    clearing = {"x": x.at(premium), "y": y.at(sold)} if closed else None
    return {
        "x": x.ticks(),
        "y": y.ticks(),
        "offer": y.at(offer),
        "path": f"M{path}",
        "points": points,
        "clearing": clearing,
    }
