"""Made-up input for the benchmark, from fixed seeds. The large month is January 2019 at eustream and NET4GAS."""

import itertools
import math
import random
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from pathlib import Path

from auction.market.gasdays import Month

MONTH = Month(2019, 1)

POINTS = {
    "eustream": ("lanzhot", "baumgarten", "velke-zlievce"),
    "net4gas": ("lanzhot-vip", "brandov-vip", "waidhaus-vip"),
}
PRODUCT_WEIGHTS = {"year": 1, "quarter": 1, "month": 1, "day": 9, "within_day": 8}
SHIPPERS = 500
HEADER = "booking,shipper,operator,point,direction,product,start,hours,capacity,unit,premium"
QUOTE = "operator=eustream&point=lanzhot&direction=entry&product=month&start=2019-01-01"
ROUNDS = [{"s1": str(first), "s2": str(second)} for first, second in ((800, 600), (700, 520), (620, 460), (570, 430))]
_ROW = ["s7", "eustream", "lanzhot", "entry", "day", "2019-01-15", "", "1234", "MWh/d", ""]
SENT_ROW = {name: cell for name, cell in zip(HEADER.split(","), ["sent", *_ROW], strict=True) if cell} | {
    "shipper": "s8"
}


def made(root: Path, make: Callable[[Path, int], None], count: int) -> Path:
    """The folder of a workload, which is written once."""
    if not (folder := root / f"{make.__name__}-{count}").exists():
        make(folder, count)
    return folder


