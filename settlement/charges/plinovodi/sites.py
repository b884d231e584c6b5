"""What Plinovodi's charges share: rows under its act, and the sites of its domestic exits."""

from auction.exact.column import Mask
from auction.exact.labels import Labels, Names, lookup
from auction.tariffs.schema.plinovodi import Tariff
from settlement.charges.billing import Billing
from settlement.charges.decisions import Decided
from settlement.model.tables import PlacedRows, Sites


class UnderAct(Decided):
    decision: Labels[Tariff]


def at_exit_sites(rows: PlacedRows) -> Mask:
    return rows.direction.among("exit") & ~rows.site.among("")


def sites_of(billing: Billing, site: Names) -> Sites:
    """For each name, its row of the sites table."""
    return billing.tables.sites[lookup([site], [billing.tables.sites.site])]


def connected(billing: Billing, site: Names) -> Names:
    """Article 35(2): the group of connected exit points in place of the site, where it has one."""
    group = sites_of(billing, site).group
    return site.where(group.among(""), group)
