"""A made-up year in a new ledger: auctions, monthly files, corrections, invoices and closed months."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from auction import progress
from auction.clearing.terms import auction_of
from auction.errors import InputError
from auction.market.gasdays import DAY, Month
from auction.pricing.rulebook import Layer
from auction.tables.files import File
from settlement.model.sources import DEFAULT_SOURCE, Source
from settlement.services import auctions, cancelling, credit, keys, months, rows, settling
from settlement.services.access import LedgerAccess
from settlement.services.invoicing import issuing, parties
from settlement.services.invoicing.batches import Issue
from settlement.services.ledger_rows import Row, as_file
from settlement.services.templates import example_files

_YEAR = Month(2019, 1).through(Month(2019, 12))
_WINTER = (10, 9, 8, 6, 4, 3, 3, 3, 5, 7, 9, 10)  # how cold each month is
_CLOSED, _INVOICED, _SETTLED = 9, 10, 11  # through these months; December waits for its files
_CORRECTED = {3: "The interruption of 12 March was reported late", 7: "The booking was typed with a wrong capacity"}
_WAIDHAUS = {"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit"}
_SLOVAK = {
    name: {"operator": "eustream", "point": point, "direction": direction}
    for name, point, direction in (("in", "velke-kapusany", "entry"), ("out", "baumgarten", "exit"))
}


def fill(access: LedgerAccess) -> list[keys.NewKey]:
    """The answer is a key for each role."""
    if not access.is_empty():
        raise InputError(f"{access.database.name} already holds runs", "Name a new ledger, or leave --db out")
    made = [keys.create_key(access, role, role, "beta" if role == "shipper" else None) for role in keys.ROLES.names]
    parties.add_parties(_as("analyst", access), next(file for file in example_files() if file.name == "parties.csv"))
    credit.set_limit(_as("platform", access), "beta", Fraction(90_000_000), "CZK", "The bank's guarantee for 2019")
    for month in _YEAR:
        progress.report(f"Making up {month}")
        auctions.run_auction(_as("platform", access), auction_of(_monthly_auction(month)), Layer())
        if month.number <= _SETTLED:
            _keep_the_books(access, month)
    _leave_work_waiting(access)
    return made


def _as(role: str, access: LedgerAccess) -> LedgerAccess:
    return access.anew(f"key:{role}")


def _monthly_auction(month: Month) -> dict[str, object]:
    """The colder the month, the more rounds it takes."""
    cold, rounds = _WINTER[month.number - 1], list[dict[str, str]]()
    for demand in (*range(40_000 + 9_000 * cold, 100_000, -12_000), 90_000 if cold > 6 else 40_000 + 8_000 * cold):
        rounds.append({"alpha": str(demand * 3 // 5), "beta": str(demand * 2 // 5)})
    rounds += [{"alpha": "58800", "beta": "39200"}] * (cold > 6)
    held = max(month.first - 14 * DAY, date(2018, 12, 17))
    terms = {"id": f"waidhaus-{month}", "held": held, "product": "month", "start": month.first, "sides": [_WAIDHAUS]}
    return terms | {"offered": "100000", "unit": "MWh/d", "rounds": rounds}


def _keep_the_books(access: LedgerAccess, month: Month) -> None:
    for corrected in (False, True) if month.number in _CORRECTED else (False,):
        source = Source(DEFAULT_SOURCE, tuple(_files(month, corrected)))
        settling.settle(_as("analyst", access), [month], settling.Brought(source))
        if month.number <= _INVOICED:
            day, reason = month.last + DAY * (18 if corrected else 6), _CORRECTED[month.number] if corrected else ""
            issuing.invoice(_as("analyst", access), issuing.Order([month]), Issue(issued=day, today=day, reason=reason))
    if month.number <= _CLOSED:
        months.close_months(_as("analyst", access), [month])


def _files(month: Month, corrected: bool) -> Iterator[File]:
    cold, days = _WINTER[month.number - 1], [month.first + DAY * n for n in range(month.days)]
    cut = {"booking": f"lanzhot-{month}", "available": "3000", "allocated": "2900"}
    cuts = [cut | {"gas_day": str(days[11])}] if cold > 8 or (corrected and month.number == 3) else []
    gas = [("alpha", _SLOVAK["in"], 15_000), ("alpha", _SLOVAK["out"], 14_900), ("beta", _WAIDHAUS, 2_000)]
    tables: dict[str, Sequence[Row]] = {
        "bookings": _bookings(month, 21_000 if month.number == 7 and not corrected else 12_000),
        "flows": [
            {"shipper": shipper, **place, "gas_day": str(day), "quantity": str(base * cold + 37 * day.day)}
            | {"unit": "MWh"}
            for shipper, place, base in gas
            for day in days
        ],
        "interruptions": cuts,
        "indices": [
            *({"series": "ncg", "period": str(day), "value": f"{10 + cold}.{day.day:02}"} for day in days),
            *({"series": "eur_czk", "period": str(day - DAY), "value": f"25.{50 + day.day}"} for day in days),
            {"series": "eur_czk", "period": str(month.last), "value": "25.70"},
        ],
    }
    return (as_file(name, table, "") for name, table in tables.items() if table)


def _bookings(month: Month, at_lanzhot: int) -> list[Row]:
    transit = {"shipper": "alpha", "product": "year", "start": "2018-10-01", "end": "2021-09-30", "capacity": "250000"}
    short = {"shipper": "beta", "operator": "eustream", "point": "lanzhot", "direction": "entry", "product": "month"}
    short |= {"start": str(month.first), "capacity": str(at_lanzhot), "firmness": "interruptible"}
    found = [{"booking": f"transit-{name}", **transit, **place} for name, place in _SLOVAK.items()]
    return [row | {"unit": "MWh/d"} for row in (*found, {"booking": f"lanzhot-{month}", **short})]


def _leave_work_waiting(access: LedgerAccess) -> None:
    day = {"held": "2019-12-09", "product": "day", "start": "2019-12-10", "sides": [_WAIDHAUS], "unit": "MWh/d"}
    bids = [{"shipper": "alpha", "quantity": "7000", "premium": "2.5"}, {"shipper": "beta", "quantity": "6000"}]
    for name in ("waidhaus-2019-12-01", "waidhaus-2019-12-10"):
        sealed = day | {"id": name, "offered": "10000", "bids": bids}
        auctions.run_auction(_as("platform", access), auction_of(sealed), Layer())
        if name.endswith("01"):
            cancelling.cancel_auction(_as("platform", access), name, "It was run under a mistyped id")
    open_ = _monthly_auction(_YEAR[-1]) | {"id": "tesin-2019-12", "sides": [_WAIDHAUS | {"point": "cesky-tesin"}]}
    bidding = {"offered": "20000", "rounds": [{"alpha": "15000", "beta": "12000"}]}
    auctions.run_auction(_as("platform", access), auction_of(open_ | bidding), Layer())
    cut = {"id": "cut-1", "booking": "lanzhot-2019-11", "gas_day": "2019-11-26", "available": "0", "allocated": "0"}
    rows.send_rows(_as("platform", access), "interruptions", [cut], Layer())
