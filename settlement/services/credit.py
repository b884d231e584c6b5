"""A shipper's credit limit, across all its open auctions and its wins that are not yet invoiced."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
from pydantic import BaseModel

from auction.clearing.outcome import refused
from auction.clearing.reports import Booking, Exposure
from auction.clearing.sale import Sale, total_owed
from auction.errors import Findings, InputError
from auction.exact.numbers import decimal, fixed
from auction.market.names import look_alike, own_name
from auction.pricing.rulebook import Layer
from settlement.ledger.manifests import AuctionManifest, Manifest
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.credit import Limit, Origin
from settlement.model.doubts import Doubt
from settlement.services import live_rules
from settlement.services.access import LedgerAccess
from settlement.services.auction_close import OWN_CHARGES, months_of
from settlement.services.auction_states import KINDS, AuctionState, runs_of, state_of
from settlement.services.invoicing.issued import in_force, issued_for
from settlement.services.record_kinds import CANCELLATION, CREDIT

Account = tuple[str, str]  # a shipper and a currency


class _Limit(BaseModel):
    shipper: str
    currency: str
    amount: str | None  # None lifts it
    origin: Origin | None = None


@dataclass(frozen=True)
class Credit:
    shipper: str
    currency: str
    limit: Decimal
    in_open_auctions: Decimal
    won_not_invoiced: Decimal
    left: Decimal


@dataclass
class _Used:
    bidding: Fraction = Fraction(0)
    won: Fraction = Fraction(0)


def _latest(store: Store) -> dict[Account, _Limit]:
    return {(each.shipper, each.currency): each for each in (record.read(_Limit) for record in store.records(CREDIT))}


def limits_in(store: Store) -> dict[Account, Fraction]:
    return {account: Fraction(each.amount) for account, each in _latest(store).items() if each.amount is not None}


def set_limit(
    access: LedgerAccess, shipper: str, amount: Fraction | None, currency: str, reason: str = ""
) -> int | None:
    """With no `amount` the limit is lifted. The answer is the run, or None if nothing changes."""
    limit = _checked(Limit(shipper, currency, amount))
    with access.writing() as store:
        return keep_limits(access, store, [limit], reason)


def _checked(limit: Limit) -> Limit:
    shipper, amount = own_name(limit.shipper), limit.amount
    if not shipper or (amount is not None and (amount < 0 or (amount * 100).denominator != 1)):
        raise InputError("a limit needs a shipper, and an amount of 0 or more in whole cents", "Correct them")
    return replace(limit, shipper=shipper, currency=limit.currency.strip().upper())


def keep_limits(access: LedgerAccess, store: Store, limits: Sequence[Limit], reason: str = "") -> int | None:
    """In one run. A message's limit is passed over where that of a later message already stands."""
    tariffs = live_rules.rulebook_in(store, store.next_run(), Layer(), Findings()).tariffs
    currencies, standing, new = (
        sorted({each.currency for each in tariffs.decisions()}),
        _latest(store),
        dict[Account, _Limit](),
    )
    for limit in map(_checked, limits):
        if limit.currency not in currencies:
            remedy = f"Use {' or '.join(currencies)}"
            raise InputError("no tariff is in this currency", remedy, column="currency", value=limit.currency)
        account, amount = (limit.shipper, limit.currency), None if limit.amount is None else fixed(limit.amount, 2)
        was = standing.get(account) or _Limit(shipper="", currency="", amount=None)
        if limit.origin and was.origin and not limit.origin.follows(was.origin):
            access.findings.note(f"The limit of {limit.shipper} stays, as a message no older than this one set it.")
        elif amount != was.amount or limit.origin:
            new[account] = _Limit(shipper=limit.shipper, currency=limit.currency, amount=amount, origin=limit.origin)
    if not new:
        return None
    for (shipper, currency), used in _used(store, new).items():
        if (amount := new[shipper, currency].amount) is not None and used.bidding + used.won > Fraction(amount):
            access.findings.warn(
                f"{shipper} already uses {fixed(used.bidding + used.won, 2)} {currency}, which is more."
            )
    shippers = sorted({shipper for shipper, _ in new})
    alike = look_alike({*shippers, *(name for name, _ in limits_in(store)), *store.distinct("shipper")})
    doubts = [
        Doubt.of("names_alike", f"{a!r} and {b!r} count as two shippers", {}, {})
        for a, b in alike
        if {a, b} & {*shippers}
    ]
    access.weigh(doubts, manifest := Manifest(reason=reason))
    records = [Record(CREDIT, f"{each.currency} {each.shipper}", canonical(each)) for each in new.values()]
    return store.append("credit", " ".join(shippers)[:200], manifest, records=records).id


