"""Made-up months for the benchmark: January 2019 at eustream and NET4GAS, from a fixed seed."""

import random
from collections.abc import Iterable
from pathlib import Path

POINTS = {
    "eustream": ("lanzhot", "baumgarten", "velke-zlievce"),
    "net4gas": ("lanzhot-vip", "brandov-vip", "waidhaus-vip"),
}
PRODUCT_WEIGHTS = {"year": 1, "quarter": 1, "month": 1, "day": 9, "within_day": 8}
SHIPPERS = 500
HEADER = "booking,shipper,operator,point,direction,product,start,hours,capacity,unit,premium"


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
