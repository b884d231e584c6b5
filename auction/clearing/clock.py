"""The ascending clock of Regulation (EU) 2017/459, Article 17."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from auction import limits
from auction.clearing.outcome import Outcome, Quantities, Round, closed, refused
from auction.errors import Findings, InputError
from auction.exact.numbers import plain, rounded

# A standing demand curve: (the highest premium, the quantity wanted up to it). Above them all it wants nothing.
Curve = Sequence[tuple[Fraction, Fraction]]


@dataclass(frozen=True)
class _Call:
    """The next round: its premium, and the rounds whose bids bound the new ones from above and below."""

    premium: Fraction
    step: str
    oversold: Round | None = None
    undersell: Round | None = None
    small_rounds: int = 0


def clear_clock(
    offer: Fraction,
    large: Fraction,
    small: Fraction,
    given: Sequence[Quantities],
    curves: Mapping[str, Curve] | None = None,
    *,
    timed_out: bool = False,
) -> Outcome:
    """Play the given rounds. After the first, the clock also runs by itself while only curves are left to bid."""
    curves = curves or {}
    small_rounds = rounded(large / small, 0) - 1
    call = _Call(Fraction(0), "opening")
    rounds: tuple[Round, ...] = ()
    while len(rounds) < len(given) or (not timed_out and _only_curves(call, curves)):
        if len(rounds) == limits.ROUNDS:
            raise InputError(f"the auction passes {limits.ROUNDS} rounds", "Use larger steps")
        stated = given[len(rounds)] if len(rounds) < len(given) else {}
        latest = Round(call.premium, _bids(call, offer, stated, curves, len(rounds) + 1), call.step)
        rounds += (latest,)
        winning = None
        if latest.demand == offer or (latest.demand < offer and call.step != "large"):
            winning = latest
        elif latest.demand < offer:
            assert call.oversold
            call = _Call(call.oversold.premium + small, "small", call.oversold, latest)
        elif call.undersell:
            call = _Call(call.premium + small, "small", latest, call.undersell, call.small_rounds + 1)
        else:
            call = _Call(call.premium + large, "large", latest)
        if not winning and call.undersell and call.small_rounds >= small_rounds:
            winning = call.undersell
        if winning:
            if len(rounds) < len(given):
                problem = f"round {len(rounds) + 1} is refused: the auction closed in round {len(rounds)}"
                raise InputError(problem, "Remove the later rounds")
            return closed(winning.premium, rounds, winning.bids)
    if timed_out:
        return Outcome("timed_out", rounds[-1].premium if rounds else Fraction(0), rounds)
    return Outcome("open", call.premium, rounds)


def _only_curves(call: _Call, curves: Mapping[str, Curve]) -> bool:
    return bool(call.oversold and all(shipper in curves for shipper, bid in call.oversold.bids.items() if bid))


def _bids(call: _Call, offer: Fraction, stated: Quantities, curves: Mapping[str, Curve], number: int) -> Quantities:
    """Every bidder's bid in a round: as stated, else its curve's, else the lowest allowed."""
    most = call.oversold.bids if call.oversold else dict.fromkeys([*stated, *curves], offer)
    bids, findings = {}, Findings()
    for shipper in sorted({*most, *stated}):
        least = call.undersell.bids.get(shipper, Fraction(0)) if call.undersell else Fraction(0)
        if shipper not in most:
            rule, remedy = "only those who bid in round 1 may bid later", "Remove it"
        elif shipper not in stated:
            wanted = max((each for top, each in curves.get(shipper, ()) if call.premium <= top), default=least)
            bids[shipper] = max(least, min(wanted, most[shipper]))
            continue
        elif stated[shipper] > offer:
            rule, remedy = "no bid may exceed the offer", f"Bid at most {plain(most[shipper])}"
        elif stated[shipper] > most[shipper]:
            earlier = "latest oversold bid" if call.undersell else "previous bid"
            rule, remedy = f"no bid may exceed the bidder's {earlier}", f"Bid at most {plain(most[shipper])}"
        elif stated[shipper] < least:
            rule, remedy = (
                "no bid may be below the bidder's bid in the undersell round",
                f"Bid at least {plain(least)}",
            )
        else:
            bids[shipper] = stated[shipper]
            continue
        findings.errors.append(refused(shipper, number, rule, remedy))
    findings.raise_any()
    return bids