def list_limits(access: LedgerAccess, shipper: str | None = None, currency: str | None = None) -> list[Credit]:
    with access.reading() as store:
        limits = {
            account: limit
            for account, limit in limits_in(store).items()
            if shipper in (None, account[0]) and (currency or account[1]).upper() == account[1]
        }
        used, found = _used(store, limits), []
    for account, limit in sorted(limits.items()):
        own = used[account]
        found.append(
            Credit(
                *account, *(decimal(each, 2) for each in (limit, own.bidding, own.won, limit - own.bidding - own.won))
            )
        )
    return found


def check_round(store: Store, sale: Sale, number: int, earlier: Sequence[Booking]) -> None:
    """Under the writer's lock, so that of two racing rounds the second sees the first."""
    bidders, findings = sale.outcome.rounds[number - 1].bids, Findings()
    limits = {account: limit for account, limit in limits_in(store).items() if bidders.get(account[0])}
    used = _used(store, limits, apart_from=sale.auction.id)
    for (shipper, currency), limit in limits.items():
        here, elsewhere = sale.most_owed(shipper, currency, number, earlier), used[shipper, currency]
        if here and here + elsewhere.bidding + elsewhere.won > limit:
            rule = (
                f"it would owe {fixed(here, 2)} {currency} beside {fixed(elsewhere.bidding, 2)} in other open auctions "
                f"and {fixed(elsewhere.won, 2)} won and not invoiced, beyond its credit limit of {fixed(limit, 2)}"
            )
            findings.errors.append(
                refused(shipper, number, rule, "Bid less, or raise the limit with `gascap credit set`")
            )
    findings.raise_any()


def _used(store: Store, accounts: Collection[Account], apart_from: str = "") -> dict[Account, _Used]:
    used = defaultdict[Account, _Used](_Used)
    cancelled = {record.key for record in store.records(CANCELLATION)} if accounts else set()
    for _, last in store.first_and_last_runs(KINDS, 0, None) if accounts else ():
        if (run := store.run(last)).subject == apart_from or run.subject in cancelled:
            continue
        summary = run.read(AuctionManifest).summary
        if summary.status == "open":
            rounds = list(_may_still_win(state_of(store, runs_of(store, run.subject))))
            for account in accounts:
                used[account].bidding += max((total_owed(each, *account) for each in rounds), default=0)
        for exposure, booking in zip(summary.exposures, summary.bookings, strict=True):
            if (exposure.shipper, exposure.currency) in accounts:
                used[exposure.shipper, exposure.currency].won += _not_invoiced(store, exposure, booking)
    return used


def _may_still_win(state: AuctionState) -> Iterator[list[Exposure]]:
    """The latest round's bids, and those of the undersell round, to which the clock may fall back."""
    for each in state.rounds:
        if each is state.rounds[-1] or (each.step == "large" and Fraction(each.demand) < Fraction(state.offered)):
            yield each.exposures


def _not_invoiced(store: Store, exposure: Exposure, booking: Booking) -> Fraction:
    months = months_of([booking])
    posted = store.entries(
        month=list(map(str, months)), shipper=exposure.shipper, booking=booking["booking"], charge=OWN_CHARGES
    )
    issued = in_force(issued_for(store, months))
    invoiced = np.isin(
        posted.entry, [entry for each in issued if each.shipper == exposure.shipper for entry in each.entries]
    )
    if len(posted.month.used().values) == len(months):  # every month is priced, so the entries say it all
        return max(posted.amount[~invoiced].total(), Fraction(0))
    return max(Fraction(exposure.total) - posted.amount[invoiced].total(), Fraction(0))
