"""An operator's month, shared out among its regimes where its method or its currency has changed."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from auction.exact.column import Days, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import Labels, lookup
from auction.market.gasdays import Month
from auction.pricing.method import Holding
from auction.pricing.methods import governed
from auction.tariffs.catalogue import Operator
from settlement.charges.terms import Contracted
from settlement.model.inputs import TABLES_READ, Tables
from settlement.model.tables import Flows

# What a method charges besides capacity and premiums, and `tar` does not.
_FURTHER = {
    "eustream": "neutrality, fuel gas, overruns and imbalances",
    "net4gas": "compensation for interruptions and renominations",
    "plinovodi": "own use, metering, overruns and the factors of a site",
}


def by_regime(
    month: Month, operator: Operator, tables: Tables, bookings: Contracted, warn: Callable[[str], None]
) -> Iterator[tuple[Operator, Tables, Contracted]]:
    """Contracts that stay under an earlier regime take their interruptions and their places' flows with them."""
    if len(operator.regimes) == 1:
        yield operator, tables, bookings
        return
    current, regimes = operator.on(month.last), _regimes_of(month, operator, bookings)
    _refuse_unread(month, current, tables)
    running = (bookings.start <= np.datetime64(month.last)) & (bookings.end >= np.datetime64(month.first))
    flows, in_current = tables.flows, bookings[running & regimes.among(current)]
    for regime in operator.regimes:
        if regime is not current and (kept := bookings[running & regimes.among(regime)]):
            goes_along = _booked_at(flows, kept) & ~_booked_at(flows, in_current)
            own = Tables(tables.sites, interruptions=tables.interruptions, agreements=tables.agreements)
            yield (
                regime,
                replace(own, flows=flows[goes_along], transfers=tables.transfers),
                bookings[regimes.among(regime)],
            )
            flows = flows[~goes_along]
    earlier = [_FURTHER[each.method] for each in operator.regimes if each.method != current.method == "tar"]
    if earlier and in_current:
        tariff = current.nearest(month.last).id
        warn(f"{tariff} has no rates for {earlier[0]}, which {operator}'s other decisions charge. The bill lacks them.")
    yield current, replace(tables, flows=flows), bookings[regimes.among(current)]


def _regimes_of(month: Month, operator: Operator, rows: Contracted) -> Labels[Operator]:
    def regime(
        day: date, product: str, interruptible: bool, first: date, last: date, booked: date | None, tariff: str
    ) -> Operator:
        holding = Holding(operator, "", "", product, first, None, interruptible, last, first, last, booked, tariff)
        return governed(holding, day).operator

    if not rows:
        return Labels.constant(operator, 0)
    day = np.minimum(np.maximum(rows.start, np.datetime64(month.first)), rows.end)
    terms = rows.product, rows.interruptible, rows.term_start, rows.term_end, rows.booked, rows.tariff
    found, began = rows.each(regime, day, *terms), rows.each(regime, rows.start, *terms)
    other_currency = rows.each(_differ_in_currency, found, began).among(True)
    with_premium = rows.premium.nonzero() | rows.minimum_premium.nonzero()
    remedy = "Split the booking where the currency changes, and give each part its own premium"
    rows.refuse(other_currency & with_premium, rows.premium, "the premium is in an earlier currency", remedy)
    return found


def _differ_in_currency(first: Operator, second: Operator) -> bool:
    return first.currency != second.currency


def _booked_at(flows: Flows, bookings: Contracted) -> Mask:
    if not flows or not bookings:
        return np.zeros(len(flows), bool)
    return lookup(*([each.shipper, each.point, each.direction] for each in (flows, bookings))) >= 0


def _refuse_unread(month: Month, regime: Operator, tables: Tables) -> None:
    dated: dict[str, tuple[InputRows, Days]] = {
        "imbalances": (tables.imbalances, tables.imbalances.gas_day),
        "limitations": (tables.limitations, tables.limitations.gas_day),
        "emergencies": (tables.emergencies, tables.emergencies.start),
        "services": (tables.services, tables.services.date),
    }
    for name, (rows, day) in dated.items():
        if rows and name not in TABLES_READ[regime.method]:
            within = (day >= np.datetime64(month.first)) & (day <= np.datetime64(month.last))
            problem = f"{regime.nearest(month.last).id} has no rule for {name}"
            rows.refuse(within, day, problem, "Add the decision as a tariff file under its own method")
