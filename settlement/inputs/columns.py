"""The columns of each table in a folder."""

from pathlib import Path

from auction.tables.columns import Column
from settlement.inputs import bookings, curtailments, gas, interruptions, money, sites, transfers

MEANINGS = Path(__file__).with_name("meanings.toml")
COLUMNS: dict[str, tuple[Column, ...]] = {
    "sites": sites.SITES,
    "bookings": bookings.COLUMNS,
    "interruptions": interruptions.INTERRUPTIONS,
    "curtailments": curtailments.COLUMNS,
    "transfers": transfers.COLUMNS,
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
