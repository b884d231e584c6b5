"""Each price that ENTSOG publishes, recomputed from the yearly firm price by Regulation (EU) 2017/460."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from auction.exact.numbers import half_unit, precision, rounded
from auction.publishers.entsog.tariffs import Published, yearly_prices
from auction.publishers.findings import AGREES, DIFFERS, UNCHECKED, Finding

COLUMNS = (
    *("row", "operator", "point", "direction", "firmness", "product", "start"),
    *("result", "published", "ours", "difference", "reason"),
)


def audit(rows: Sequence[Published]) -> list[Finding]:
    """A price is held to the decimals of its own series: its operator's, for one product and firmness."""
    firm, interruptible = (yearly_prices(rows, interruptible=each) for each in (False, True))
    series = defaultdict[tuple[object, ...], list[Fraction | None]](list)
    for row in rows:
        series[_series(row)].append(row.price)
    places, findings = {key: precision(prices) for key, prices in series.items()}, []
    for row in rows:
        named = {name: getattr(row, name) for name in ("row", "operator", "point", "direction", "product")}
        named |= {"firmness": "interruptible" if row.interruptible else "firm", "start": row.first}
        years = (_covering(each.get(row.place, []), row) for each in (firm, interruptible))
        findings.append(named | {"published": row.price} | _check(row, *years, places=places))
    return findings


def _series(row: Published) -> tuple[object, ...]:
    return row.operator, row.product, row.interruptible


def _covering(years: list[Published], row: Published) -> Published | None:
    found = [year for year in years if year.first <= row.first and row.last <= year.last]
    return found[0] if len({year.price for year in found}) == 1 else None


def _yearly(row: Published | None) -> Fraction | None:
    return row.price / row.share if row and row.price is not None else None


def _check(
    row: Published, firm: Published | None, own: Published | None, *, places: dict[tuple[object, ...], int]
) -> Finding:
    """`own` is the interruptible yearly price."""
    if (price := row.price) is None:
        return {"result": UNCHECKED, "reason": "no price is published"}
    if row.product == "year" and not row.interruptible:
        return {"result": UNCHECKED, "reason": "it is the yearly price that the others follow from"}
    if (base := _yearly(firm)) is None:
        return {"result": UNCHECKED, "reason": "no one yearly firm price covers its days"}
    if row.factor is None:
        return {"result": UNCHECKED, "reason": "it has no multiplier"}
    factor, decimals = row.factor * row.share * (1 - (row.discount or 0) * row.interruptible), places[_series(row)]

    def agrees(yearly: Fraction) -> bool:
        return abs(yearly * factor - price) <= half_unit(decimals)

    ours, reason = rounded(base * factor, decimals), None
    if agrees(base):
        return {"result": AGREES, "ours": ours}
    if row.interruptible and row.discount is None and price < ours:
        return {"result": UNCHECKED, "reason": "it gives no discount"}
    if row.interruptible and own and (yearly := _yearly(own)) and own.discount and own.discount < 1:
        before = yearly / (1 - own.discount)
        both_rounded = half_unit(places[_series(own)]) + half_unit(places[_series(firm or own)]) * (1 - own.discount)
        if abs(base * (1 - own.discount) - yearly) <= both_rounded and agrees(before):
            return {
                "result": AGREES,
                "ours": rounded(before * factor, decimals),
                "reason": "from the rounded yearly price",
            }
        if before > base and agrees(before):
            reason = "its discount is off a yearly price above the firm one, which seems to carry a discount already"
    return {"result": DIFFERS, "ours": ours, "difference": price - ours, "reason": reason}
