"""Seeded folders with every table, in any mix: each is settled or refused, and none is a crash."""

import random
from datetime import date, timedelta

import pytest

import auction
import settlement
from tests.support import model
from tests.support.helpers import index, shipped

ERAS = [
    ("eustream", date(2012, 10, 1), ["lanzhot", "domestic"], ["m3/d"]),
    ("eustream", date(2016, 10, 1), ["lanzhot", "budince"], ["MWh/d", "kWh/h"]),
    ("net4gas", date(2019, 1, 1), ["waidhaus-vip", "lanzhot"], ["MWh/d", "kWh/h"]),
    ("plinovodi", date(2020, 10, 1), ["cersak", "rogatec", "domestic"], ["kWh/d", "kWh/h"]),
]


class Folder:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.operator, self.first, self.points, self.units = ERAS[seed % len(ERAS)]
        self.pick = self.chance.choice

    def some(self, row, most=5):
        return [row(number) for number in range(self.pick([0, 1, most]))]

    def day(self, first=None, last=None):
        first = first or self.first
        return first + timedelta(self.chance.randrange(min(((last or date.max) - first).days + 1, 100)))

    def size(self):
        return self.pick([0, 1, 700, 20000, 500000, "33333.333", 10**19])

    def place(self):
        point = self.pick(self.points)
        site = self.pick("xyz") if (self.operator, point) == ("plinovodi", "domestic") else ""
        where = {"point": point, "site": site, "direction": self.pick(["entry", "exit"])}
        return {"shipper": self.pick("ab"), "operator": self.operator, **where}

    def booking(self, number):
        place = self.place()
        short = "day_ahead" if place["site"] else "day" if "m3/d" in self.units else "within_day"
        product = self.pick(["year", "quarter", "month", "day", short])
        start = self.first if product in model.MONTHS else self.day()
        periods = 1 if product == "within_day" else self.pick([1, 2, 40] if "day" in product else [1, 2])
        return place | {
            "booking": f"b{number}",
            "product": product,
            "start": start,
            "end": model.after(start, product, periods) - timedelta(1),
            "hours": self.pick([1, 17]) if product == "within_day" else "",
            "capacity": self.size(),
            "unit": self.pick(self.units),
            "firmness": "firm" if place["site"] else self.pick(["firm", "interruptible"]),
            "premium": self.pick(["", "0.0125"]),
            "contract": self.pick(["", "c", "c"]),
            "booked": self.first,
        }

    def tables(self):
        held = [self.booking(number) for number in range(self.pick([1, 3, 12]))]

        def cut(_):
            of = self.pick(held)
            left = {"available": self.pick([0, of["capacity"]]), "allocated": self.pick([0, 5]), "nominated": 9}
            return {
                "booking": of["booking"],
                "gas_day": self.day(of["start"], of["end"]),
                "confirmed": self.pick([0, 7, 9]),
                **left,
            }

        gas = "m3" if "m3/d" in self.units else "MWh"
        days = [self.first + timedelta(n) for n in range(-1, 100, 3)]
        return {
            "bookings": held,
            "interruptions": self.some(cut),
            "flows": self.some(
                lambda _: self.place() | {"gas_day": self.day(), "quantity": self.size(), "unit": gas}, 20
            ),
            "indices": [index(series, day, 20 + day.day) for series in ("ncg", "ceghix", "eur_czk") for day in days],
        } | getattr(self, self.operator)(held)

    def agreements(self, kind):
        party = {"operator": self.operator, "kind": kind, "end": self.first + timedelta(200)}
        return self.some(lambda n: party | {"shipper": "ab"[n], "start": self.day()}, 2)

    def eustream(self, held):
        def imbalance(_):
            return {"shipper": "a", "operator": "eustream", "gas_day": self.day(), "imbalance": self.pick([-5, 0, 7])}

        return {
            "agreements": self.agreements("fuel_gas_money"),
            "imbalances": self.some(imbalance) * (self.first.year > 2012),
        }

    def net4gas(self, held):
        def limited(number):
            row = {name: self.pick(held)[name] for name in ("operator", "point", "direction")}
            return row | {
                "shipper": number,
                "gas_day": self.pick(held)["start"],
                "booked": 100,
                "nominated": self.pick([0, 95]),
            }

        reading = self.pick(["per_day", "whole_product"])
        return {"limitations": self.some(limited), "tariff": shipped("net4gas-2019", '= "per_day"', f'= "{reading}"')}

    def plinovodi(self, held):
        def meter(number):
            place = self.place()
            return {
                "meter": number,
                "point": place["point"],
                "site": place["site"],
                "nominal_flow": 900,
                "pressure_reductions": 1,
            }

        pairs = [
            (a, b)
            for a in held
            for b in held
            if a is not b and a["shipper"] == b["shipper"] and not a["site"] + b["site"]
        ]
        emergencies = [
            {
                "booking": a["booking"],
                "alternative": b["booking"],
                "start": a["start"],
                "end": a["end"],
                "unused": a["capacity"],
            }
            for a, b in pairs
            if a["start"] <= b["end"] and b["start"] <= a["end"]
        ]
        sites = [
            {
                "site": name,
                "kind": self.pick(["final", "distribution"]),
                "group": self.pick(["", "g"]),
                "renewable_share": 10,
            }
            for name in "xyz"
        ]
        return {
            "sites": sites,
            "meters": self.some(meter),
            "emergencies": emergencies[:4],
            "agreements": self.agreements("framework"),
        }


def check(seed, folder):
    made = Folder(seed)
    tables, months = made.tables(), f"{made.first:%Y-%m}..{made.first + timedelta(100):%Y-%m}"
    tables = {name: rows for name, rows in tables.items() if rows}
    try:
        lines = settlement.settle(path := folder(**tables), months).lines
    except auction.NoDecision:  # a flow in 2013 with no contract to fall under
        return 0
    assert [each.amount for each in settlement.explain(path, months)] == list(lines.amount)
    shuffled = {
        name: rows if name == "tariff" else made.chance.sample(rows, len(rows)) for name, rows in tables.items()
    }
    assert settlement.settle(folder(**shuffled), months).lines.equals(lines)
    return len(lines)


@pytest.mark.parametrize("era", range(len(ERAS)))
def test_explaining_and_shuffling_change_no_line(era, folder):
    assert sum(check(seed, folder) for seed in range(era, 60, len(ERAS))) > 100
