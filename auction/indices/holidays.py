"""Public holidays, as the rules by which they recur."""

from dataclasses import dataclass
from datetime import date

from auction import limits
from auction.market.gasdays import DAY


@dataclass(frozen=True)
class Holiday:
    series: str
    month: int = 0
    day: int = 0
    after_easter: int = 0  # counts where there is no month
    first_year: int = limits.FIRST_YEAR
    last_year: int = limits.LAST_YEAR

    def falls_on(self, year: int) -> date | None:
        from dateutil.easter import easter

        if not self.first_year <= year <= self.last_year:
            return None
        return date(year, self.month, self.day) if self.month else easter(year) + DAY * self.after_easter
