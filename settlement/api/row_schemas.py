"""A row of each input table, as a request gives it."""

from typing import Annotated

from pydantic import Field

from auction.api.schemas import example
from auction.market.products import DIRECTIONS, FIRMNESS, PRODUCTS
from auction.market.units import CAPACITY_UNITS, GAS_UNITS
from auction.tables.fields import Amount, Day, Name, Signed, Strict, one_of

Direction = Annotated[str, *one_of(DIRECTIONS)]
_BETA = {"shipper": "beta", "operator": "eustream"}
_WAIDHAUS = {"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit"}


class Placed(Strict):
    shipper: Name
    operator: Name
    point: Name
    direction: Direction


class Booking(Placed):
    model_config = example(
        booking="spring",
        **_BETA,
        point="lanzhot",
        direction="entry",
        product="quarter",
        start="2019-04-01",
        capacity="500000",
        unit="kWh/h",
        firmness="interruptible",
    )

    site: Name | None = None
    booking: Name
    product: Annotated[str, *one_of(PRODUCTS)]
    start: Day
    capacity: Amount
    unit: Annotated[str, *one_of(CAPACITY_UNITS)]
    end: Day | None = None
    hours: int | None = Field(None, ge=1, le=25)
    firmness: Annotated[str, *one_of(FIRMNESS)] = "firm"
    category: Name | None = None
    premium: Amount | None = None
    minimum_premium: Amount | None = None
    premium_unit: Name | None = None
    contract: Name | None = None
    booked: Day | None = None
    incremental: bool = False
    tariff: Name | None = None


class Interruption(Strict):
    model_config = example(id="cut-1", booking="spring", gas_day="2019-04-10", available="125000", allocated="2950")

    id: Name
    booking: Name
    gas_day: Day
    available: Amount | None = None
    allocated: Amount | None = None
    nominated: Amount | None = None
    confirmed: Amount | None = None
    restored: bool = False


class Curtailment(Strict):
    model_config = example(
        id="cut-2", **_BETA, point="lanzhot", direction="entry", gas_day="2019-04-11", available="125000", unit="kWh/h"
    )

    id: Name
    operator: Name
    point: Name
    direction: Direction
    gas_day: Day
    available: Amount
    unit: Annotated[str, *one_of(CAPACITY_UNITS)]
    shipper: Name | None = None
    firmness: Annotated[str, *one_of(FIRMNESS)] | None = None
    first_hour: int | None = Field(None, ge=1, le=25)
    hours: int | None = Field(None, ge=1, le=25)


class Transfer(Strict):
    model_config = example(
        id="deal-1", booking="spring", buyer="alpha", start="2019-04-16", end="2019-04-30", capacity="200000"
    )

    id: Name
    booking: Name = Field(description="The booking whose capacity passes.")
    buyer: Name
    start: Day
    end: Day
    capacity: Amount | None = None
    unit: Annotated[str, *one_of(CAPACITY_UNITS)] | None = None
    kind: Name | None = None
    seller: Name | None = None


class Flow(Placed):
    model_config = example(id="flow-1", shipper="beta", **_WAIDHAUS, gas_day="2019-04-09", quantity="11500", unit="MWh")

    site: Name | None = None
    id: Name
    gas_day: Day
    quantity: Amount
    unit: Annotated[str, *one_of(GAS_UNITS)]


class IndexValue(Strict):
    model_config = example(id="czk-2019-04-08", series="eur_czk", period="2019-04-08", value="25.63")

    id: Name
    series: Name
    period: Name
    value: Signed
    published: Day | None = None


class Site(Strict):
    model_config = example(site="plant", kind="final", renewable_share="25")

    site: Name
    kind: Name
    group: Name | None = None
    renewable_share: Amount | None = None
    cng: bool = False
    connection_limit: Amount | None = None


