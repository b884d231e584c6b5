"""The cheapest bookings for a profile at each of its legs, with what the gas itself will be charged."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from auction import progress
from auction.errors import Findings, InputError, Unpriceable
from auction.exact.numbers import decimal
from auction.market.gasdays import DAY, day_count
from auction.market.names import own_name
from auction.market.units import MWH_PER_DAY, VOLUME
from auction.planning.choices import Choices, Leg, legs_of, pick_of, premium_of
from auction.planning.plans import plan_leg
from auction.planning.profiles import Profile, read_profiles
from auction.planning.report import Charge, PlannedLeg, PlanTotal
from auction.pricing.methods import has_sites
from auction.pricing.quotes import argument
from auction.pricing.rulebook import Rulebook
from auction.tables.json_rows import Row
from auction.tables.sheets import Sheet
from settlement.inputs.load import Opened, checked
from settlement.model.tables import Bookings
from settlement.services.made_up_bills import ON_THE_GAS, charges_on

TABLE_COLUMNS = (
    *("booking", "shipper", "operator", "point", "direction", "product", "start", "end", "capacity", "unit"),
    *("firmness", "category", "premium", "contract", "booked"),
)
BOOKING_COLUMNS = (
    *("operator", "point", "direction", "product", "start", "end", "capacity", "unit", "auction"),
    *("term_start", "term_end", "premium", "cost", "currency"),
)


@dataclass(frozen=True)
class Asked:
    profile: Sheet
    legs: Sequence[str]  # each as OPERATOR:POINT:DIRECTION, perhaps with :CATEGORY
    held: Sheet | Fraction = Fraction(0)  # a table of bookings, or so much on every day in the profile's unit
    without: Sequence[str] = ()
    premiums: Sequence[str] = ()
    as_of: date | None = None
    interruptible: bool = False
    fuel_gas_in_money: bool = False
    shipper: str = ""


@dataclass(frozen=True)
class Planned:
    legs: list[PlannedLeg]
    totals: list[PlanTotal]
    table: list[Row]  # the bookings as a settlement takes them, if a shipper is named
    profiles: list[Profile]
    held: list[dict[date, Fraction]]

    def costs(self) -> list[dict[str, object]]:
        return [row for leg in self.legs for row in leg.costs()]

    def savings(self) -> list[dict[str, object]]:
        return [row for leg in self.legs for row in leg.compared()]

    def bookings(self) -> list[Row]:
        return [leg.place | vars(each) | {"currency": leg.currency} for leg in self.legs for each in leg.bookings]


def plan(asked: Asked, rulebook: Rulebook, findings: Findings) -> Planned:
    rulebook, shipper = rulebook.as_of(asked.as_of), own_name(asked.shipper)
    legs = legs_of(asked.legs, rulebook.tariffs)
    without = [argument("without", lambda text: pick_of(text, legs, rulebook.tariffs), each) for each in asked.without]
    premiums = [
        argument("premium", lambda text: premium_of(text, legs, rulebook.tariffs), each) for each in asked.premiums
    ]
    choices = Choices(without, premiums, asked.interruptible, asked.as_of)
    profiles = read_profiles(asked.profile, legs, shipper, rulebook.tariffs, findings)
    own = _held_bookings(asked.held, shipper, rulebook, findings) if isinstance(asked.held, Sheet) else asked.held
    held = [_held(own, leg, profile, findings) for leg, profile in zip(legs, profiles, strict=True)]
    taken, planned, table = set(own.booking.values if isinstance(own, Bookings) else ()), [], list[Row]()
    for leg, profile, its in zip(legs, profiles, held, strict=True):
        progress.report(f"Planning {leg}")
        found = plan_leg(leg, profile, its, choices, rulebook, findings)
        if leg.direction == "exit" and has_sites(leg.operator, leg.point):
            findings.warn(f"{leg}: the plan leaves out a site's factors and meters. To settle it, fill in its site.")
        table += _rows(found, shipper, taken) if shipper else []
        planned.append(found.model_copy(update={"on_the_gas": _on_the_gas(found, profile, asked, rulebook, findings)}))
    return Planned(planned, _totals(planned), table, profiles, held)


def _held_bookings(sheet: Sheet, shipper: str, rulebook: Rulebook, findings: Findings) -> Bookings:
    rows = checked(Opened(rulebook, {"bookings": [sheet]}, whole=False, only=None), findings).given.bookings
    findings.raise_any()
    if len(shippers := rows.shipper.used().values) > 1 and shipper not in shippers:
        problem = f"it has the bookings of several shippers: {', '.join(sorted(shippers)[:10])}"
        raise InputError(problem, "Name one with --shipper", file=sheet.name)
    return rows[rows.shipper.among(shipper)] if len(shippers) > 1 else rows


def _held(given: Bookings | Fraction, leg: Leg, profile: Profile, findings: Findings) -> dict[date, Fraction]:
    if isinstance(given, Fraction):
        return dict.fromkeys(profile.capacity, given)
    here = given.operator.among(leg.operator.name) & given.point.among(leg.point) & given.direction.among(leg.direction)
    rows, held = given[here & (given.hours == 0)], dict[date, Fraction](dict.fromkeys(profile.capacity, Fraction(0)))
    rows.refuse(
        rows.volume != (profile.unit == VOLUME), rows.unit, "volume never converts to energy", "Use the profile's"
    )
    for row in range(len(rows)):
        first, last = max(rows.start.item(row), min(held)), min(rows.end.item(row), max(held))
        for n in range(day_count(first, last)):
            held[first + DAY * n] += rows.daily.item(row) / MWH_PER_DAY[profile.unit]
    if not any(held.values()):
        findings.warn(f"None of the bookings that are held covers a whole day of the profile at {leg}.")
    return held


def _rows(leg: PlannedLeg, shipper: str, taken: Collection[str]) -> list[Row]:
    """A term's bookings share a contract. An id that is held already gets a number."""
    stem, rows = ":".join((shipper[:100], *leg.place.values())), list[Row]()
    for each in leg.bookings:
        name = f"{stem}:{each.product}:{each.start}"
        number = next(n for n in ("", *(f":{n + 2}" for n in range(len(taken)))) if name + n not in taken)
        joined = (each.term_start, each.term_end) != (each.start, each.end)
        contract = f"{stem}:{each.product}s:{each.term_start}" + f":{len(taken)}" * bool(taken) if joined else ""
        own = {"booking": name + number, "shipper": shipper, "contract": contract}
        rows.append({column: (vars(leg) | vars(each) | own)[column] for column in TABLE_COLUMNS})
    return rows


