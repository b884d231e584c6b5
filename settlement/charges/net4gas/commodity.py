"""The charge for transported gas at exits: a share of the NCG price, in crowns."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from auction.exact.derivation import Trace
from auction.exact.rows import Rows
from auction.indices.series import missing
from auction.market.gasdays import DAY
from auction.tariffs.schema.net4gas import Tariff
from settlement.charges.billing import Case, having
from settlement.charges.flows import exits
from settlement.charges.lines import BY_POINT, lines


def charge(case: Case) -> Iterator[Rows]:
    if not (rows := exits(case)):
        return
    rows.decision = case.deciding(rows)
    if not (rows := having(rows, "commodity")):
        return

    def price(decision: Tariff, day: date, trace: Trace) -> Fraction:
        rule, indices, series = decision.require("commodity"), case.indices, f"eur_{decision.currency.lower()}"
        limit = rule.fallback_days if rule.reading == "limited" else None
        gas = indices.latest("ncg", day, limit) or indices.latest("ote", day)
        exchange = indices.latest(series, day - DAY, limit)
        before = " or any day before it" if limit is None else f" or the {limit} days before it"
        fallback = "net4gas-fallback-unlimited" if limit is None else "net4gas-fallback"
        errors = [missing("ncg", day, f"{before}, and no ote value")] * (not gas)
        errors += [missing(series, day - DAY, before)] * (not exchange)
        if not gas or not exchange:
            raise errors[0].of(error.faults[0] for error in errors)
        found = Fraction(rule.exit * gas.value * exchange.value)
        trace.note(
            f"Price for {day}",
            found,
            f"{{share}} × {{gas}} ({gas.series} of {gas.period}) × {{rate}} ({series} of {exchange.period})",
            share=rule.exit,
            gas=gas.value,
            rate=exchange.value,
            unit=f"{decision.currency}/MWh",
            cite=decision.cite("commodity"),
            reading=None if (gas.series, gas.period, exchange.period) == ("ncg", day, day - DAY) else fallback,
        )
        return found

    prices = rows.each(price, "decision", "gas_day", column="gas_day").exact()
    rows.amount, rows.quantity = rows.gas * prices, rows.gas
    rows.note("Flow of {day}", rows.amount, "{gas} MWh × {price}", day=rows.gas_day, gas=rows.gas, price=prices)
    yield lines("commodity", rows, BY_POINT, "MWh")
