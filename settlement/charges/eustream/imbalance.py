"""The daily imbalance: a short shipper pays the higher of two prices, and a long one is paid the lower."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import cast

from auction.errors import NoDecision
from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Case
from settlement.charges.eustream.ceghix import ceghix
from settlement.charges.lines import BY_SHIPPER, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := case.dated("imbalances")):
        return
    rows = rows[rows.gas_day.argsort(kind="stable")]
    rows = rows.totals(rows.groups("gas_day", "shipper"), "imbalance")
    if not (rows := rows[rows.imbalance.nonzero()]):
        return
    rows.short, trades = rows.imbalance < 0, case.dated("balancing_trades")

    def price(day: date, short: bool, trace: Trace) -> Fraction:
        decision = cast(Tariff, case.operator.covering(day))
        if not (rule := decision.imbalance) or day < rule.start:
            raise NoDecision(f"{decision.id} sets no imbalance charge for {day}", "Remove the row")
        index, sign = ceghix(decision, day, case.indices, case.warn, trace), 1 if short else -1
        adjusted = (index + rule.ceghix_surcharge) * (1 + sign * rule.small_adjustment)
        traded = _traded(trades, day, "buy" if short else "sell", rule.trades)
        worse = max if short else min
        formula = f"({{index}} + {{ceghix_surcharge}}) × (1 {'+' if short else '−'} {{small_adjustment}})"
        if traded:
            formula = f"the {'higher' if short else 'lower'} of {formula} and the platform's {{traded}}"
        found = worse([adjusted, *traded])
        terms = {"index": index, "traded": worse(traded, default=None), "cite": decision.cite("imbalance")}
        trace.note(f"Price for {day}", found, formula, **terms, **vars(rule), unit="EUR/MWh")
        return found

    prices = rows.each(price, "gas_day", "short", column="gas_day").exact()
    rows.amount, rows.quantity = -rows.imbalance * prices, rows.imbalance
    rows.note(
        "Imbalance of {day}",
        rows.amount,
        "−({gas} MWh) × {price}",
        day=rows.gas_day,
        gas=rows.imbalance,
        price=prices,
    )
    yield lines("imbalance", rows, BY_SHIPPER, "MWh")


def _traded(trades: Rows, day: date, side: str, taken: str) -> list[Fraction]:
    """The day's prices on the balancing platform: single trades, or each auction's volume-weighted mean."""
    if not trades or not (trades := trades[(trades.gas_day == day) & trades.side.among(side)]):
        return []
    prices = trades.price
    if taken == "auction_mean":
        auctions = trades.groups("auction")
        prices = auctions.sums(trades.price * trades.quantity) / auctions.sums(trades.quantity)
    return [prices.item(row) for row in range(len(prices))]
