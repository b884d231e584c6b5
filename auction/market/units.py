"""Units of capacity, gas and price. Inside gascap capacity is in MWh/d and gas in MWh, or both in m3."""

from fractions import Fraction

from auction.errors import InputError
from auction.market.names import Vocabulary, fold

VOLUME = "m3/d"  # never converts to energy
MWH_PER_DAY = {"MWh/d": Fraction(1), "kWh/d": Fraction(1, 1000), "kWh/h": Fraction(24, 1000), VOLUME: Fraction(1)}
MWH = {"MWh": Fraction(1), "kWh": Fraction(1, 1000), "m3": Fraction(1)}
HUNDREDTHS = {"EUR": "cent", "CZK": "haler", "GBP": "pence"}

CAPACITY_UNITS = Vocabulary(
    "unit",
    {"MWh/d": ["MWh/day"], "kWh/d": ["kWh/day"], "kWh/h": ["kWh/hour"], VOLUME: ["m3/day"], "MWh": [], "kWh": []},
)
GAS_UNITS = Vocabulary("unit", dict.fromkeys(MWH, ()))


def daily(unit: str, hours: int | None) -> Fraction:
    """One `unit` as MWh/d. For a within-day booking that is 24 × its hourly rate."""
    if unit in MWH_PER_DAY:
        return MWH_PER_DAY[unit]
    if not hours:
        problem = f"{unit} is an energy, which only a within-day booking can give"
        raise InputError(problem, f"Use {unit}/d", column="unit", value=unit)
    return MWH[unit] * 24 / hours


def share_of_day(hours: int | None) -> Fraction:
    """What turns 24 × the hourly rate into the energy of the booking's gas day."""
    return Fraction(hours or 24, 24)


def platform_unit(currency: str) -> str:
    return f"{HUNDREDTHS.get(currency, f'0.01 {currency}')}/(kWh/h)"


def price_unit(text: str, currency: str) -> tuple[Fraction, str]:
    """`cent/(kWh/h)` as what one of its coins is worth in `currency`, and the capacity unit it is paid on."""
    coins = {currency: Fraction(1), platform_unit(currency).partition("/")[0]: Fraction(1, 100)}
    for coin, worth in coins.items():
        for unit in CAPACITY_UNITS.names:
            if fold(text) == fold(coin + unit):
                return worth, unit
    remedy = f"Leave it blank for the tariff's unit, or use {platform_unit(currency)}"
    raise InputError(f"not a unit of price in {currency}", remedy, column="premium_unit", value=text)
