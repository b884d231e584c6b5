"""From sources to validated inputs, with all their faults gathered in one pass."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.input_rows import InputRows
from auction.market.names import look_alike
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.draft import Draft
from auction.tables.reader import read_tables
from auction.tables.sheets import Sheet
from settlement.inputs import bookings, curtailments, gas, interruptions, money, sites, transfers
from settlement.inputs.columns import COLUMNS
from settlement.inputs.edigas.folders import message_sheets
from settlement.inputs.excerpts import Concerned, excerpts
from settlement.inputs.sources import sheets_of
from settlement.model import tables
from settlement.model.inputs import Inputs, Tables
from settlement.model.sources import Source

Kind = TypeVar("Kind", bound=InputRows)


@dataclass(frozen=True)
class Opened:
    """Sources whose files are sorted into tables, and not yet read."""

    rulebook: Rulebook
    sheets: dict[str, list[Sheet]]
    whole: bool  # whether every file could be opened, so that a row which is not found is truly missing
    only: tuple[date, date] | None  # where a ledger supplied the bookings of these days alone
    shippers: frozenset[str] | None = None  # where only their rows are to be read

    def narrowed_to(self, concerned: Concerned | None) -> "Opened":
        """It stays whole where others' rows may bear on theirs."""
        if concerned is None:
            return self
        sheets, shippers = excerpts(self.sheets, concerned)
        return replace(self, sheets=sheets, shippers=shippers)


def load(
    shipped: Layer, sources: Sequence[Source], findings: Findings, only: tuple[date, date] | None = None
) -> Inputs:
    return checked(opened(shipped, sources, findings, only), findings)


def opened(shipped: Layer, sources: Sequence[Source], findings: Findings, only: tuple[date, date] | None) -> Opened:
    """A later source's tariffs and indices override an earlier one's."""
    rulebook, by_source, whole = Rulebook.of(shipped), list[dict[str, Sheet]](), True
    for source in sources:
        faults = len(findings.errors)
        found, indices = sheets_of(source, findings)
        whole &= len(findings.errors) == faults
        own = Layer(source.own.tariffs, (*indices, *source.own.indices), revising=source.adds)
        try:
            rulebook = rulebook.under(own, findings, [found.pop("indices")] if "indices" in found else [])
            rulebook = rulebook.under(source.given, findings)
        except InputError as error:  # with a tariff missing, every row of its operator would look wrong
            findings.errors.append(error)
            findings.raise_any()
        by_source.append(found)
    faults, sheets = len(findings.errors), dict[str, list[Sheet]]()
    for files, messages in zip(by_source, message_sheets(sources, rulebook, findings), strict=True):
        for name, sheet in (*files.items(), *messages.items()):
            sheets.setdefault(name, []).append(sheet)
    whole &= len(findings.errors) == faults
    if "bookings" not in sheets and whole and only is None:
        remedy = "`gascap example DIR` writes a folder to start from"
        findings.errors.append(InputError("there is no bookings.csv", remedy))
    return Opened(rulebook, sheets, whole, only)


def checked(files: Opened, findings: Findings) -> Inputs:
    """It takes each table's sheets out of `files` as it reads them, to free their text."""
    tariffs, whole, drafts = files.rulebook.tariffs, dict[str, bool](), dict[str, Draft[InputRows]]()

    def read(name: str, kind: type[Kind], check: Callable[..., None], *known: object) -> Draft[Kind]:
        progress.report(f"Reading {name}")
        draft, readable = read_tables(kind, files.sheets.pop(name, []), COLUMNS[name], findings)
        if draft.rows:
            check(draft, *known)
        drafts[name], whole[name] = draft, readable and files.whole
        return draft

    site_rows = read("sites", tables.Sites, sites.check_sites)
    sound_sites = set(site_rows.sound().site.used().values)
    known_sites = {site: site in sound_sites for site in site_rows.rows.site.used().values} if whole["sites"] else None
    booked = read("bookings", tables.Bookings, bookings.check, tariffs, known_sites)
    known = interruptions.KnownBookings(booked, whole["bookings"], files.only)
    read("interruptions", tables.Interruptions, interruptions.check_interruptions, known)
    read("curtailments", tables.Curtailments, curtailments.check, tariffs)
    read("transfers", tables.Transfers, transfers.check, known, tariffs)
    read("emergencies", tables.Emergencies, interruptions.check_emergencies, known, tariffs)
    read("flows", tables.Flows, gas.check_flows, tariffs, known_sites)
    read("imbalances", tables.Imbalances, gas.check_imbalances, tariffs)
    read("balancing_trades", tables.BalancingTrades, gas.check_trades, tariffs)
    read("limitations", tables.Limitations, gas.check_limitations, tariffs)
    read("meters", tables.Meters, sites.check_meters, tariffs, known_sites)
    read("agreements", tables.Agreements, sites.check_agreements, tariffs)
    read("services", tables.Services, money.check_services, tariffs)
    read("payments", tables.Payments, money.check_payments, tariffs)
    read("interest_rates", tables.InterestRates, money.check_interest_rates, tariffs)

    sound = given = replaced = Tables()
    for name, draft in drafts.items():
        if draft.rows:
            sound = sound.having(name, draft.sound())
            given = given.having(name, draft.rows[~draft.replaced])
            replaced = replaced.having(name, draft.rows[draft.replaced])
    if sound.curtailments and sound.bookings:
        sound = sound.having("interruptions", curtailments.with_shares(sound, tariffs, findings))
    for first, second in look_alike(sound.shippers()):
        findings.warn(twins_warning(first, second))
    return Inputs(files.rulebook, sound, given, replaced, files.shippers)


def twins_warning(first: str, second: str) -> str:
    """A shipper's name is taken letter for letter, so a slip in one file would bill a shipper that does not exist."""
    return f"{first!r} and {second!r} are settled as two shippers. If they are one, spell them alike."
