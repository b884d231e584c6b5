"""From sources to validated inputs, with all their faults gathered in one pass."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.rows import Rows
from auction.market.names import fold
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.columns import Column
from auction.tables.reader import read_tables
from auction.tables.sheets import Sheet
from auction.tables.table import Table
from settlement.inputs import bookings, gas, money
from settlement.inputs import interruptions as cuts
from settlement.inputs import sites as standing
from settlement.inputs.sources import Source, sheets_of

COLUMNS: dict[str, tuple[Column, ...]] = {
    "sites": standing.SITES,
    "bookings": bookings.COLUMNS,
    "interruptions": cuts.INTERRUPTIONS,
    "emergencies": cuts.EMERGENCIES,
    "flows": gas.FLOWS,
    "imbalances": gas.IMBALANCES,
    "balancing_trades": gas.TRADES,
    "limitations": gas.LIMITATIONS,
    "meters": standing.METERS,
    "agreements": standing.AGREEMENTS,
    "services": money.SERVICES,
    "payments": money.PAYMENTS,
    "interest_rates": money.INTEREST_RATES,
}


@dataclass(frozen=True)
class Inputs:
    """The sound rows of every table that has any, and the rulebook that they were checked against."""

    rulebook: Rulebook
    tables: dict[str, Rows]

    def watching(self, shipper: str | None, booking: str | None) -> "Inputs":
        """With derivations kept for one shipper's lines, one booking's, or all."""

        def watched(name: str, rows: Rows) -> Rows:
            wanted = np.ones(len(rows), bool) if shipper is None else rows.shipper.among(shipper)
            if booking is not None:
                wanted &= rows.booking.among(booking) if name == "bookings" else False
            return rows.watch(wanted)

        tables = {name: watched(name, rows) if hasattr(rows, "shipper") else rows for name, rows in self.tables.items()}
        return Inputs(self.rulebook, tables)


def load(
    shipped: Layer, sources: Sequence[Source], findings: Findings, only: tuple[date, date] | None = None
) -> Inputs:
    """A later source's tariffs and indices override an earlier one's.

    `only` says that a ledger supplied just the bookings of those days, so rows of other days may name others.
    """
    rulebook, sheets, opened = Rulebook.of(shipped), dict[str, list[Sheet]](), True
    for source in sources:
        faults = len(findings.errors)
        found, indices = sheets_of(source, findings)
        opened &= len(findings.errors) == faults
        own = Layer(source.own.tariffs, (*indices, *source.own.indices))
        try:
            rulebook = rulebook.under(own, findings, [found.pop("indices")] if "indices" in found else [])
            rulebook = rulebook.under(source.given, findings)
        except InputError as error:  # with a tariff missing, every row of its operator would look wrong
            findings.errors.append(error)
            findings.raise_any()
        for name, sheet in found.items():
            sheets.setdefault(name, []).append(sheet)
    tariffs, tables = rulebook.tariffs, dict[str, Rows]()

    def read(name: str, check: Callable[..., None], *known: object) -> tuple[Table, bool]:
        progress.report(f"Reading {name}")
        table, whole = read_tables(sheets.pop(name, []), COLUMNS[name], findings)
        if len(table.rows):
            check(table, *known)
            if rows := table.sound():
                tables[name] = rows
        return table, whole and opened

    if "bookings" not in sheets and opened and only is None:
        findings.errors.append(
            InputError("there is no bookings.csv", "`gascap example DIR` writes a folder to start from")
        )
    table, whole = read("sites", standing.check_sites)
    sound = set(table.sound().site.used().values)
    sites = {site: site in sound for site in table.rows.site.used().values} if whole else None
    booked = cuts.Bookings(*read("bookings", bookings.check, tariffs, sites), only)
    read("interruptions", cuts.check_interruptions, booked)
    read("emergencies", cuts.check_emergencies, booked, tariffs)
    read("flows", gas.check_flows, tariffs, sites)
    read("imbalances", gas.check_imbalances, tariffs)
    read("balancing_trades", gas.check_trades, tariffs)
    read("limitations", gas.check_limitations, tariffs)
    read("meters", standing.check_meters, tariffs, sites)
    read("agreements", standing.check_agreements, tariffs)
    read("services", money.check_services, tariffs)
    read("payments", money.check_payments, tariffs)
    read("interest_rates", money.check_interest_rates, tariffs)
    _warn_of_twins(tables, findings)
    return Inputs(rulebook, tables)


def _warn_of_twins(tables: dict[str, Rows], findings: Findings) -> None:
    """A shipper's name is taken letter for letter, so a slip in one file would bill a shipper that does not exist."""
    spellings: dict[str, str] = {}
    for name in sorted(
        {name for rows in tables.values() if hasattr(rows, "shipper") for name in rows.shipper.used().values}
    ):
        if (twin := spellings.setdefault(fold(name) or name, name)) != name:
            findings.warn(f"{twin!r} and {name!r} are settled as two shippers. If they are one, spell them alike.")