def _write(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as file:
        file.write(header + "\n")
        file.writelines(",".join(map(str, row)) + "\n" for row in rows)


def _day(chance: random.Random) -> str:
    return f"2019-01-{chance.randint(1, 31):02}"


def _place(chance: random.Random) -> list[object]:
    operator = chance.choice(sorted(POINTS))
    return [
        f"s{chance.randrange(SHIPPERS)}",
        operator,
        chance.choice(POINTS[operator]),
        chance.choice(("entry", "exit")),
    ]


def _booking(number: int, chance: random.Random) -> list[object]:
    """A thousand to ten million kWh/h, evenly over the orders of magnitude. One in ten has a premium."""
    (product,) = chance.choices(list(PRODUCT_WEIGHTS), list(PRODUCT_WEIGHTS.values()))
    start = {"year": "2018-10-01", "quarter": "2019-01-01", "month": "2019-01-01"}.get(product) or _day(chance)
    hours = chance.randint(1, 20) if product == "within_day" else ""
    premium = "{}.{:04}".format(*divmod(chance.randint(1, 20_000), 10_000)) if chance.randrange(10) == 0 else ""
    return [f"b{number}", *_place(chance), product, start, hours, int(10 ** chance.uniform(3, 7)), "kWh/h", premium]


def bookings(folder: Path, count: int) -> None:
    chance = random.Random(1)
    _write(folder / "bookings.csv", HEADER, (_booking(number, chance) for number in range(count)))


def one_changed(folder: Path, count: int) -> None:
    chance = random.Random(1)
    rows = (_booking(number, chance) for number in range(count))
    changed = ([*row[:8], 4321, *row[9:]] if row[0] == f"b{count // 2}" else row for row in rows)
    _write(folder / "bookings.csv", HEADER, changed)


def one_more(folder: Path, count: int) -> None:
    _write(folder / "bookings.csv", HEADER, [[f"b{count}", *_ROW]])


def with_flows(folder: Path, count: int) -> None:
    """A tenth of the bookings are interruptible and cut on a day, and there are half as many flows as bookings."""
    chance = random.Random(2)
    rows = [[*_booking(number, chance), "interruptible" if number % 10 == 0 else ""] for number in range(count)]

    def nomination() -> list[int]:
        return sorted((chance.randint(1, 24_000), chance.randint(1, 24_000)), reverse=True)

    cuts = (
        [row[0], row[6] if row[7] or row[5] == "day" else _day(chance), int(str(row[8])) // 3, 10, *nomination()]
        for row in rows[::10]
    )
    flows = ([*_place(chance), _day(chance), chance.randint(1, 10**9), "kWh"] for _ in range(count // 2))
    days = [f"2019-01-{day:02}" for day in range(1, 32)]
    indices = [["ncg", day, "22.15"] for day in days] + [["eur_czk", day, "25.68"] for day in ["2018-12-31", *days]]
    _write(folder / "bookings.csv", HEADER + ",firmness", rows)
    _write(folder / "interruptions.csv", "booking,gas_day,available,allocated,nominated,confirmed", cuts)
    _write(folder / "flows.csv", "shipper,operator,point,direction,gas_day,quantity,unit", flows)
    _write(folder / "indices.csv", "series,period,value", indices)


def one_contract(folder: Path, count: int) -> None:
    chance = random.Random(3)
    place = ["s0", "eustream", "lanzhot", "entry"]
    rows = ([f"b{number}", *place, *_booking(number, chance)[5:], "whole"] for number in range(count))
    _write(folder / "bookings.csv", HEADER + ",contract", rows)


def days_of(folder: Path, month: Month, count: int, shippers: int, version: int) -> None:
    """Daily bookings at eustream. Each version of a month has other sizes."""
    chance, place = random.Random(version), ["eustream", "lanzhot", "entry", "day"]
    rows = (
        [
            f"{month}-{n}",
            f"s{n % shippers}",
            *place,
            f"{month}-{n % 28 + 1:02}",
            "",
            chance.randint(10, 9999),
            "MWh/d",
            "",
        ]
        for n in range(count)
    )
    _write(folder / "bookings.csv", HEADER, rows)


def auction(name: str, month: Month) -> dict[str, object]:
    side = {"operator": "eustream", "point": "baumgarten", "direction": "exit"}
    terms = {"id": name, "held": str((month + -1).first + timedelta(16)), "product": "month", "start": str(month.first)}
    return {**terms, "sides": [side], "offered": "1000", "unit": "MWh/d", "large_step": "0.1", "small_step": "0.02"}


def parties(root: Path) -> Path:
    """In one country, so that no invoice needs an exchange rate."""
    header = "party,name,street,postcode,city,country,vat_id,vat,vat_rate"
    names = [*POINTS, *(f"s{number}" for number in range(SHIPPERS))]
    rows = (
        [name, f"Example {name}", "Example Street 1", "1010", "Wien", "AT", "ATU00000006", "exempt", ""]
        for name in names
    )
    _write(path := root / "parties.csv", header, rows)
    return path


def five_years_of_demand(root: Path) -> Path:
    """High in winter, and large enough to cross eustream's groups."""
    chance, first = random.Random(5), date(2016, 10, 1)
    sizes = (round(300_000 + 150_000 * math.sin(day / 58.1) + chance.gauss(0, 20_000)) for day in range(1826))
    rows = ([first + timedelta(day), size, "MWh"] for day, size in enumerate(sizes))
    _write(path := root / "demand.csv", "gas_day,quantity,unit", rows)
    return path


def quotes() -> list[str]:
    """Distinct requests over three operators, their points, days and within-day hours, in a mixed order."""
    years = {"eustream": range(2014, 2022), "net4gas": [2019], "plinovodi": range(2020, 2025)}
    points = POINTS | {"plinovodi": ("cersak", "sempeter", "rogatec")}
    products = ["day", *(f"within_day&hours={hours}" for hours in range(1, 24))]
    every = [
        f"/v1/reserve-prices?operator={operator}&point={point}&direction={way}&product={product}&start={day}"
        for operator in years
        for day in (date(year, 1, 1) + timedelta(n) for year in years[operator] for n in range(365))
        for point, way in itertools.product(points[operator], ("entry", "exit"))
        for product in products + ["month", "year"] * (day.day == 1)
    ]
    return random.Random(4).sample(every, len(every))
