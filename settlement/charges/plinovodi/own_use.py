"""The operator's own use of gas, on every exit flow."""

from collections.abc import Iterator

from auction.exact.rows import Rows
from auction.market.units import MWH
from settlement.charges.billing import Case, cited, having
from settlement.charges.flows import exits
from settlement.charges.lines import BY_POINT, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := exits(case)):
        return
    rows.decision = case.deciding(rows)
    if not (rows := having(rows, "own_use")):
        return
    rows = rows.totals(rows.groups(*BY_POINT, "decision"), "gas")
    tariff = rows.decision.exact(lambda decision: decision.own_use.tariff[case.month.year])
    share, rows.quantity = rows.decision.exact(lambda decision: decision.own_use.share), rows.gas / MWH["kWh"]
    rows.amount = tariff / 100 * share * rows.quantity
    terms = {"tariff": tariff, "share": share, "gas": rows.quantity, "cite": cited(rows, "own_use")}
    rows.note("Own use", rows.amount, "{tariff} cent/kWh × {share} × {gas} kWh", **terms)
    yield lines("own_use", rows, BY_POINT, "kWh")
