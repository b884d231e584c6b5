"""Article 42: other services, a line for each."""

from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing
from settlement.charges.lines import NO_LINES, details, per_shipper
from settlement.charges.plinovodi.sites import UnderAct
from settlement.model.lines import Lines
from settlement.model.tables import Services


class Rendered(Services, UnderAct):
    pass


def charge(billing: Billing) -> Lines:
    if not (rows := billing.dated(billing.tables.services, billing.tables.services.date).into(Rendered)):
        return NO_LINES
    rows.decision = billing.deciding(rows, rows.date, Tariff)
    rows.require("service")
    amount, label = rows.quantity * rows.price, rows.each("{} {}".format, rows.date, rows.service)
    rows.note("{}", amount, "{} × {}", label, rows.quantity, rows.price, cite=rows.cite("service"))
    return per_shipper("service", rows, amount, rows.quantity, "", details(rows, label, rows.quantity, rows.price))
