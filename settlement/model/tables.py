"""The input tables, with every column that a charge may use. docs/files.md says what the user's columns mean.

A number that may be blank is 0 there, and has a mask `has_NAME`.
"""

from auction.exact.column import Days, Exact, Integers, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import Names
from auction.exact.spans import Spans


class OperatorRows(InputRows):
    operator: Names


class ShipperRows(OperatorRows):
    shipper: Names


class PlacedRows(OperatorRows):
    point: Names
    site: Names
    direction: Names


class PlacedShipperRows(ShipperRows, PlacedRows):
    pass


class Bookings(PlacedShipperRows, Spans):
    booking: Names
    product: Names
    hours: Integers  # 0 unless it is within-day
    has_hours: Mask
    capacity: Exact
    unit: Names
    firmness: Names
    category: Names
    premium: Exact
    has_premium: Mask
    minimum_premium: Exact
    has_minimum_premium: Mask
    premium_unit: Names
    contract: Names
    booked: Days
    incremental: Mask
    tariff: Names

    key: Integers  # rises with the row, and stands for the booking in other tables
    interruptible: Mask
    volume: Mask  # whether it is in m3/d
    daily: Exact  # the capacity in MWh/d, or in m3/d
    energy: Exact  # of one gas day
    premium_base: Exact  # what a premium of 1 comes to, in the currency


class Interruptions(OperatorRows):
    booking: Names
    gas_day: Days
    available: Exact
    has_available: Mask
    allocated: Exact
    has_allocated: Mask
    nominated: Exact
    has_nominated: Mask
    confirmed: Exact
    has_confirmed: Mask
    restored: Mask

    key: Integers  # of the booking
    curtailed: Mask  # whether it is the booking's share of a curtailment


class Curtailments(PlacedShipperRows):
    gas_day: Days
    available: Exact
    unit: Names
    firmness: Names
    first_hour: Exact
    has_first_hour: Mask
    hours: Exact
    has_hours: Mask

    daily: Exact  # what is available, in MWh/d or in m3/d
    volume: Mask
    since: Integers  # the hours of the gas day before it
    until: Integers  # and through its end


class Transfers(OperatorRows, Spans):
    buyer: Names
    booking: Names
    seller: Names
    capacity: Exact
    has_capacity: Mask
    unit: Names
    kind: Names
    point: Names
    direction: Names
    firmness: Names
    contract: Names
    either_way: Mask

    key: Integers  # of the booking
    share: Exact  # of the booking's capacity


class Emergencies(OperatorRows, Spans):
    booking: Names
    alternative: Names
    unused: Exact
    declared: Days

    unused_key: Integers
    alternative_key: Integers


class Flows(PlacedShipperRows):
    gas_day: Days
    quantity: Exact
    unit: Names

    gas: Exact  # the quantity in MWh, or in m3
    volume: Mask


class Imbalances(ShipperRows):
    gas_day: Days
    imbalance: Exact


class BalancingTrades(OperatorRows):
    gas_day: Days
    auction: Names
    side: Names
    quantity: Exact
    price: Exact


class Limitations(PlacedShipperRows):
    gas_day: Days
    booked: Exact
    nominated: Exact
    revenue: Exact
    has_revenue: Mask
    total_booked: Exact
    has_total_booked: Mask
    total_nominated: Exact
    has_total_nominated: Mask

    all_booked: Exact  # the total as given, else that of the day's rows
    all_nominated: Exact


class Sites(InputRows):
    site: Names
    kind: Names
    group: Names
    renewable_share: Exact
    has_renewable_share: Mask
    cng: Mask
    connection_limit: Exact
    has_connection_limit: Mask


class Meters(PlacedRows):
    meter: Names
    nominal_flow: Exact
    pressure_reductions: Exact


class Agreements(PlacedShipperRows, Spans):
    kind: Names


class Services(ShipperRows):
    date: Days
    service: Names
    quantity: Exact
    price: Exact


class Payments(ShipperRows):
    invoice: Names
    claim: Days
    amount: Exact
    paid: Days


class InterestRates(OperatorRows):
    start: Days
    rate: Exact
