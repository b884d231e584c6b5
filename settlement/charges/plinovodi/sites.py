"""Domestic exits, each beside its site."""

from auction.exact.column import Mask
from auction.exact.labels import lookup
from auction.exact.rows import Rows
from settlement.charges.billing import Case


def at_exit_sites(rows: Rows) -> Mask:
    mask: Mask = rows.direction.among("exit") & ~rows.site.among("")
    return mask


def sites_of(case: Case, rows: Rows) -> Rows:
    """For each row, its row of sites.csv."""
    sites = case.table("sites")
    return sites[lookup([rows.site], [sites.site])]
