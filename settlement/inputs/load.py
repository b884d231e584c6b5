"""From sources to validated inputs, with all their faults gathered in one pass."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import TypeVar

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.input_rows import InputRows
from auction.market.names import fold
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.columns import Column
from auction.tables.draft import Draft
from auction.tables.reader import read_tables
from auction.tables.sheets import Sheet
from settlement.inputs import bookings, gas, interruptions, money, sites
from settlement.inputs.sources import sheets_of
from settlement.model import tables
from settlement.model.inputs import Inputs, Tables
from settlement.model.sources import Source

Kind = TypeVar("Kind", bound=InputRows)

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
    if "bookings" not in sheets and opened and only is None:
        remedy = "`gascap example DIR` writes a folder to start from"
        findings.errors.append(InputError("there is no bookings.csv", remedy))
    checked = _checked(sheets, rulebook, findings, opened, only)
    _warn_of_twins(checked, findings)
    return Inputs(rulebook, checked)


def _checked(
    sheets: dict[str, list[Sheet]], rulebook: Rulebook, findings: Findings, opened: bool, only: tuple[date, date] | None
) -> Tables:
    """`opened` says that every file could be opened, so that a row which is not found is truly missing."""
    tariffs, whole = rulebook.tariffs, dict[str, bool]()

    def read(name: str, kind: type[Kind], check: Callable[..., None], *known: object) -> Draft[Kind]:
        progress.report(f"Reading {name}")
        draft, whole[name] = read_tables(kind, sheets.pop(name, []), COLUMNS[name], findings)
        if draft.rows:
            check(draft, *known)
        return draft

    site_rows = read("sites", tables.Sites, sites.check_sites)
    sound = set(site_rows.sound().site.used().values)
    known_sites = (
        {site: site in sound for site in site_rows.rows.site.used().values} if whole["sites"] and opened else None
    )
    booked = read("bookings", tables.Bookings, bookings.check, tariffs, known_sites)
    known = interruptions.KnownBookings(booked, whole["bookings"] and opened, only)
    return Tables(
        site_rows.sound(),
        booked.sound(),
        read("interruptions", tables.Interruptions, interruptions.check_interruptions, known).sound(),
        read("emergencies", tables.Emergencies, interruptions.check_emergencies, known, tariffs).sound(),
        read("flows", tables.Flows, gas.check_flows, tariffs, known_sites).sound(),
        read("imbalances", tables.Imbalances, gas.check_imbalances, tariffs).sound(),
        read("balancing_trades", tables.BalancingTrades, gas.check_trades, tariffs).sound(),
        read("limitations", tables.Limitations, gas.check_limitations, tariffs).sound(),
        read("meters", tables.Meters, sites.check_meters, tariffs, known_sites).sound(),
        read("agreements", tables.Agreements, sites.check_agreements, tariffs).sound(),
        read("services", tables.Services, money.check_services, tariffs).sound(),
        read("payments", tables.Payments, money.check_payments, tariffs).sound(),
        read("interest_rates", tables.InterestRates, money.check_interest_rates, tariffs).sound(),
    )


def _warn_of_twins(checked: Tables, findings: Findings) -> None:
    """A shipper's name is taken letter for letter, so a slip in one file would bill a shipper that does not exist."""
    spellings: dict[str, str] = {}
    for name in sorted(checked.shippers()):
        if (twin := spellings.setdefault(fold(name) or name, name)) != name:
            findings.warn(f"{twin!r} and {name!r} are settled as two shippers. If they are one, spell them alike.")
