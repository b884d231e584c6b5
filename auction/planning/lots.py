"""What can be bought for each period, as the auctions sell it, and at what price."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from auction.clearing.calendar import last_auction
from auction.errors import InputError
from auction.exact.derivation import SILENT
from auction.exact.numbers import rounded
from auction.indices.series import Indices
from auction.planning.choices import Choices, Leg
from auction.planning.periods import Period
from auction.pricing.cost import Stretch, rated
from auction.pricing.method import Holding, Scale, check_unit, priced_per_daily
from auction.pricing.methods import governed, joins, method_of
from auction.pricing.quotes import reserve_of
from auction.pricing.rulebook import Rulebook

_PREMIUM_PLACES = 8


@dataclass(frozen=True)
class Price:
    """Of one MWh/d, or one m3/d, with its neutrality charge and its premium."""

    whole: Fraction  # for the smallest booking
    fixed: Fraction  # the part that size does not bear on
    sliding: tuple[tuple[Scale, Fraction], ...]  # the rest: each rate, and what multiplies it


@dataclass(frozen=True, eq=False)
class Lot:
    """One period's product, in one term."""

    period: Period
    holding: Holding
    price: Price
    premium: Fraction  # in the tariff's unit
    premium_paid: Fraction  # on one MWh/d
    auction: date | None  # None at a point that has no auctions


Term = tuple[Lot, ...]  # consecutive products that are won on one day, and so are one contract


class Market:
    """One leg's. `terms` has those that end with each period, and `refusals` why a period has none."""

    def __init__(self, leg: Leg, years: Sequence[Period], unit: str, choices: Choices, rulebook: Rulebook) -> None:
        self._leg, self._unit, self._choices, self._rulebook = leg, unit, choices, rulebook
        self.terms: dict[Period, list[Term]] = defaultdict(list)
        self.refusals: dict[Period, InputError] = {}
        self.alone: dict[Period, Lot] = {}
        for period in (each for year in years for each in year.with_all_inside()):
            if not any(each.holds(leg, period) for each in choices.without):
                try:
                    self.alone[period] = self._lot(period, [period])
                    self.terms[period].append((self.alone[period],))
                except InputError as error:
                    self.refusals[period] = error
        for periods in (years, *(year.parts for year in years)):
            for term in self._joined(periods):
                self.terms[term[-1].period].append(term)

    def lots(self) -> list[Lot]:
        return [lot for terms in self.terms.values() for term in terms for lot in term]

    def _joined(self, periods: Sequence[Period]) -> Iterator[Term]:
        """Those that lower some price. A later product may be priced only so, under its term's first decision."""
        for first, opening in enumerate(periods):
            if not (lot := self.alone.get(opening)) or not self._may_join(lot.holding):
                continue
            for last in range(first + 1, len(periods)):
                members = periods[first : last + 1]
                if any(each.holds(self._leg, members[-1]) for each in self._choices.without):
                    break
                try:
                    term = tuple(self._lot(each, members) for each in members)
                except InputError:
                    break
                if any(each.period not in self.alone or each.price != self.alone[each.period].price for each in term):
                    yield term

    def _may_join(self, holding: Holding) -> bool:
        return joins(self._leg.operator, holding.product, "", holding.booked, holding.start)

    def _lot(self, period: Period, term: Sequence[Period]) -> Lot:
        leg, choices, indices = self._leg, self._choices, self._rulebook.indices
        regime, booked = (
            leg.operator.on(period.start),
            last_auction(period.product, term[0].start, choices.interruptible),
        )
        method_of(regime).check(regime, leg.point, period.product, choices.interruptible)
        offer = regime, leg.point, leg.direction, period.product, period.start, None, choices.interruptible
        holding = governed(
            Holding(*offer, period.end, term[0].start, term[-1].end, booked, category=leg.category), period.start
        )
        parts = list(rated(holding, indices))
        decision = parts[0].rate.decision
        check_unit(decision, self._unit)
        decision.category(leg.category)
        for part in (each for each in parts if each.indicative and not choices.as_of):
            _refuse_unpriced(holding, part, indices)
        auction = booked if method_of(holding.operator).auctions(decision, leg.point) else None
        if choices.as_of and (auction or term[0].start) < choices.as_of:
            raise InputError(f"it is no longer on sale on {choices.as_of}", "Give an earlier day, or a later profile")
        premium = self._premium(period, holding)
        paid = premium * decision.coin * priced_per_daily(decision, None)
        return Lot(period, holding, _price(holding, parts, paid, indices), premium, paid, auction)

    def _premium(self, period: Period, holding: Holding) -> Fraction:
        if not (expected := self._choices.premium_on(self._leg, period)) or not expected.percent:
            return expected.figure if expected else Fraction(0)
        reserve, _ = reserve_of(holding, self._rulebook, SILENT, indicative=True)
        return rounded(reserve.price * expected.figure / 100, _PREMIUM_PLACES)


def _refuse_unpriced(holding: Holding, part: Stretch, indices: Indices) -> None:
    """With the error that a settlement would give."""
    own = governed(holding, part.first)
    method_of(own.operator).rate(own, part.first, part.first, indices, SILENT)
    raise InputError(f"its currency changes on {part.first}", "Plan the days before and after apart")


def _price(holding: Holding, parts: Sequence[Stretch], premium: Fraction, indices: Indices) -> Price:
    whole = fixed = premium + sum(part.neutrality(holding) for part in parts)
    sliding: dict[Scale, Fraction] = defaultdict(Fraction)
    for part in parts:
        weight = part.rate.decision.coin * priced_per_daily(part.rate.decision, None) * part.days / part.rate.days
        whole += weight * part.rate.price
        if scale := method_of(part.regime).scale:
            sliding[scale(replace(holding, operator=part.regime), part.on, indices)] += weight
        else:
            fixed += weight * part.rate.price
    return Price(whole, fixed, tuple(sliding.items()))
