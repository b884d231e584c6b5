"""The console's charts, as coordinates for their SVG templates."""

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
from settlement.model.lines import CHARGES
from settlement.services.auction_states import AuctionState
from settlement.services.month_states import MonthState

LEFT, RIGHT, TOP, BOTTOM = 78, 620, 16, 262  # of the plot, in a picture of 640 by 310
_CHARTED = ("year", "quarter", "month", "day")
_MONTHS_CHARTED = 12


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
        least, high = min(values), max(values)
        low = min(least, Fraction(0)) if from_zero else least
        span = (high - low) or high or Fraction(1)
        step = next(
            s for power in range(-12, 40) for digit in (1, 2, 5) if (s := digit * Fraction(10) ** power) * 5 >= span
        )
        low = low // step * step if least < 0 else max(Fraction(0), (low - step / 4) // step * step)
        return Axis(low, step, int((high - low + step / 4) // step) + 1, start, end)

    def at(self, value: Fraction) -> int:
        return self.start + round((value - self.low) / (self.step * self.count) * (self.end - self.start))

    def ticks(self) -> list[tuple[int, str]]:
        return [(self.at(value), plain(value)) for value in (self.low + self.step * n for n in range(self.count + 1))]


def _months_of(year: int) -> list[Month]:
    return Month(year, 1).through(Month(year, 12))


def quotes_of_the_year(asked: Quote, contract: Request, rulebook: Rulebook) -> dict[tuple[str, int], Quote]:
    """Each product that starts in the quote's year, by its name and its month."""
    months, found = _months_of(asked.start.year), dict[tuple[str, int], Quote]()
    request = replace(contract, hours=None, end=None, unit=None, capacity=None if contract.capacity is None else 0)
    for product in _CHARTED:
        for month in months:
            with suppress(InputError):  # most months start no quarter, and some may have no decision
                found[product, month.number] = quote(replace(request, product=product, start=month.first), rulebook)
    return found


def by_product_and_month(found: dict[tuple[str, int], Quote], year: int) -> dict[str, object]:
    """The chart shows a gas day's share of each price, so that products compare."""
    months = _months_of(year)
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
    }


def by_charge(states: Sequence[MonthState]) -> list[dict[str, object]]:
    """For each currency, the months up to the last that was settled. Charges stack upwards, and refunds downwards."""
    last = max((each.month for each in states if each.last_run), default="9999")
    shown = [each for each in states if each.month <= last][-_MONTHS_CHARTED:]
    currencies = sorted({total.currency for each in shown for total in each.by_charge})
    return [_columns(shown, currency) for currency in currencies]


def _columns(states: Sequence[MonthState], currency: str) -> dict[str, object]:
    pieces = []
    for position, state in enumerate(states):
        reached = {True: Fraction(0), False: Fraction(0)}  # by whether it is owed
        for total in (each for each in state.by_charge if each.currency == currency):
            start = reached[total.amount > 0]
            reached[total.amount > 0] += Fraction(total.amount)
            pieces.append((position, total, start, start + Fraction(total.amount)))
    axis = Axis.over([Fraction(0), *(end for *_, end in pieces)], BOTTOM, TOP)
    width = (RIGHT - LEFT) // max(len(states), 6)
    bars = [
        vars(total)
        | {"month": states[position].month, "x": LEFT + width * position + 6, "width": width - 12}
        | {"y": axis.at(max(start, end)), "height": max(1, abs(axis.at(start) - axis.at(end)))}
        for position, total, start, end in pieces
    ]
    return {
        "currency": currency,
        "bars": bars,
        "charges": [name for name in CHARGES.names if any(bar["charge"] == name for bar in bars)],
        "x": [(LEFT + width * n + width // 2, f"{Month.parse(each.month).first:%b}") for n, each in enumerate(states)],
        "y": [(at, short(label)) for at, label in axis.ticks()],
        "span": " to ".join(dict.fromkeys((states[0].month, states[-1].month))),
    }


def short(number: str) -> str:
    for power, word in ((9, "bn"), (6, "m"), (3, "k")):
        if abs(Fraction(number)) >= 10**power:
            return f"{plain(Fraction(number) / 10**power)} {word}"
    return number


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
