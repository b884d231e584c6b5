"""Article 40: the operator's own use of gas, on every exit flow."""

from auction.exact.labels import Groups
from auction.market.units import MWH
from auction.tariffs.schema.common import stated
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing
from settlement.charges.decisions import having
from settlement.charges.flows import exit_flows
from settlement.charges.lines import NO_LINES, per_point, places
from settlement.charges.plinovodi.sites import UnderAct
from settlement.model.lines import Lines
from settlement.model.tables import Flows


class Exits(Flows, UnderAct):
    pass


def charge(billing: Billing) -> Lines:
    if not (flows := exit_flows(billing).into(Exits)):
        return NO_LINES
    flows.decision = billing.deciding(flows, flows.gas_day, Tariff)
    flows = having(flows, "own_use")
    groups = Groups(places(flows).ids, flows.decision)
    rows, kwh = flows.merged(groups), groups.sums(flows.gas) / MWH["kWh"]

    rows.note_sums("Gas of the month", flows.gas, groups.ids, unit="MWh")
    rows.note("In kWh", kwh, "{} × 1000", kwh * MWH["kWh"], unit="kWh")
    tariff = rows.decision.exact(lambda decision: stated(decision.own_use).tariff[billing.month.year])
    share = rows.decision.exact(lambda decision: stated(decision.own_use).share)
    amount = tariff / 100 * share * kwh
    rows.note("Own use", amount, "{} cent/kWh × {} × {} kWh", tariff, share, kwh, cite=rows.cite("own_use"))
    return per_point("own_use", rows, amount, kwh, "kWh")
