"""Index values, each with the day on which it was published."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from auction.errors import Findings, InputError, MissingIndex, Place
from auction.exact.numbers import plain
from auction.indices.holidays import Holiday
from auction.market.names import Vocabulary, slug
from auction.revisions import corrected

YEARLY = ("hicp_eu", "cz_ips", "cz_cpi")
_NAMED = Vocabulary(
    "series", dict.fromkeys((*YEARLY, "eur_czk", "ncg", "ote", "ceghix", "ceghix_weekend", "sk_holiday"), ())
)
CURRENCIES = ("bgn", "chf", "czk", "dkk", "gbp", "hrk", "huf", "nok", "pln", "ron", "sek")
# For a euro. `eur_` is a national bank's rate, which a decision may name, and `ecb_` the European Central Bank's.
_OTHER_RATE = re.compile(f"(eur|ecb)_({'|'.join(CURRENCIES)})")

Period = int | date  # a year, or a day


def series_name(text: str) -> str:
    name = slug(text).replace("-", "_")
    return name if _OTHER_RATE.fullmatch(name) else _NAMED(text)


@dataclass(frozen=True)
class Observation:
    series: str
    period: Period
    value: Fraction
    published: date
    file: str = field(default="", compare=False)
    row: int | None = field(default=None, compare=False)
    shipped: bool = field(default=False, compare=False)


def observe(
    series: str, period: Period, value: Fraction, published: date | None, file: str, row: int | None = None
) -> Observation:
    if series.startswith(("eur_", "ecb_", "cz_")) and value <= 0:
        problem = f"{series} must be above 0"
        raise InputError(problem, "Correct it", file=file, row=row, column="value", value=plain(value))
    if series.startswith("cz_") and value < 50:
        problem, remedy = f"{series} is an index number, not a rate of change", "Write 2.3% as 102.3"
        raise InputError(problem, remedy, file=file, row=row, column="value", value=plain(value))
    if series == "hicp_eu" and abs(value) > 50:
        problem, remedy = "hicp_eu is a rate of change in percent, not an index level", "Write 102.3 as 2.3"
        raise InputError(problem, remedy, file=file, row=row, column="value", value=plain(value))
    if series == "sk_holiday" and value not in (0, 1):
        problem, remedy = "sk_holiday says whether a day is a holiday", "Give 1 if it is, and 0 if it is not"
        raise InputError(problem, remedy, file=file, row=row, column="value", value=plain(value))
    if published is None:
        published = period if isinstance(period, date) else date(period + (series == "hicp_eu"), 6, 1)
    return Observation(series, period, value, published, file, row)


@corrected
def earlier_vintages(known: Sequence[Observation], revising: bool) -> list[Observation]:
    """Those that stay beside new values of the same series and period. A user's own file gives the whole history of
    a value, in place of ours, unless it is `revising`."""
    return [each for each in known if revising or not each.shipped]


class Indices:
    """Every vintage of every value, by series and period, oldest first."""

    def __init__(
        self, vintages: dict[tuple[str, Period], tuple[Observation, ...]], holidays: Iterable[Holiday] = ()
    ) -> None:
        self.vintages, self.holidays = vintages, tuple(holidays)
        self._days: dict[str, list[date]] = {}

    def merged_with(
        self, observations: Iterable[Observation], warn: Callable[[str], None], *, revising: bool = False
    ) -> "Indices":
        """Values with different publication days are revisions of one another. On the same day, the new one counts."""
        given: dict[tuple[str, Period], dict[date, Observation]] = {}
        findings = Findings()
        for new in observations:
            old = given.setdefault((new.series, new.period), {}).setdefault(new.published, new)
            if old != new:
                problem = f"{new.series} for {new.period} is also given as {plain(old.value)}, in {old.file}"
                remedy = "Remove one, or give each its `published` day"
                place: Place = {"file": new.file, "row": new.row, "column": "value", "value": plain(new.value)}
                findings.errors.append(InputError(problem, remedy, **place))
        findings.raise_any()
        merged, shadowed = dict(self.vintages), list[tuple[Observation, Observation]]()
        for key, by_day in given.items():
            earlier, latest = earlier_vintages(self.vintages.get(key, ()), revising), by_day[max(by_day)]
            shadowed += [(old, by_day[old.published]) for old in earlier if old.published in by_day]
            shadowed += [(latest, old) for old in earlier[-1:] if old.published > latest.published]
            vintages = {old.published: old for old in earlier} | by_day
            merged[key] = tuple(vintages[day] for day in sorted(vintages))
        if shadowed := [(hidden, shown) for hidden, shown in shadowed if hidden.value != shown.value]:
            (hidden, shown), more = shadowed[0], len(shadowed) - 1
            warn(
                f"{hidden.series} for {hidden.period}: {plain(hidden.value)} in {hidden.file} is shadowed by "
                f"{plain(shown.value)} in {shown.file}" + (f", and so are {more:,} more values." if more else ".")
            )
        return Indices(merged, self.holidays)

    def as_of(self, day: date) -> "Indices":
        known = {key: tuple(o for o in each if o.published <= day) for key, each in self.vintages.items()}
        return Indices({key: each for key, each in known.items() if each}, self.holidays)

    def get(self, series: str, period: Period) -> Observation | None:
        """The last published value."""
        vintages = self.vintages.get((series, period))
        return vintages[-1] if vintages else None

    def need(self, series: str, period: Period) -> Observation:
        if found := self.get(series, period):
            return found
        raise missing(series, period)

    def as_published_by(self, series: str, period: Period, deadline: date) -> Observation:
        """The last value published by the deadline, else the first after it. Later revisions never count."""
        self.need(series, period)
        vintages = self.vintages[series, period]
        return next((each for each in reversed(vintages) if each.published <= deadline), vintages[0])

    def days(self, series: str) -> list[date]:
        if series not in self._days:
            self._days[series] = sorted(p for name, p in self.vintages if name == series and isinstance(p, date))
        return self._days[series]

    def holidays_in(self, series: str, first: date, last: date) -> list[date]:
        """The shipped holidays, with the user's own values of the series on top: 1 adds a day, and 0 takes one out."""
        years = range(first.year, last.year + 1)
        days = {rule.falls_on(year): True for rule in self.holidays if rule.series == series for year in years}
        days |= {day: bool(self.need(series, day).value) for day in self.days(series)}
        return sorted(day for day, holiday in days.items() if day and holiday and first <= day <= last)

    def latest(self, series: str, day: date, within: int | None = None) -> Observation | None:
        """The value of that day, else the latest before it, at most `within` days before."""
        days = self.days(series)
        position = bisect_right(days, day)
        if not position or (within is not None and (day - days[position - 1]).days > within):
            return None
        return self.get(series, days[position - 1])


def missing(series: str, period: Period, detail: str = "") -> MissingIndex:
    remedy = f"Add the row `{series},{period},VALUE` to indices.csv, or give it with --indices"
    return MissingIndex(f"no {series} value for {period}{detail}", remedy)
