"""What many tests share."""

import csv
import io
import json
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
FIXTURES = ROOT / "fixtures"
EXAMPLE = ROOT / "settlement" / "example"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the published files are not beside this checkout")

F = Fraction


def half_up(value, places=2):
    """The tests' own rounding: half away from zero."""
    units = int(abs(Fraction(value)) * 10**places + Fraction(1, 2))
    return Fraction(units if value >= 0 else -units, 10**places)


def read_csv(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text(encoding="utf-8"))))


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def write_tables(folder, **tables):
    """Each table as rows, or as the text of its file."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text(rows if isinstance(rows, str) else as_csv(rows), encoding="utf-8")
    return folder


def shipped(tariff, *replacements):
    """A shipped tariff file's text, with each `old, new` pair replaced."""
    text = (ROOT / "auction" / "tariffs" / "decisions" / f"{tariff}.toml").read_text(encoding="utf-8")
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def _rows(**defaults):
    return lambda **cells: defaults | cells


_ALPHA = {"booking": "b", "shipper": "alpha", "product": "month"}
slovak = _rows(
    **_ALPHA, operator="eustream", point="lanzhot", direction="entry", start="2017-04-01", capacity=10000, unit="MWh/d"
)
czech = _rows(
    **_ALPHA,
    operator="net4gas",
    point="waidhaus-vip",
    direction="exit",
    start="2019-04-01",
    capacity=1000,
    unit="MWh/d",
)
slovene = _rows(
    **_ALPHA,
    operator="plinovodi",
    point="cersak",
    direction="entry",
    start="2021-04-01",
    capacity=1000000,
    unit="kWh/d",
)


def sale(id, bids, **changes):
    """An auction of April 2019 at Waidhaus that closes at once, unless the bids pass the offer."""
    terms = {"id": id, "held": "2019-03-18", "product": "month", "start": "2019-04-01", "offered": "100000"}
    side = {"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit"}
    return terms | {"sides": [side], "unit": "MWh/d", "rounds": [bids]} | changes


def flow(booking, gas_day, quantity, unit="MWh", **cells):
    place = {name: booking.get(name, "") for name in ("shipper", "operator", "point", "direction", "site")}
    return place | {"gas_day": gas_day, "quantity": quantity, "unit": unit} | cells


def index(series, period, value):
    return {"series": series, "period": period, "value": value}


def sums(rows, *keys):
    """Amounts by key, without those that come to nothing."""
    totals = {}
    for row in rows:
        key = tuple(row[name] for name in keys)
        totals[key] = totals.get(key, 0) + Fraction(Decimal(row["amount"]))
    return {key: amount for key, amount in totals.items() if amount}


LINE = ("month", "operator", "shipper", "charge", "booking", "point", "site", "direction")


class Lines:
    def __init__(self, statement):
        self.rows, self.warnings = statement.lines.to_dict("records"), " ".join(statement.warnings)

    def of(self, charge, **cells):
        return [row for row in self.rows if row["charge"] == charge and cells.items() <= row.items()]

    def amount(self, charge, **cells):
        return sum(Fraction(row["amount"]) for row in self.of(charge, **cells))


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def json(self):
        return json.loads(self.out)
