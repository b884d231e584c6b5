"""Each price that ENTSOG publishes, recomputed from the yearly firm price by Regulation (EU) 2017/460."""

from fractions import Fraction

from auction.exact.numbers import half_unit, precision, rounded
from auction.publishers.entsog.tariffs import Published, yearly_prices
from auction.publishers.findings import AGREES, DIFFERS, UNCHECKED, Finding

COLUMNS = (
    *("row", "operator", "point", "direction", "firmness", "product", "start"),
    *("result", "published", "ours", "difference", "reason"),
)


def audit(rows: list[Published]) -> list[Finding]:
    firm, interruptible = (yearly_prices(rows, interruptible=each) for each in (False, True))
    places = {
        name: precision(row.price for row in rows if row.operator == name) for name in {row.operator for row in rows}
    }
    findings = []
    for row in rows:
        named = {name: getattr(row, name) for name in ("row", "operator", "point", "direction", "product")}
        named |= {
            "firmness": "interruptible" if row.interruptible else "firm",
            "start": row.first,
            "published": row.price,
        }
        findings.append(
            named | _check(row, firm.get(row.place, []), interruptible.get(row.place, []), places[row.operator])
        )
    return findings


def _covering(years: list[Published], row: Published) -> Published | None:
    found = [year for year in years if year.first <= row.first and row.last <= year.last]
    return found[0] if len({year.price for year in found}) == 1 else None


def _check(row: Published, firm: list[Published], interruptible: list[Published], places: int) -> Finding:
    base = _covering(firm, row)
    if row.price is None:
        return {"result": UNCHECKED, "reason": "no price is published"}
    if row.product == "year" and not row.interruptible:
        return {"result": UNCHECKED, "reason": "it is the yearly price that the others follow from"}
    if not base or base.price is None:
        return {"result": UNCHECKED, "reason": "no one yearly firm price covers its days"}
    if (share := row.undiscounted_share) is None:
        return {
            "result": UNCHECKED,
            "reason": "it has no multiplier, or its unit is not for one period of its product",
        }
    factor = share * (1 - (row.discount or 0) * row.interruptible)

    def agrees(yearly: Fraction) -> bool:
        return row.price is not None and abs(yearly * factor - row.price) <= half_unit(places)

    ours = rounded(base.price * factor, places)
    if agrees(base.price):
        return {"result": AGREES, "ours": ours}
    reason = None
    if (own := _covering(interruptible, row)) and row.interruptible and own.price and own.discount and own.discount < 1:
        before = own.price / (1 - own.discount)
        if before > base.price and agrees(before):
            reason = "its discount is off a yearly price above the firm one, which seems to carry a discount already"
    return {"result": DIFFERS, "ours": ours, "difference": row.price - ours, "reason": reason}
