"""The tables of what stands from month to month: sites, meters and agreements."""

from auction.errors import InputError
from auction.market.names import Vocabulary
from auction.market.products import DIRECTIONS
from auction.tables.columns import Day, Flag, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.inputs.places import SITE, KnownSites, check_place, check_site
from settlement.model.inputs import AGREEMENT_KINDS, reads
from settlement.model.tables import Agreements, Meters, Sites

SITES = (
    Text("site"),
    Text("kind", known=Vocabulary("kind of site", dict.fromkeys(("final", "distribution", "storage", "lng"), ()))),
    Text("group", optional=True),
    Number("renewable_share", optional=True, percent=True, small=True),
    Flag("cng", optional=True),
    Number("connection_limit", optional=True),
)
METERS = (
    Text("meter"),
    Text("point"),
    Number("nominal_flow"),
    Number("pressure_reductions", whole=True, small=True),
    SITE,
    Text("operator", optional=True),
)
AGREEMENTS = (
    Text("shipper"),
    Text("operator"),
    Text("kind", known=Vocabulary("kind of agreement", {"fuel_gas_money": [], "framework": []})),
    Day("start"),
    Day("end"),
    Text("point", optional=True),
    SITE,
    Text("direction", optional=True, known=DIRECTIONS),
)


def check_sites(table: Draft[Sites]) -> None:
    rows = table.rows
    table.refuse(rows.renewable_share > 100, "renewable_share", "a share over 100 percent", "Give 0 to 100")
    table.give_way("site")
    table.refuse_repeats(["site"], [column.name for column in SITES[1:]], "site")
    lone = rows.site[rows.group.among("") & ~table.replaced].used().values
    table.refuse(
        rows.group.among(*lone) & ~rows.group.among(""),
        "group",
        "also names a site outside it",
        "Rename the group",
    )
    for site in rows.site[rows.renewable_share.nonzero() & ~rows.kind.among("final", "")].used().values:
        table.findings.warn(f"Site {site} is no final customer, so its renewable share gives no reduction.")


def check_meters(table: Draft[Meters], tariffs: Catalogue, sites: KnownSites) -> None:
    def operator(given: str, point: str) -> str:
        if given:
            return given
        metering = [each for each in map(tariffs.operator, tariffs.operators.names) if reads(each, "meters")]
        found = [each for each in metering if each.points.get(point)] or metering[:1]
        if len(found) != 1:
            raise InputError("several operators meter a point of this name", "Name the operator")
        return found[0].name

    table.rows.operator = table.derive("operator", operator, "operator", "point", default="")
    table.rows.direction = table.rows.meter.map(lambda _: "exit")
    check_place(table, tariffs, "meters")
    check_site(table, tariffs, sites)
    table.give_way("meter")
    table.refuse_repeats(["meter"], [column.name for column in METERS[1:]], "id")


def check_agreements(table: Draft[Agreements], tariffs: Catalogue) -> None:
    def offered(operator: str, kind: str) -> None:
        if kind not in (AGREEMENT_KINDS.get(each.method) for each in tariffs.operator(operator).regimes):
            raise InputError(f"{operator} has no {kind} agreement", "Correct the kind or the operator")

    def domestic(operator: str, kind: str, point: str) -> None:
        if kind == "framework" and point and not tariffs.operator(operator).is_domestic(point):
            raise InputError("a framework agreement is for a domestic point", "Use domestic")

    rows = table.rows
    check_place(table, tariffs, "agreements")
    table.check("kind", offered, "operator", "kind")
    table.check("point", domestic, "operator", "kind", "point")
    table.refuse(
        rows.kind.among("fuel_gas_money") & ~rows.site.among(""), "site", "fuel gas has no sites", "Leave it blank"
    )
    table.refuse(rows.end < rows.start, "end", "the end is before the start", "Correct one of the two")
    table.give_way("shipper", "operator", "kind", "start", "point", "site", "direction")
    table.refuse_repeats([column.name for column in AGREEMENTS], ["end"], "agreement")
