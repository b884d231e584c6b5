"""Each folder of inputs gives its expected lines, to the cent."""

from decimal import Decimal

import pytest

import settlement
from auction.exact.derivation import Step
from tests.support import derivations
from tests.support.helpers import FIXTURES, LINE, SHARED, needs_shared, read_csv, sums

SCENARIOS = [
    pytest.param(folder / "given", folder / "expected.csv", row["months"], id=row["scenario"])
    for row in read_csv(FIXTURES / "scenarios" / "index.csv")
    for folder in [FIXTURES / "scenarios" / row["scenario"]]
]
REAL = pytest.param(
    SHARED / "cases/real-2019-01", SHARED / "cases/expected/real-2019-01.csv", "2019-01", id="real", marks=needs_shared
)


def fuel_gas(rows):
    return {tuple(row[key] for key in LINE): Decimal(row["quantity"]) for row in rows if row["charge"] == "fuel_gas"}


@pytest.mark.parametrize(("given", "expected", "months"), [*SCENARIOS, REAL])
def test_lines(gascap, given, expected, months):
    lines = gascap("settle", given, "--month", months, "--dry-run", "--format", "csv").rows
    assert sums(lines, *LINE) == sums(read_csv(expected), *LINE)
    assert fuel_gas(lines) == fuel_gas(read_csv(expected))


@pytest.mark.parametrize(("given", "expected", "months"), SCENARIOS)
def test_every_line_explains_itself(given, expected, months):
    explained = settlement.explain(given, months)
    arrived_at = [each.line | {"amount": each.steps[-1].value} for each in explained]
    assert sums(arrived_at, *LINE) == sums(read_csv(expected), *LINE)
    assert all(any(step.source for step in each.steps) for each in explained)
    stated = derivations.stated_in(given)
    for each in explained:
        assert derivations.unused(each.steps) + derivations.unexplained(each.steps, stated) == [], each.line


def test_an_idle_step_and_a_figure_from_nowhere_are_found():
    steps = [Step("Rate", "2.5"), Step("Idle", "7.25"), Step("Amount", "1028.75", formula="2.5 × 411.5")]
    assert derivations.unused(steps) == ["Idle"]
    assert derivations.unexplained(steps, set()) == ["Amount: 411.5"]


@pytest.mark.parametrize(("given", "expected", "months"), SCENARIOS)
def test_the_order_of_rows_changes_nothing(folder, given, expected, months):
    reversed_ = folder(**{path.stem: read_csv(path)[::-1] for path in given.iterdir()})
    assert settlement.settle(reversed_, months).lines.equals(settlement.settle(given, months).lines)
