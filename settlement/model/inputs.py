"""All that a settlement works from: its tables, and the rulebook that they were checked against."""

from dataclasses import dataclass, field, replace

import numpy as np

from auction.exact.input_rows import InputRows
from auction.pricing.rulebook import Rulebook
from auction.tariffs.catalogue import Operator
from settlement.model import tables
from settlement.model.tables import Bookings, OperatorRows, ShipperRows

# By method: the tables that its charges read besides bookings and their interruptions, and its kinds of agreement.
TABLES_READ = {
    "eustream": ("flows", "agreements", "imbalances", "balancing_trades"),
    "net4gas": ("flows", "limitations"),
    "plinovodi": ("flows", "agreements", "meters", "emergencies", "services", "payments", "interest_rates"),
    "tar": ("flows",),
}
_READ_BY_ALL = ("bookings", "curtailments", "transfers")
AGREEMENT_KINDS = {"eustream": "fuel_gas_money", "plinovodi": "framework"}


def reads(operator: Operator, table: str) -> bool:
    """Whether a charge under any of its methods does."""
    return any(table in (*_READ_BY_ALL, *TABLES_READ[each.method]) for each in operator.regimes)


@dataclass(frozen=True)
class Watch:
    """The lines whose derivations are kept: a shipper's, a booking's, or by default all."""

    shipper: str | None = None
    booking: str | None = None


@dataclass(frozen=True)
class Tables:
    sites: tables.Sites = field(default_factory=tables.Sites.empty)
    bookings: tables.Bookings = field(default_factory=tables.Bookings.empty)
    interruptions: tables.Interruptions = field(default_factory=tables.Interruptions.empty)
    curtailments: tables.Curtailments = field(default_factory=tables.Curtailments.empty)
    transfers: tables.Transfers = field(default_factory=tables.Transfers.empty)
    emergencies: tables.Emergencies = field(default_factory=tables.Emergencies.empty)
    flows: tables.Flows = field(default_factory=tables.Flows.empty)
    imbalances: tables.Imbalances = field(default_factory=tables.Imbalances.empty)
    balancing_trades: tables.BalancingTrades = field(default_factory=tables.BalancingTrades.empty)
    limitations: tables.Limitations = field(default_factory=tables.Limitations.empty)
    meters: tables.Meters = field(default_factory=tables.Meters.empty)
    agreements: tables.Agreements = field(default_factory=tables.Agreements.empty)
    services: tables.Services = field(default_factory=tables.Services.empty)
    payments: tables.Payments = field(default_factory=tables.Payments.empty)
    interest_rates: tables.InterestRates = field(default_factory=tables.InterestRates.empty)

    def by_name(self) -> dict[str, InputRows]:
        return dict(vars(self))

    def shippers(self) -> set[str]:
        named = (rows.shipper for rows in vars(self).values() if isinstance(rows, ShipperRows))
        return {shipper for column in (*named, self.transfers.buyer) for shipper in column.used().values} - {""}

    def by_operator(self) -> dict[str, "Tables"]:
        """Sites name no operator, and serve them all."""
        found: dict[str, Tables] = {}
        for name, rows in vars(self).items():
            for operator, own in rows.split(rows.operator) if isinstance(rows, OperatorRows) and rows else ():
                found[operator] = found.get(operator, Tables(self.sites)).having(name, own)
        return found

    def having(self, name: str, rows: InputRows) -> "Tables":
        tables = vars(self).copy()
        tables[name] = rows
        return Tables(**tables)


@dataclass(frozen=True)
class Inputs:
    rulebook: Rulebook
    tables: Tables  # their sound rows
    given: Tables  # also the rows that count once because another file repeats them
    replaced: Tables  # the rows whose place an added file took
    only_of: frozenset[str] | None = None  # the shippers whose rows were read, where not all were

    def watching(self, watch: Watch | None) -> "Inputs":
        watched = self.tables
        for name, rows in self.tables.by_name().items():
            if watch and isinstance(rows, ShipperRows) and rows:
                wanted = np.ones(len(rows), bool) if watch.shipper is None else rows.shipper.among(watch.shipper)
                if isinstance(rows, Bookings) and (transfers := self.tables.transfers):
                    wanted |= np.isin(rows.key, transfers.key[transfers.buyer.among(watch.shipper)])
                if watch.booking is not None:
                    wanted &= rows.booking.among(watch.booking) if isinstance(rows, Bookings) else False
                watched = watched.having(name, rows.watch(wanted))
        return replace(self, tables=watched)
