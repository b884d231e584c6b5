"""Where an auction stands, from its reported rounds: what comes next while it is open, and why it ended."""

from collections.abc import Sequence
from fractions import Fraction

from pydantic import BaseModel

from auction.clearing.reports import RoundReport, Summary
from auction.market.products import MONTHS_IN
from auction.tables.fields import Counter, Numeral


class BidRange(BaseModel):
    least: Numeral
    most: Numeral


class NextStep(BaseModel):
    action: str  # round, bids, settle or nothing
    text: str
    round: Counter | None = None
    step: str | None = None
    premium: Numeral | None = None
    allowed: dict[str, BidRange] = {}


def next_step(auction: Summary, rounds: Sequence[RoundReport]) -> NextStep:
    if auction.status != "open":
        if auction.bookings:
            return NextStep(action="settle", text="The wins are booked and posted. Settle and invoice their months.")
        return NextStep(action="nothing", text="The auction has ended, and nothing is allocated.")
    if auction.product not in MONTHS_IN:
        return NextStep(action="bids", text="Send all the sealed bids at once.")
    offer, number = Fraction(auction.offered), len(rounds) + 1
    oversold = next((each for each in reversed(rounds) if Fraction(each.demand) > offer), None)
    undersell = next((each for each in rounds if Fraction(each.demand) < offer), None)
    least = undersell.bids if undersell else {}
    return NextStep(
        action="round",
        text=f"Send round {number}, at a premium of {auction.premium} {auction.price_unit}.",
        round=str(number),
        step="small" if undersell else "large" if rounds else "opening",
        premium=auction.premium,
        allowed={
            shipper: BidRange(least=least.get(shipper, "0"), most=most)
            for shipper, most in (oversold.bids if oversold else {}).items()
        },
    )


def why_ended(auction: Summary, rounds: Sequence[RoundReport]) -> str:
    """Regulation (EU) 2017/459, Articles 17 and 18."""
    if auction.status != "closed":
        return "It timed out before demand fell to the offer." if auction.status == "timed_out" else ""
    last, offer = rounds[-1], Fraction(auction.offered)
    demand, figures = Fraction(last.demand), f"{last.demand} against {auction.offered} {auction.unit}"
    if last.step == "sealed":
        if demand <= offer:
            return f"The sealed bids did not pass the offer ({figures}), so all won at the reserve price."
        return f"The sealed bids passed the offer ({figures}), so the lowest that won set the premium."
    if demand == offer:
        return f"Demand met the offer exactly in round {last.round}."
    if demand < offer and last.step != "large":
        where = "the opening round" if last.step == "opening" else f"round {last.round}, a small step"
        return f"Demand was below the offer ({figures}) in {where}."
    undersell = next(each for each in rounds if Fraction(each.demand) < offer)
    return f"The small steps ran out with demand above the offer, so the undersell round {undersell.round} won."
