"""One leg's plan: the search, the simple strategies beside it, and what each will be billed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from auction.errors import Findings, InputError
from auction.exact.numbers import counted, decimal, plain, rounded
from auction.market.gasdays import DAY, day_count, hours_in, month_count
from auction.market.units import MWH_PER_DAY
from auction.planning.choices import Choices, Leg
from auction.planning.lots import Lot, Market
from auction.planning.periods import PLANNED, Period, periods_over
from auction.planning.profiles import Profile
from auction.planning.report import PlannedBooking, PlannedLeg, Saving
from auction.planning.search import Bought, Needs, cheapest
from auction.pricing.cost import Cost, cost
from auction.pricing.rulebook import Rulebook
from auction.tariffs.marks import PUBLISHED, caution, weakest

_LARGEST = 10**12  # steps of capacity; the search multiplies them in 64 bits


@dataclass(frozen=True)
class _Billed:
    lot: Lot
    capacity: Fraction  # in the profile's unit
    cost: Cost
    premium: Fraction

    @property
    def charges(self) -> dict[str, Fraction]:
        return {"capacity": self.cost.capacity, "premium": self.premium, "neutrality": self.cost.neutrality}

    @property
    def total(self) -> Fraction:
        return self.cost.capacity + self.premium + self.cost.neutrality


def plan_leg(
    leg: Leg, profile: Profile, held: Mapping[date, Fraction], choices: Choices, rulebook: Rulebook, findings: Findings
) -> PlannedLeg:
    """`held` is the capacity that each day has already, in the profile's unit."""
    years, unit = periods_over(min(profile.capacity), max(profile.capacity)), MWH_PER_DAY[profile.unit]
    short = {day: max(Fraction(0), need - held.get(day, 0)) for day, need in profile.capacity.items()}
    whole = profile.unit != "MWh/d" or all(each.denominator == 1 for each in short.values())
    step = Fraction(1, 1 if whole else 1000)  # nothing less than a kWh is booked
    if max((needs := {day: ceil(each / step) for day, each in short.items()}).values()) > _LARGEST:
        raise InputError(f"a day needs {plain(max(short.values()))} {profile.unit}", "Check the profile's unit")
    market = Market(leg, years, profile.unit, choices, rulebook)
    currency = _check_market(leg, years, needs, market, findings)

    def billed(bought: Bought) -> list[_Billed]:
        sized = ((lot, size * step) for term, sizes in bought for lot, size in zip(term, sizes, strict=True))
        return [_bill(lot, capacity, capacity * unit, rulebook) for lot, capacity in sized]

    cover = cheapest(years, needs, market, step * unit)
    simple = {each: billed(found) for each in PLANNED if (found := _peaks(each, years, needs, market))}
    best = min([billed(cover.bought), *simple.values()], key=_total)  # rounding to cents may tip a tie
    total, lines = (
        _total(best),
        3 * sum(month_count(each.period.start, each.period.end) for each in market.alone.values()),
    )
    # Each line of a statement may be rounded down by half a cent.
    at_least = total if cover.at_least is None else Fraction(max(0, floor(100 * cover.at_least - lines // 2)), 100)
    gas, room = sum(profile.gas.values(), Fraction(0)), _room(profile, held, best)
    basis = weakest(PUBLISHED, *(each.cost.basis for each in best))
    _tell(leg, best, step, profile.unit, findings)
    if basis != PUBLISHED:
        findings.warn(caution(f"The plan for {leg}", basis))
    return PlannedLeg(
        operator=leg.operator.name,
        point=leg.point,
        direction=leg.direction,
        category=leg.category,
        firmness="interruptible" if choices.interruptible else "firm",
        currency=currency,
        total=decimal(total, 2),
        proven=cover.at_least is None,
        at_least=decimal(at_least, 2),
        indicative=any(each.cost.indicative for each in best),
        basis=basis,
        gas=decimal(rounded(gas, 3)),
        gas_unit=profile.gas_unit,
        per_mwh=decimal(total / gas, 4) if gas and profile.gas_unit == "MWh" else None,
        unused=decimal(rounded(room - gas, 3)),
        unused_percent=decimal(100 * (room - gas) / (room or 1), 1),
        by_product=_sums([(each.lot.period.product, each.total) for each in sorted(best, key=_in_order)]),
        by_charge=_sums([pair for each in best for pair in each.charges.items()]),
        savings=[
            Saving(product=product, cost=decimal(_total(own), 2), saving=decimal(_total(own) - total, 2))
            for product, own in simple.items()
        ],
        bookings=[_booking(each, profile.unit) for each in sorted(best, key=_in_order)],
    )


def _check_market(leg: Leg, years: Sequence[Period], needs: Needs, market: Market, findings: Findings) -> str:
    """Refuse days that nothing covers, and name the products that cannot be had. The answer is the leg's currency."""
    offered = {lot.period for lot in market.lots()}
    covered = {day for period in offered for day in period.days()}
    if bare := [day for day, need in needs.items() if need and day not in covered]:
        around = [period for period in market.refusals if period.start <= bare[0] <= period.end]
        days = f"{bare[0]}" + f" and {counted(len(bare) - 1, 'later day')}" * (len(bare) > 1)
        error = market.refusals[around[-1]] if around else InputError("every product is left out", "Allow one")
        fault = error.faults[0]
        raise error.of([replace(fault, problem=f"nothing at {leg} covers {days}: {fault.problem}")])
    for product in PLANNED:
        lacking = [each for each in market.refusals if each.product == product and each not in offered]
        if lacking := [each for each in lacking if any(needs[day] for day in each.days())]:
            more = f", and {counted(len(lacking) - 1, 'other')}" * (len(lacking) > 1)
            why = market.refusals[lacking[0]].faults[0].problem
            findings.warn(f"{leg}: the plan does without the {product} from {lacking[0].start}{more}: {why}.")
    if len(currencies := {lot.holding.operator.currency for lot in market.lots()}) > 1:
        raise InputError(
            f"{leg.operator} changes its currency within the profile", "Plan the days before and after apart"
        )
    return currencies.pop() if currencies else leg.operator.on(years[0].start).currency


def _peaks(product: str, years: Sequence[Period], needs: Needs, market: Market) -> Bought | None:
    """Each period's peak, in this product alone."""
    periods = [each for year in years for each in year.with_all_inside() if each.product == product]
    peaks = {period: peak for period in periods if (peak := max(needs[day] for day in period.days()))}
    if peaks.keys() - market.alone.keys():
        return None
    return [((market.alone[period],), [peak]) for period, peak in peaks.items()]


def _bill(lot: Lot, capacity: Fraction, daily: Fraction, rulebook: Rulebook) -> _Billed:
    whole = cost(replace(lot.holding, contracted=daily), daily, rulebook.indices)
    return _Billed(lot, capacity, whole, rounded(lot.premium_paid * daily, 2))


def _total(bookings: Sequence[_Billed]) -> Fraction:
    return sum((each.total for each in bookings), Fraction(0))


def _in_order(booking: _Billed) -> tuple[int, date]:
    return PLANNED.index(booking.lot.period.product), booking.lot.period.start


def _sums(amounts: Sequence[tuple[str, Fraction]]) -> dict[str, Decimal]:
    sums: dict[str, Fraction] = defaultdict(Fraction)
    for name, amount in amounts:
        sums[name] += amount
    return {name: decimal(amount, 2) for name, amount in sums.items() if amount}


def _room(profile: Profile, held: Mapping[date, Fraction], bookings: Sequence[_Billed]) -> Fraction:
    """The gas that the capacity could carry: the held on the profile's days, and the booked on all its own."""

    def carried(day: date) -> Fraction:
        return Fraction(hours_in(day), 1000) if profile.unit == "kWh/h" else MWH_PER_DAY[profile.unit]

    found = sum((held.get(day, 0) * carried(day) for day in profile.capacity), Fraction(0))
    for each in bookings:
        start, end = each.lot.period.start, each.lot.period.end
        found += each.capacity * sum(carried(start + DAY * n) for n in range(day_count(start, end)))
    return found


def _tell(leg: Leg, bookings: Sequence[_Billed], step: Fraction, unit: str, findings: Findings) -> None:
    def is_joined(lot: Lot) -> bool:
        return (lot.holding.term_start, lot.holding.term_end) != (lot.period.start, lot.period.end)

    if tokens := sum(each.capacity == step and is_joined(each.lot) for each in bookings):
        which = counted(tokens, "booking")
        findings.note(
            f"{leg}: the plan has {which} of {plain(step)} {unit} only to lengthen a term, which lowers its rate."
        )
    if any(each.cost.indicative for each in bookings):
        findings.warn(f"{leg}: the cost is indicative. Days that cannot be priced yet carry the last known rate.")
    if any(not each.lot.auction for each in bookings):
        findings.note(f"{leg} has no auctions. Its operator may also sell periods that are no standard product.")


def _booking(billed: _Billed, unit: str) -> PlannedBooking:
    lot, holding = billed.lot, billed.lot.holding
    return PlannedBooking(
        product=holding.product,
        start=holding.start,
        end=holding.end,
        capacity=decimal(billed.capacity),
        unit=unit,
        auction=lot.auction,
        booked=holding.booked or holding.term_start,
        term_start=holding.term_start,
        term_end=holding.term_end,
        premium=decimal(lot.premium) if lot.premium else None,
        cost=decimal(billed.total, 2),
    )
