"""A plan's picture: the demand over the stacked products."""

from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby

from pydantic import JsonValue

from auction.market.gasdays import DAY, day_count
from auction.planning.periods import PLANNED
from auction.planning.profiles import Profile
from auction.planning.report import PlannedLeg
from settlement.console.charts import BOTTOM, LEFT, RIGHT, TOP, Axis, short

_TICKS = 7


def stacked(leg: PlannedLeg, profile: Profile, held: Mapping[date, Fraction]) -> dict[str, JsonValue]:
    days, level = list(profile.capacity), dict(held)
    layers = {"held": list(level.values())} if any(held.values()) else {}
    for product in (each for each in PLANNED if each in leg.by_product):
        for booking in (each for each in leg.bookings if each.product == product):
            first, last = max(booking.start, days[0]), min(booking.end, days[-1])
            for n in range(day_count(first, last)):
                level[first + DAY * n] += Fraction(booking.capacity)
        layers[product] = list(level.values())
    axis = Axis.over([Fraction(0), *level.values(), *profile.capacity.values()], BOTTOM, TOP)

    def x(position: int) -> float:
        return round(LEFT + (RIGHT - LEFT) * position / len(days), 1)

    def stairs(values: Sequence[Fraction]) -> str:
        runs = groupby(enumerate(map(axis.at, values), 1), key=lambda pair: pair[1])
        return "".join(f"V{y}H{x(max(run)[0])}" for y, run in runs)

    long = len(days) > 92
    marked = [n for n, day in enumerate(days) if day.day == 1 or not long]
    demand = list(profile.capacity.values())
    return {
        "title": " ".join(leg.place.values()),
        "said": f"{leg.verdict} It leaves {leg.unused:,f} {leg.gas_unit} unused, which is {leg.unused_percent}%.",
        "unit": profile.unit,
        "y": [[at, short(label)] for at, label in axis.ticks()],
        "x": [[x(n), f"{days[n]:%b %Y}" if long else f"{days[n]:%d %b}"] for n in marked[:: -(-len(marked) // _TICKS)]],
        "layers": [[name, f"M{LEFT} {BOTTOM}{stairs(values)}V{BOTTOM}Z"] for name, values in layers.items()],
        "demand": f"M{LEFT} {axis.at(demand[0])}{stairs(demand)}",
    }
