"""bookings.csv."""

from datetime import date
from fractions import Fraction
from typing import cast

import numpy as np

from auction.errors import InputError
from auction.exact.column import Exact
from auction.market import products
from auction.market.gasdays import within_limits
from auction.market.units import CAPACITY_UNITS, MWH_PER_DAY, VOLUME, daily, price_unit, share_of_day
from auction.pricing.method import check_unit, priced_per_daily
from auction.pricing.methods import method_of
from auction.tables.columns import Day, Flag, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue, Operator
from settlement.inputs.places import PLACE, SITE, KnownSites, check_place, check_site
from settlement.model.tables import Bookings

COLUMNS = (
    Text("booking"),
    *PLACE,
    Text("product", known=products.PRODUCTS),
    Day("start"),
    Number("capacity"),
    Text("unit", known=CAPACITY_UNITS),
    Day("end", optional=True),
    Number("hours", optional=True, whole=True, small=True),
    SITE,
    Text("firmness", optional=True, known=products.FIRMNESS),
    Number("premium", optional=True),
    Number("minimum_premium", optional=True),
    Text("premium_unit", optional=True),
    Text("contract", optional=True),
    Day("booked", optional=True),
    Flag("incremental", optional=True),
    Text("tariff", optional=True),
    Text("category", optional=True),
)
_CONTENT = (
    *("shipper", "operator", "point", "direction", "product", "start", "end", "hours", "capacity", "unit", "site"),
    *("interruptible", "premium", "minimum_premium", "premium_base", "contract", "booked", "incremental", "tariff"),
    "category",
)


def check(table: Draft[Bookings], tariffs: Catalogue, sites: KnownSites) -> None:
    rows = table.rows
    check_place(table, tariffs, "bookings")
    check_site(table, tariffs, sites)
    rows.key = np.arange(len(rows))
    rows.interruptible = rows.firmness.among("interruptible")
    rows.volume = rows.unit.among(VOLUME)
    rows.hours = cast(Exact, rows.hours).at_most(99).at_least(0).rounded(0).numerator.astype(np.int64)
    unnamed = rows.contract.among("")
    rows.contract = rows.booking if unnamed.all() else rows.booking.where(unnamed, rows.contract)

    def offered(name: str, point: str, product: str, interruptible: bool, start: date) -> None:
        operator = tariffs.operator(name).on(start)
        method_of(operator).check(operator, point, product, interruptible)

    def end(product: str, start: date, given: date | None) -> date:
        return within_limits(products.last_day(product, start, given))

    def hours(product: str, start: date, hours: int, given: bool) -> None:
        products.check_hours(product, start, hours if given else None)

    def volume(name: str, volume: bool) -> None:
        if volume and all(decision.capacity_unit != VOLUME for decision in tariffs.operator(name).decisions):
            check_unit(tariffs.operator(name).decisions[0], VOLUME)

    def premium_base(name: str, start: date, hours: int, volume: bool, unit: str) -> Fraction:
        return _premium_base(tariffs.operator(name), start, hours, volume, unit)

    table.check("product", offered, "operator", "point", "product", "interruptible", "start")
    rows.category = table.derive(
        "category", lambda o, c: tariffs.operator(o).category(c), "operator", "category", default=""
    )
    table.check("start", products.check_start, "product", "start")
    rows.end = table.derive("end", end, "product", "start", "end", default=None).days()
    table.check("hours", hours, "product", "start", "hours", "has_hours")
    table.check("unit", volume, "operator", "volume")
    rows.tariff = table.derive(
        "tariff", lambda o, t: t and tariffs.operator(o).named(t).id, "operator", "tariff", default=""
    )
    rows.daily = rows.capacity * table.derive("unit", daily, "unit", "hours", default=Fraction(0)).exact()
    rows.energy = rows.daily * np.where(rows.hours > 0, rows.hours, 24) / 24
    keys = ("operator", "start", "hours", "volume", "premium_unit")
    rows.premium_base = rows.daily * table.derive("premium_unit", premium_base, *keys, default=Fraction(0)).exact()
    table.give_way("booking")
    table.refuse_repeats(["booking"], _CONTENT, "id")


def _premium_base(operator: Operator, start: date, hours: int, volume: bool, unit: str) -> Fraction:
    """The currency that a premium of 1 comes to for each MWh/d booked."""
    decision = operator.nearest(start)
    if not unit:
        return decision.coin * priced_per_daily(decision, hours)
    coin, per = price_unit(unit, decision.currency)
    if (per == VOLUME) != volume:
        raise InputError("volume never converts to energy", "Leave it blank for the tariff's unit")
    if per == "kWh/h" or per not in MWH_PER_DAY:
        return coin / daily(per, hours)
    return coin * (share_of_day(hours) if decision.within_day_as_energy else 1) / MWH_PER_DAY[per]