def _on_the_gas(
    leg: PlannedLeg, profile: Profile, asked: Asked, rulebook: Rulebook, findings: Findings
) -> list[Charge]:
    if not (gas := {day: each for day, each in profile.gas.items() if each}):
        return []
    nothing: Mapping[str, object] = {"booking": "-", "shipper": "-", "product": "day", "start": min(gas), "capacity": 0}
    long_terms = [row for row in _rows(leg, "-", ()) if row["contract"] or row["product"] == "year"]
    bookings = long_terms or [leg.place | {**nothing, "unit": profile.unit}]  # a flow may fall under their decision
    try:
        found = charges_on(bookings, gas, asked.fuel_gas_in_money, rulebook, findings)
    except Unpriceable as error:
        why = "; ".join(fault.problem for fault in error.faults[:2])
        findings.warn(f"{' '.join(leg.place.values())}: the charges on the gas itself are left out: {why}.")
        return []
    return [each for each in found if each.charge in ON_THE_GAS]


def _totals(legs: Sequence[PlannedLeg]) -> list[PlanTotal]:
    by_currency = defaultdict[str, list[PlannedLeg]](list)
    for leg in legs:
        by_currency[leg.currency].append(leg)
    found = []
    for currency, own in sorted(by_currency.items()):
        total = sum((leg.total for leg in own), Decimal("0.00"))
        on_the_gas = sum((each.amount for leg in own for each in leg.on_the_gas), Decimal("0.00"))
        through = [Fraction(leg.total) / Fraction(leg.gas) for leg in own if leg.per_mwh is not None and leg.gas]
        per_mwh = decimal(sum(through, Fraction(0)), 4) if len(through) == len(own) else None
        found.append(
            PlanTotal(currency=currency, total=total, per_mwh=per_mwh, on_the_gas=on_the_gas, all_in=total + on_the_gas)
        )
    return found
