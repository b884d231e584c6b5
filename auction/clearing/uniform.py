"""The uniform-price auction of Regulation (EU) 2017/459, Article 18."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby

from auction.clearing.outcome import Outcome, Round, closed, refused
from auction.errors import Findings
from auction.exact.numbers import plain
from auction.tables.fields import Amount, Name, Strict

BIDS_A_SHIPPER = 10  # Article 18(2)


class Bid(Strict):
    shipper: Name
    quantity: Amount
    minimum: Amount = Fraction(0)
    premium: Amount = Fraction(0)


def clear_uniform(offer: Fraction, bids: Sequence[Bid]) -> Outcome:
    _check(offer, bids)
    filled = winning_bids(offer, bids)
    oversold = sum(bid.quantity for bid in bids) > offer
    premium = filled[-1][0].premium if filled and oversold else Fraction(0)
    sealed = Round(premium, _by_shipper((bid, bid.quantity) for bid in bids), "sealed")
    return closed(premium, (sealed,), _by_shipper(filled))


def winning_bids(offer: Fraction, bids: Sequence[Bid]) -> list[tuple[Bid, Fraction]]:
    """From the highest premium down, each with what it wins."""
    left, filled = offer, list[tuple[Bid, Fraction]]()
    for _, level in groupby(sorted(bids, key=lambda bid: -bid.premium), key=lambda bid: bid.premium):
        shares, shared = _fill(list(level), left)
        filled += [(bid, share) for bid, share in shares if share]
        left -= sum(share for _, share in shares)
        if shared:
            break
    return filled


def _fill(level: list[Bid], left: Fraction) -> tuple[list[tuple[Bid, Fraction]], bool]:
    """One premium level's shares, and whether it had to share what was left."""
    while (asked := sum(bid.quantity for bid in level)) > left:
        shares = [(bid, Fraction(bid.quantity * left // asked)) for bid in level]
        level = [bid for bid, share in shares if share >= bid.minimum]
        if len(level) == len(shares):
            return shares, True
    return [(bid, bid.quantity) for bid in level], False


def _by_shipper(quantities: Iterable[tuple[Bid, Fraction]]) -> dict[str, Fraction]:
    totals: dict[str, Fraction] = {}
    for bid, quantity in quantities:
        totals[bid.shipper] = totals.get(bid.shipper, 0) + quantity
    return dict(sorted(totals.items()))


def _check(offer: Fraction, bids: Sequence[Bid]) -> None:
    findings = Findings()
    for shipper, count in Counter(bid.shipper for bid in bids).items():
        if count > BIDS_A_SHIPPER:
            findings.errors.append(
                refused(shipper, 1, f"a shipper may make at most {BIDS_A_SHIPPER} bids", "Merge some")
            )
    for bid in bids:
        if bid.quantity > offer:
            findings.errors.append(
                refused(bid.shipper, 1, "no bid may exceed the offer", f"Bid at most {plain(offer)}")
            )
        if bid.minimum > bid.quantity:
            findings.errors.append(refused(bid.shipper, 1, "its minimum exceeds its quantity", "Lower the minimum"))
    findings.raise_any()
