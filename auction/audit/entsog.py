"""Each price that ENTSOG publishes, recomputed from the yearly firm price by Regulation (EU) 2017/460."""

from fractions import Fraction

from auction.audit.findings import AGREES, DIFFERS, UNCHECKED, Finding, half_unit, precision
from auction.basics.numbers import rounded
from auction.basics.products import MONTHS_IN, last_day
from auction.pricing.tar import share_of_year
from auction.publications.entsog_tariffs import Published, yearly_prices

COLUMNS = (
    *("row", "operator", "point", "direction", "firmness", "product", "start"),
    *("result", "published", "ours", "difference", "reason"),
)
_PER = {"year": "y", "quarter": "q", "month": "m", "day": "d", "within_day": "hd"}


def audit(rows: list[Published]) -> list[Finding]:
    firm, interruptible = (yearly_prices(rows, interruptible=each) for each in (False, True))
    places = {name: precision(row.price for row in rows if row.operator == name) for name in {row.operator for row in rows}}
    findings = []
    for row in rows:
        named = {name: getattr(row, name) for name in ("row", "operator", "point", "direction", "product")}
        named |= {"firmness": "interruptible" if row.interruptible else "firm", "start": row.first, "published": row.price}
        findings.append(named | _check(row, firm.get(row.place, []), interruptible.get(row.place, []), places[row.operator]))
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
    if row.multiplier is None and row.product != "year":
        return {"result": UNCHECKED, "reason": "no multiplier is published"}
    if not row.per or row.per not in _PER.get(row.product, ""):
        return {"result": UNCHECKED, "reason": "its unit is not for one period of its product"}
    last = last_day(row.product, row.first, None) if row.product in MONTHS_IN else row.first
    factor = share_of_year(row.product, row.first, last, 1 if row.per == "h" else None)
    if row.product != "year":
        factor *= (row.multiplier or 0) * row.seasonal
    factor *= 1 - (row.discount or 0) * row.interruptible

    def agrees(yearly: Fraction) -> bool:
        return row.price is not None and abs(yearly * factor - row.price) <= half_unit(places)

    ours = rounded(base.price * factor, places)
    if agrees(base.price):
        return {"result": AGREES, "ours": ours}
    own = _covering(interruptible, row) if row.interruptible else None
    explained = own and own.discount and own.discount < 1 and agrees(base.price / (1 - own.discount))
    reason = "it agrees if the firm price already carries the yearly discount" if explained else None
    return {"result": DIFFERS, "ours": ours, "difference": row.price - ours, "reason": reason}
