"""ENTSOG's published tariffs as tariff files under the `tar` method."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NotRequired, TypedDict

import tomli_w

from auction.errors import Findings, InputError
from auction.exact.numbers import decimal, half_unit, places_of, plain, precision, rounded
from auction.market.gasdays import Month
from auction.market.names import slug
from auction.publishers.entsog.tariffs import Published, yearly_prices
from auction.tables.files import File
from auction.tariffs.files import parse

_SOURCE = "as published on ENTSOG's transparency platform"


class _Price(TypedDict):
    yearly: Decimal | str
    valid_from: date
    valid_to: date
    discount: NotRequired[dict[str, Decimal]]
    multipliers: NotRequired[dict[str, Decimal]]
    seasonal: NotRequired[dict[str, list[Decimal]]]


def tariff_files(rows: Sequence[Published], findings: Findings) -> Iterator[File]:
    """One for each operator. The same operator's name gives the same `operator`, year after year."""
    for operator in sorted({row.operator for row in rows}):
        own = [row for row in rows if row.operator == operator]
        if not (rates := _rates(own, findings)):
            raise InputError(f"{operator} has no yearly firm price in the file", "Download its yearly products too")
        prices = [price for table in rates.values() for listed in table.values() for price in listed]
        first, last = min(price["valid_from"] for price in prices), max(price["valid_to"] for price in prices)
        name = slug(operator)[:80].strip("-")
        content = {
            "id": f"{name}-{first.year}" + f"-{first.month:02}" * (first.month != 1),
            "operator": name,
            "operator_name": operator,
            **({"operator_eic": own[0].operator_eic} if own[0].operator_eic else {}),
            "method": "tar",
            "number": f"{operator}'s tariffs",
            "valid_from": first,
            "valid_to": last,
            "currency": own[0].currency,
            "capacity_unit": own[0].capacity_unit,
            "premium": {"paragraph": "with Regulation (EU) 2017/460, Article 21"},
            "multipliers": {"paragraph": _SOURCE},
            "points": {
                slug(row.point): _point(row) for row in own if any(slug(row.point) in t for t in rates.values())
            },
            "rates": {"paragraph": _SOURCE, **rates},
        }
        file = File(f"{content['id']}.toml", tomli_w.dumps(content).encode())
        if parse(file).decision:
            yield file


def _point(row: Published) -> dict[str, object]:
    aliases = [alias for alias in (row.point_key, row.point.partition("/")[0].strip()) if alias and alias != row.point]
    return {"name": row.point, "aliases": aliases} | ({"eic": row.point_eic} if row.point_eic else {})


def _rates(rows: list[Published], findings: Findings) -> dict[str, dict[str, list[_Price]]]:
    rates: dict[str, dict[str, list[_Price]]] = {}
    firm = yearly_prices(rows, interruptible=False)
    for interruptible in (False, True):
        for place, years in yearly_prices(rows, interruptible=interruptible).items():
            if place in firm:
                alike = [row for row in rows if row.place == place and row.interruptible == interruptible]
                table = rates.setdefault("interruptible_" * interruptible + years[0].direction, {})
                prices = [_price(year, alike, findings) for year in years]
                table[slug(years[0].point)] = [price for n, price in enumerate(prices) if price not in prices[:n]]
    if any(
        row.interruptible and row.discount and row.price == each.price
        for row in rows
        for each in firm.get(row.place, ())
    ):
        findings.warn(
            f"{rows[0].operator} publishes a discount, yet its interruptible yearly price equals the firm one. "
            "The file keeps both as published, so the discount is not taken off the firm price again."
        )
    return rates


def _price(year: Published, rows: list[Published], findings: Findings) -> _Price:
    """An interruptible price is published after its discount, and the tariff file holds it before."""
    assert year.price is not None
    kept = 1 - (year.discount or Fraction(0)) if year.interruptible and (year.discount or 0) < 1 else Fraction(1)
    yearly = (
        decimal(year.price / kept) if places_of(year.price / kept) is not None else f"{plain(year.price)}/{plain(kept)}"
    )
    price: _Price = {"yearly": yearly, "valid_from": year.first, "valid_to": year.last}
    for product in ("year", "quarter", "month", "day", "within_day"):
        alike = [
            r
            for r in rows
            if r.product == product and r.price is not None and r.first <= year.last and r.last >= year.first
        ]
        discounts = {row.discount or Fraction(0) for row in alike if row.interruptible}
        factors = _by_month(year, alike) if product != "year" else None
        if alike and (len(discounts) > 1 or (product != "year" and not factors)):
            findings.warn(
                f"{year.point} {year.direction}: the {product} product is left out, as its factors are missing or vary."
            )
            continue
        if discount := alike and _discount(year.price / kept, alike, findings):
            price.setdefault("discount", {})[product] = decimal(discount)
        if factors:
            multipliers = {row.multiplier for row in alike}
            multiplier = (multipliers.pop() if len(multipliers) == 1 else None) or Fraction(1)
            price.setdefault("multipliers", {})[product] = decimal(multiplier)
            if set(factors.values()) != {multiplier}:
                seasonal = [decimal(factors.get(month, multiplier) / multiplier) for month in range(1, 13)]
                price.setdefault("seasonal", {})[product] = seasonal
    return price


def _discount(yearly: Fraction, rows: list[Published], findings: Findings) -> Fraction | None:
    """The one that gives the published prices: the published discount if it does, else the one that they imply."""
    pairs = [(row.price, yearly * share) for row in rows if row.price and yearly and (share := row.undiscounted_share)]
    candidates = [rows[0].discount or Fraction(0) if rows[0].interruptible else Fraction(0)]
    if rows[0].interruptible and pairs:
        candidates.append(rounded(1 - max(pairs)[0] / max(pairs)[1], 10))
    slack = half_unit(precision(price for price, _ in pairs))
    for discount in candidates:
        if discount >= 0 and all(abs(price - whole * (1 - discount)) <= slack for price, whole in pairs):
            return discount
    findings.warn(
        f"{rows[0].point} {rows[0].direction}: the published {rows[0].product} prices do not follow from the yearly "
        "one, and the tariff file follows the formula. `gascap audit entsog` lists them."
    )
    return candidates[0]


def _by_month(year: Published, rows: list[Published]) -> dict[int, Fraction] | None:
    """Multiplier × seasonal factor for each month, unless that would have to be guessed for some."""
    factors: dict[int, Fraction] = {}
    for row in rows:
        for month in Month.of(max(row.first, year.first)).through(Month.of(min(row.last, year.last))):
            if (
                row.multiplier is None
                or factors.setdefault(month.number, row.multiplier * row.seasonal) != row.multiplier * row.seasonal
            ):
                return None
    lacking = {month.number for month in Month.of(year.first).through(Month.of(year.last))} - set(factors)
    return (
        None if lacking and any(row.seasonal != 1 or row.multiplier != rows[0].multiplier for row in rows) else factors
    )
