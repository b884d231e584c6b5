"""The columns of each table in a folder."""

from auction.tables.columns import Column
from settlement.inputs import bookings, gas, interruptions, money, sites

COLUMNS: dict[str, tuple[Column, ...]] = {
    "sites": sites.SITES,
    "bookings": bookings.COLUMNS,
    "interruptions": interruptions.INTERRUPTIONS,
    "emergencies": interruptions.EMERGENCIES,
    "flows": gas.FLOWS,
    "imbalances": gas.IMBALANCES,
    "balancing_trades": gas.TRADES,
    "limitations": gas.LIMITATIONS,
    "meters": sites.METERS,
    "agreements": sites.AGREEMENTS,
    "services": money.SERVICES,
    "payments": money.PAYMENTS,
    "interest_rates": money.INTEREST_RATES,
}
