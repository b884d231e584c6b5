"""All that one booking will be billed, beside its quote."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.exact.numbers import decimal, ending, exact
from auction.market.gasdays import DAY, day_count
from auction.market.units import VOLUME, share_of_day
from auction.planning.report import Charge
from auction.pricing.quotes import Request, argument, contract_of, optional_day
from auction.pricing.rulebook import Rulebook
from settlement.services.made_up_bills import charges_on


@dataclass(frozen=True)
class AllIn:
    all_in: Decimal
    charges: tuple[Charge, ...]


def _share(value: object) -> Fraction:
    text = str(value).strip()
    share = exact(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise InputError("not a share of the capacity", "Give 0 to 1, or a percentage like 80%", value=text)
    return share


def all_in(request: Request, load_factor: object, in_money: bool, rulebook: Rulebook, findings: Findings) -> AllIn:
    """With a `load_factor`, that share of the capacity flows on every day. Fuel gas is in kind, or else `in_money`."""
    share = Fraction(0) if load_factor in (None, "") else argument("load_factor", _share, load_factor)
    if in_money and not share:
        raise InputError("fuel gas is owed only on gas that flows", "Give a load factor too", column="load_factor")
    rulebook = rulebook.as_of(optional_day("as_of", request.as_of))
    holding, cost = contract_of(request, rulebook)
    if cost.indicative:  # no settlement can be run on a rate that is only the last one known
        if share:
            findings.warn("The charges on the gas are left out, because some of the days cannot be priced yet.")
        amounts = {"capacity": cost.capacity, "neutrality": cost.neutrality}
        charges = [Charge(charge=name, amount=decimal(amount, 2)) for name, amount in amounts.items() if amount]
    else:
        unit = request.unit or cost.rate.decision.capacity_unit
        booking = {name: getattr(holding, name) for name in ("operator", "point", "direction", "product", "hours")}
        booking |= {name: getattr(holding, name) for name in ("start", "end", "booked", "incremental", "category")}
        booking |= {"booking": "quoted", "shipper": "quoted", "capacity": exact(request.capacity)}
        booking |= {"firmness": "interruptible" if holding.interruptible else "firm"}
        booking |= {"unit": VOLUME if cost.rate.decision.capacity_unit == VOLUME else unit}
        daily = ending(holding.contracted * share_of_day(holding.hours) * share)
        gas = {holding.start + DAY * n: daily for n in range(day_count(holding.start, holding.end)) if daily}
        charges = charges_on([booking], gas, in_money, rulebook, findings)
    return AllIn(sum((each.amount for each in charges), Decimal("0.00")), tuple(charges))
