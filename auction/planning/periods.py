"""The standard products' periods, each inside the next longer one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from auction.market.gasdays import DAY
from auction.market.products import period_around

PLANNED = ("year", "quarter", "month", "day")


@dataclass(frozen=True, eq=False)
class Period:
    product: str
    start: date
    end: date
    parts: tuple["Period", ...]  # the next shorter product's, as far as the profile touches them

    def with_all_inside(self) -> Iterator["Period"]:
        yield self
        for part in self.parts:
            yield from part.with_all_inside()

    def days(self) -> list[date]:
        """Those of the profile."""
        return [each.start for each in self.with_all_inside() if not each.parts]


def periods_over(first: date, last: date, depth: int = 0) -> tuple[Period, ...]:
    """The gas years that these days touch."""
    found = []
    while depth < len(PLANNED) and first <= last:
        start, end = period_around(PLANNED[depth], date(first.year - 1, 10, 1), first)
        found.append(Period(PLANNED[depth], start, end, periods_over(first, min(end, last), depth + 1)))
        first = end + DAY
    return tuple(found)
