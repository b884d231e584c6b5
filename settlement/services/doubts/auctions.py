"""Doubts about an auction."""

from collections.abc import Collection, Iterator
from fractions import Fraction

from auction.clearing.reports import Summary
from auction.clearing.sale import Sale
from auction.exact.numbers import decimal
from auction.market.names import look_alike
from settlement.ledger.files import sha256
from settlement.ledger.manifests import AuctionManifest
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.model.lines import Lines, added_up
from settlement.model.statement import Money, each_line, totals
from settlement.services.auction_states import is_cancelled, runs_of
from settlement.services.record_kinds import AUCTION

_LONG_EXPIRED_DAYS = 31


def _owed(*manifests: AuctionManifest) -> Money:
    """For the allocation, or else for the latest bids."""
    owed: dict[str, Fraction] = {}
    for each in manifests:
        for exposure in each.summary.exposures or (each.round.exposures if each.round else []):
            owed[exposure.currency] = owed.get(exposure.currency, 0) + Fraction(exposure.total)
    return {currency: decimal(amount, 2) for currency, amount in sorted(owed.items())}


def opening_record(sale: Sale, summary: Summary) -> Record:
    """By what it sells, so that a second auction of the same finds it."""
    sides = sorted([side.operator, side.point or "", side.direction or ""] for side in summary.sides)
    sold = (
        summary.held,
        summary.product,
        summary.start,
        summary.hours,
        summary.firmness,
        sale.auction.incremental,
        sides,
    )
    return Record(AUCTION, summary.id, contract=sha256(canonical(sold)))


def at_opening(store: Store, sale: Sale, manifest: AuctionManifest) -> Iterator[Doubt]:
    held = sale.auction.held
    for side in sale.bundle.sides:
        if (
            side.tariff
            and (held - (ended := sale.rulebook.tariffs.file(side.tariff).decision.valid_to)).days > _LONG_EXPIRED_DAYS
        ):
            text = f"The auction is held on {held}, and its price rests on {side.tariff}, which expired on {ended}"
            yield Doubt.of(
                "decision_expired", f"{text}. Add the decision in force with `gascap tariffs add`", {}, _owed(manifest)
            )
    for twin in store.records(AUCTION, contracts=[opening_record(sale, manifest.summary).contract]):
        other = runs_of(store, twin.key)[-1].read(AuctionManifest)
        if other.summary.status != "timed_out" and not is_cancelled(store, twin.key):
            text = f"Auction {twin.key} sells the same product at the same place on the same day"
            yield Doubt.of("auction_twice", text, _owed(other), _owed(other, manifest))


def of_names(sale: Sale, manifest: AuctionManifest, with_limits: Collection[str]) -> Iterator[Doubt]:
    bidders, limited = set(manifest.round.bids if manifest.round else ()), {*with_limits, *sale.auction.credit_limits}
    for first, second in look_alike(bidders | limited):
        if first in bidders or second in bidders:
            effect = (
                "two shippers" if {first, second} <= bidders else "two shippers, so the credit limit misses the bidder"
            )
            yield Doubt.of("names_alike", f"{first!r} and {second!r} count as {effect}", {}, _owed(manifest))


def at_close(store: Store, manifest: AuctionManifest, due: Lines) -> Iterator[Doubt]:
    """A win's twin is found among the entries of its first month, so that no folder need be read."""
    won = [row["booking"] for row in manifest.summary.bookings]
    own = due[due.booking.among(*won) & due.charge.among("capacity") & due.month.among(manifest.summary.start[:7])]
    for line in each_line(own):
        place = {name: getattr(line, name) for name in ("month", "shipper", "operator", "point", "direction", "charge")}
        posted = added_up(store.entries(runs=None, ids=None, limit=None, **place))
        if twins := posted[~(posted.quantity - Fraction(line.quantity)).nonzero()]:
            text = f"The win {line.booking} is the twin of booking {twins.booking.item(0)}, and both would be billed"
            before = totals(twins)
            yield Doubt.of("twin_of_a_win", text, before, {line.currency: before[line.currency] + line.amount})
