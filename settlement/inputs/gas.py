"""The tables of quantities of gas: flows, imbalances, balancing trades and limited renominations."""

import numpy as np

from auction.errors import InputError
from auction.exact.column import Exact, Mask
from auction.exact.labels import Labels
from auction.market.names import Vocabulary
from auction.market.units import GAS_UNITS, MWH, VOLUME
from auction.tables.columns import Day, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.inputs.places import PLACE, SITE, KnownSites, check_operator, check_place, check_site
from settlement.model.tables import BalancingTrades, Flows, Imbalances, Limitations

FLOWS = (*PLACE, Day("gas_day"), Number("quantity"), Text("unit", known=GAS_UNITS), SITE)
IMBALANCES = (Text("shipper"), Text("operator"), Day("gas_day"), Number("imbalance", signed=True))
TRADES = (
    Text("operator"),
    Day("gas_day"),
    Text("auction"),
    Text("side", known=Vocabulary("side", {"buy": [], "sell": []})),
    Number("quantity"),
    Number("price", signed=True, small=True),
)
LIMITATIONS = (
    *PLACE,
    Day("gas_day"),
    Number("booked"),
    Number("nominated"),
    *(Number(name, optional=True) for name in ("revenue", "total_booked", "total_nominated")),
)
_WHERE = ("shipper", "operator", "point", "direction", "gas_day")


def check_flows(table: Draft[Flows], tariffs: Catalogue, sites: KnownSites) -> None:
    def measurable(operator: str, volume: bool) -> None:
        if volume and all(decision.capacity_unit != VOLUME for decision in tariffs.operator(operator).decisions):
            raise InputError(f"{operator} charges for energy, and volume never converts to it", "Give MWh or kWh")

    rows = table.rows
    check_place(table, tariffs, "flows")
    check_site(table, tariffs, sites)
    rows.volume = rows.unit.among("m3")
    table.check("unit", measurable, "operator", "volume")
    rows.gas = rows.quantity * rows.unit.exact(lambda unit: MWH.get(unit, 0))
    table.give_way(*_WHERE, "site")
    table.skip_copies(*_WHERE, "site", "gas", "volume")
    flowing = rows.gas.nonzero() & ~table.flawed()
    if twice := flowing.sum() - len(np.unique(table.groups(*_WHERE, "site", "gas").ids[flowing])):
        table.findings.warn(f"Flows are added up, and {twice:,} of them repeat an earlier row exactly.")


def check_imbalances(table: Draft[Imbalances], tariffs: Catalogue) -> None:
    check_operator(table, tariffs, "imbalances")
    table.give_way("shipper", "operator", "gas_day")
    table.skip_copies("shipper", "operator", "gas_day", "imbalance")


def check_trades(table: Draft[BalancingTrades], tariffs: Catalogue) -> None:
    check_operator(table, tariffs, "balancing_trades")
    table.refuse(~table.rows.quantity.nonzero(), "quantity", "a trade of nothing has no price", "Remove the row")
    table.give_way("auction", "operator", "gas_day")
    table.skip_copies(*(column.name for column in TRADES))


def check_limitations(table: Draft[Limitations], tariffs: Catalogue) -> None:
    rows = table.rows
    rows.site = Labels.constant("", len(rows))
    check_place(table, tariffs, "limitations")
    figures = ("booked", "nominated", "revenue", "total_booked", "total_nominated")
    table.give_way(*_WHERE)
    table.refuse_repeats(["gas_day", *_WHERE[:-1]], figures, "shipper, point and day")
    counted, days = ~table.flawed(), table.groups(*_WHERE[1:])

    def total(name: str, own: Exact, given: Exact, is_given: Mask) -> Exact:
        found = given.where(is_given, days.sums(own * counted)[days.ids])
        table.refuse(counted & (own > found), f"total_{name}", f"less than this shipper's own {name}", "Correct it")
        return found

    rows.all_booked = total("booked", rows.booked, rows.total_booked, rows.has_total_booked)
    rows.all_nominated = total("nominated", rows.nominated, rows.total_nominated, rows.has_total_nominated)
    above = counted & (rows.all_nominated > rows.all_booked)
    problem, remedy = "the nominations are above all booked capacity", "Correct the nomination or the capacity"
    table.refuse(above & rows.has_total_nominated, "total_nominated", problem, remedy)
    table.refuse(above & ~rows.has_total_nominated, "nominated", problem, remedy)