class Agreement(Strict):
    model_config = example(id="fuel-2019", **_BETA, kind="fuel_gas_money", start="2019-01-01", end="2019-12-31")

    id: Name
    shipper: Name
    operator: Name
    kind: Name
    start: Day
    end: Day
    point: Name | None = None
    site: Name | None = None
    direction: Direction | None = None


class Imbalance(Strict):
    model_config = example(id="short-1", **_BETA, gas_day="2019-04-10", imbalance="-250")

    id: Name
    shipper: Name
    operator: Name
    gas_day: Day
    imbalance: Signed


class BalancingTrade(Strict):
    model_config = example(
        id="trade-1",
        operator="eustream",
        gas_day="2019-04-10",
        auction="evening",
        side="buy",
        quantity="400",
        price="19.4",
    )

    id: Name
    operator: Name
    gas_day: Day
    auction: Name
    side: Name
    quantity: Amount
    price: Signed


class Limitation(Placed):
    model_config = example(
        id="limit-1", shipper="beta", **_WAIDHAUS, gas_day="2019-04-10", booked="12000", nominated="6000"
    )

    id: Name
    gas_day: Day
    booked: Amount
    nominated: Amount
    revenue: Amount | None = None
    total_booked: Amount | None = None
    total_nominated: Amount | None = None


class Meter(Strict):
    model_config = example(meter="m1", point="domestic", site="plant", nominal_flow="650", pressure_reductions="1")

    meter: Name
    point: Name
    nominal_flow: Amount
    pressure_reductions: Amount
    site: Name | None = None
    operator: Name | None = None


class Emergency(Strict):
    model_config = example(
        id="alert-1", booking="north", alternative="west", start="2021-01-11", end="2021-01-15", unused="400000"
    )

    id: Name
    booking: Name
    alternative: Name
    start: Day
    end: Day
    unused: Amount
    declared: Day | None = None


class Service(Strict):
    model_config = example(
        id="test-1",
        shipper="beta",
        operator="plinovodi",
        date="2021-01-18",
        service="meter test",
        quantity="2",
        price="180",
    )

    id: Name
    shipper: Name
    operator: Name
    date: Day
    service: Name
    quantity: Amount
    price: Amount


class Payment(Strict):
    model_config = example(
        id="late-1", shipper="beta", operator="plinovodi", invoice="PLIN-000017", claim="2020-11-30", amount="48200.5"
    )

    id: Name
    shipper: Name
    operator: Name
    invoice: Name
    claim: Day
    amount: Amount
    paid: Day | None = None


class InterestRate(Strict):
    model_config = example(id="rate-2020", operator="plinovodi", start="2020-07-01", rate="8")

    id: Name
    operator: Name
    start: Day
    rate: Amount


class Party(Strict):
    model_config = example(
        party="beta",
        name="Example shipper Beta",
        street="Example Street 4",
        postcode="602 00",
        city="Brno",
        country="CZ",
        vat_id="CZ00000019",
        vat="standard",
        vat_rate="21",
    )

    party: Name
    name: Name
    country: Name
    street: Name | None = None
    postcode: Name | None = None
    city: Name | None = None
    vat_id: Name | None = None
    vat: Name | None = None
    vat_rate: Amount | None = None
    vat_reason: Name | None = None
    operator: Name | None = None
    company_id: Name | None = None
    buyer_reference: Name | None = None
    iban: Name | None = None
    prefix: Name | None = None
    peppol_id: Name | None = None
    eic: Name | None = None


BY_TABLE: dict[str, type[Strict]] = {
    "bookings": Booking,
    "interruptions": Interruption,
    "curtailments": Curtailment,
    "transfers": Transfer,
    "flows": Flow,
    "indices": IndexValue,
    "agreements": Agreement,
    "imbalances": Imbalance,
    "balancing_trades": BalancingTrade,
    "limitations": Limitation,
    "sites": Site,
    "meters": Meter,
    "emergencies": Emergency,
    "services": Service,
    "payments": Payment,
    "interest_rates": InterestRate,
}
