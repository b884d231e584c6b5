"""The daily imbalance: a short shipper pays the higher of two prices, and a long one is paid the lower."""

from datetime import date
from fractions import Fraction
from functools import partial
from typing import cast

from auction.errors import NoDecision
from auction.exact.derivation import Trace
from auction.exact.labels import Groups
from auction.tariffs.schema.eustream import Tariff
from settlement.charges.billing import Billing
from settlement.charges.eustream.ceghix import ceghix
from settlement.charges.lines import NO_LINES, per_shipper
from settlement.model.lines import Lines
from settlement.model.tables import BalancingTrades, Imbalances


def charge(billing: Billing) -> Lines:
    if not (days := _netted(billing.dated(billing.tables.imbalances, billing.tables.imbalances.gas_day))):
        return NO_LINES
    price = days.traced(partial(_price, billing), days.gas_day, days.imbalance < 0, blame=days.gas_day).exact()
    amount = -days.imbalance * price
    days.note("Imbalance of {}", amount, "−({} MWh) × {}", days.gas_day, days.imbalance, price)
    return per_shipper("imbalance", days, amount, days.imbalance, "MWh")


def _netted(rows: Imbalances) -> Imbalances:
    rows = rows[rows.gas_day.argsort(kind="stable")]
    groups = Groups(rows.gas_day, rows.shipper)
    days = rows.merged(groups)
    days.imbalance = groups.sums(rows.imbalance)
    days.note_sums("Net imbalance on {}", rows.imbalance, groups.ids, days.gas_day, unit="MWh")
    return days[days.imbalance.nonzero()]


def _price(billing: Billing, day: date, short: bool, trace: Trace) -> Fraction:
    decision = cast(Tariff, billing.operator.covering(day))
    if not (rule := decision.imbalance) or day < rule.start:
        raise NoDecision(f"{decision.id} sets no imbalance charge for {day}", "Remove the row")
    index = ceghix(decision, day, billing.indices, billing.warn, trace)
    adjusted = (index + rule.ceghix_surcharge) * (1 + rule.small_adjustment if short else 1 - rule.small_adjustment)
    traded = _traded(billing.tables.balancing_trades, day, "buy" if short else "sell", rule.trades)
    worse = max if short else min
    price = worse([adjusted, *traded])

    formula = f"({{}} + {{}}) × (1 {'+' if short else '−'} {{}})"
    if traded:
        what = "auction's mean price" if rule.trades == "auction_mean" else "trade"
        chosen = f"the day's {'dearest' if short else 'cheapest'} {what}"
        trace.note(f"Platform price for {day}", worse(traded), chosen, unit="EUR/MWh")
        formula = f"the {'higher' if short else 'lower'} of {formula} and {{}}"
    terms = index, rule.ceghix_surcharge, rule.small_adjustment, worse(traded, default=None)
    trace.note(f"Price for {day}", price, formula, *terms, unit="EUR/MWh", cite=decision.cite("imbalance"))
    return price


def _traded(trades: BalancingTrades, day: date, side: str, taken: str) -> list[Fraction]:
    """The day's prices on the balancing platform: single trades, or each auction's volume-weighted mean."""
    trades = trades[(trades.gas_day == day) & trades.side.among(side)]
    prices, auctions = trades.price, Groups(trades.auction)
    if taken == "auction_mean":
        prices = auctions.sums(trades.price * trades.quantity) / auctions.sums(trades.quantity)
    return [prices.item(row) for row in range(len(prices))]
