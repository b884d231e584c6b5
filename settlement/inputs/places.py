"""The operator, point, direction and site that a row names."""

from auction.errors import InputError
from auction.market.products import DIRECTIONS
from auction.pricing.methods import has_sites
from auction.tables.columns import Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.model import inputs
from settlement.model.tables import OperatorRows, PlacedRows

PLACE = (Text("shipper"), Text("operator"), Text("point"), Text("direction", known=DIRECTIONS))
SITE = Text("site", optional=True)

KnownSites = dict[str, bool] | None  # each site, and whether its row is sound; None where they could not be read


def check_operator(table: Draft[OperatorRows], tariffs: Catalogue, reads: str) -> None:
    """Give each operator its one name. Input that no charge of its method reads is refused, not ignored."""

    def name(text: str) -> str:
        operator = tariffs.operator(text)
        if not inputs.reads(operator, reads):
            raise InputError(f"no charge of {operator} uses {reads}", "Remove the row, or correct the operator")
        return operator.name

    table.rows.operator = table.derive("operator", name, "operator", default="")


def check_place(table: Draft[PlacedRows], tariffs: Catalogue, reads: str) -> None:
    def point(operator: str, text: str) -> str:
        return text and tariffs.operator(operator).points(text)

    def direction(operator: str, point: str, direction: str) -> None:
        if point and direction:
            tariffs.operator(operator).check_direction(point, direction)

    check_operator(table, tariffs, reads)
    table.rows.point = table.derive("point", point, "operator", "point", default="")
    table.check("direction", direction, "operator", "point", "direction")


def check_site(table: Draft[PlacedRows], tariffs: Catalogue, sites: KnownSites) -> None:
    def is_sited(operator: str, point: str) -> bool:
        return has_sites(tariffs.operator(operator), point)

    rows, sited = table.rows, table.derive("site", is_sited, "operator", "point", default=False).among(True)
    blank, exits = rows.site.among(""), rows.direction.among("exit")
    table.refuse(~sited & ~blank, "site", "this point has no sites", "Leave the site blank")
    table.refuse(sited & exits & blank, "site", "a domestic exit needs its site", "Name one of sites.csv")
    if sites is None:
        table.skip(sited & exits, "site")
    else:
        table.refuse(sited & exits & ~rows.site.among(*sites), "site", "unknown site", "Add it to sites.csv")
        table.skip(rows.site.test(lambda site: not sites.get(site, True)), "site")
