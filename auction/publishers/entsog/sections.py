"""The sections of a tariff file, from one operator's rows in one currency."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from auction.errors import Findings
from auction.exact.numbers import counted, decimal, places_of
from auction.market.gasdays import DAY, Month
from auction.pricing.tar.published import own_basis
from auction.publishers.entsog.tariffs import Published, yearly_prices

Table = dict[str, object]
Names = Mapping[str, str]  # of the points, by their labels

_SHORT = ("quarter", "month", "day", "within_day")
_ODD_FACTOR = 20  # times the yearly price's share, which no multiplier and season come near


def _figure(value: Fraction) -> Decimal | str:
    return decimal(value) if places_of(value) is not None else f"{value.numerator}/{value.denominator}"


def without_conflicts(rows: Sequence[Published], findings: Findings) -> list[Published]:
    """One row for each product and period. Where rows give it two prices, neither is taken."""
    alike = defaultdict[tuple[object, ...], list[Published]](list)
    for row in rows:
        alike[row.subject].append(row)
    agreed = [own[0] for own in alike.values() if len({(row.price, row.per) for row in own}) == 1]
    if twice := [own for own in alike.values() if len({(row.price, row.per) for row in own}) > 1]:
        rows_named = " and ".join(str(row.row) for row in twice[0][:2])
        findings.warn(
            f"{rows[0].operator} gives two prices for {counted(len(twice), 'product')}, as in rows {rows_named}. "
            "Neither is kept."
        )
    return agreed


def prices(rows: Sequence[Published], names: Names) -> Table:
    tables: dict[str, dict[str, dict[str, list[Table]]]] = {}
    for row in sorted(rows, key=lambda row: (row.first, row.last)):
        price: Table = {"price": _figure(row.price or Fraction(0)), "valid_from": row.first, "valid_to": row.last}
        point = tables.setdefault("interruptible_" * row.interruptible + row.direction, {}).setdefault(
            names[row.point], {}
        )
        point.setdefault(row.product, []).append(
            price | ({} if row.per == own_basis(row.product) else {"per": row.per})
        )
    return dict(tables)


def yearly_rates(priced: Sequence[Published], rows: Sequence[Published], names: Names) -> Table:
    """For the formula. Where two yearly prices overlap, the later one counts from its first day."""
    tables: dict[str, dict[str, list[Table]]] = {}
    by_point, beside = defaultdict[tuple[str, str], dict[date, Published]](dict), defaultdict(list)
    for year in (year for years in yearly_prices(priced, interruptible=False).values() for year in years):
        by_point[year.direction, names[year.point]][year.first] = year
    for row in rows:
        beside[row.direction, names[row.point]].append(row)
    for (direction, point), years in by_point.items():
        starts = sorted(years)
        for first, following in zip(starts, [*starts[1:], date.max], strict=True):
            year, last = years[first], min(years[first].last, following - DAY)
            within = [row for row in beside[direction, point] if row.first <= last and first <= row.last]
            rate = {"yearly": _figure((year.price or 0) / year.share), "valid_from": first, "valid_to": last}
            tables.setdefault(direction, {}).setdefault(point, []).append(rate | _factors(within, first, last))
    return dict(tables)


def _factors(rows: Sequence[Published], first: date, last: date) -> Table:
    """Only those that the rows give for every month, or give alike throughout. None is guessed."""
    found: dict[str, Table] = {"multipliers": {}, "seasonal": {}, "discount": {}}
    for product in ("year", *_SHORT):
        own = [row for row in rows if row.product == product]
        if len(discounts := {row.discount for row in own if row.interruptible}) == 1 and None not in discounts:
            found["discount"][product] = _figure(min(discounts.pop() or Fraction(0), Fraction(1)))
        firm = [row for row in own if not row.interruptible and row.factor is not None]
        if product == "year" or not (by_month := _by_month(firm, first, last)):
            continue
        multiplier = (firm[0].multiplier if len({row.multiplier for row in firm}) == 1 else None) or Fraction(1)
        seasonal = set(by_month.values()) != {multiplier}
        if seasonal and {month.number for month in Month.of(first).through(Month.of(last))} - set(by_month):
            continue
        found["multipliers"][product] = _figure(multiplier)
        if seasonal:
            found["seasonal"][product] = [_figure(by_month.get(n, multiplier) / multiplier) for n in range(1, 13)]
    return {name: table for name, table in found.items() if table}


def _by_month(rows: Sequence[Published], first: date, last: date) -> dict[int, Fraction]:
    """Multiplier × seasonal factor. It is empty where a month has two."""
    factors: dict[int, Fraction] = {}
    for row in rows:
        for month in Month.of(max(row.first, first)).through(Month.of(min(row.last, last))):
            if factors.setdefault(month.number, row.factor or Fraction(0)) != row.factor:
                return {}
    return factors


def commodity(rows: Sequence[Published], names: Names) -> Table:
    """Every product's row repeats it, so the periods of one price are joined."""
    spans = defaultdict[tuple[str, str], list[tuple[Fraction, date, date]]](list)
    for row in rows:
        if row.commodity is not None:
            spans[row.direction, names[row.point]].append((row.commodity, row.first, row.last))
    tables: dict[str, dict[str, list[Table]]] = {}
    for (direction, point), own in spans.items():
        joined: list[tuple[Fraction, date, date]] = []
        for price, first, last in sorted(own):
            if joined and joined[-1][0] == price and first <= joined[-1][2] + DAY:
                _, first, earlier_last = joined.pop()
                last = max(last, earlier_last)
            joined.append((price, first, last))
        listed: list[Table] = [{"price": _figure(p), "valid_from": a, "valid_to": b} for p, a, b in joined]
        tables.setdefault(direction, {})[point] = listed
    return dict(tables)


def warn_of_odd_prices(rows: Sequence[Published], findings: Findings) -> None:
    firm, operator = yearly_prices(rows, interruptible=False), rows[0].operator
    odd = [
        row
        for row in rows
        for year in firm.get(row.place, ())[:1]
        if row.price and year.price and row.price / row.share > _ODD_FACTOR * year.price / year.share
    ]
    if odd:
        products = " and ".join(sorted({row.product for row in odd}))
        findings.warn(
            f"{operator} publishes {counted(len(odd), 'price')} of {products} products at over {_ODD_FACTOR} times "
            f"their share of the yearly price, as in row {odd[0].row}. They are kept as published: check their unit."
        )
    if any(
        row.interruptible and row.discount and row.price == each.price
        for row in rows
        for each in firm.get(row.place, ())
    ):
        findings.warn(
            f"{operator} publishes a discount, yet its interruptible yearly price equals the firm one. "
            "The file keeps both as published, so the discount is not taken off the firm price again."
        )
