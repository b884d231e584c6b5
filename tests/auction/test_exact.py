"""The exact column against Python's fractions, on both sides of 64 bits."""

import operator

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auction.exact.column import Exact
from auction.exact.numbers import exact, fixed, rounded
from tests.support.helpers import F, half_up

near_a_limit = st.builds(lambda bits, off: 2**bits + off, st.sampled_from([31, 32, 61, 62, 63, 64]), st.integers(-2, 2))
sizes = st.one_of(st.integers(1, 1000), near_a_limit, st.integers(1, 10**30))
fractions = st.builds(lambda sign, top, bottom: F(sign * top, bottom), st.sampled_from([-1, 0, 1, 1]), sizes, sizes)
ties = st.builds(lambda units, sign: F(sign * (2 * units + 1), 200), sizes, st.sampled_from([-1, 1]))
pairs = st.lists(st.tuples(st.one_of(fractions, ties), fractions), min_size=1, max_size=4)


def values(column):
    return [column.item(row) for row in range(len(column))]


@settings(max_examples=500)
@given(pairs, st.sampled_from([operator.add, operator.sub, operator.mul]))
def test_arithmetic_comparison_and_rounding(rows, operation):
    left, right = (Exact.of(side) for side in zip(*rows, strict=True))
    assert values(operation(left, right)) == [operation(a, b) for a, b in rows]
    assert values(operation(rows[0][1], left)) == [operation(rows[0][1], a) for a, _ in rows]
    assert values(operation(left, right).rounded(2)) == [half_up(operation(a, b)) for a, b in rows]
    assert values(left.rounded(2)) == [half_up(a) for a, _ in rows] == [rounded(a, 2) for a, _ in rows]
    assert values(left / (right * right + 1)) == [a / (b * b + 1) for a, b in rows]
    assert list(left < right) == [a < b for a, b in rows]
    assert values(left.at_most(right)) == [min(a, b) for a, b in rows]


@given(st.lists(st.tuples(fractions, st.integers(0, 2)), min_size=1, max_size=200), st.booleans())
def test_sums_and_ranks(rows, many_denominators):
    rows = rows + [(F(1, n), n % 3) for n in range(1, 90)] * many_denominators
    column, groups = Exact.of([value for value, _ in rows]), np.array([group for _, group in rows])
    assert values(column.sums(groups, 3)) == [sum(value for value, group in rows if group == n) for n in range(3)]
    distinct = sorted({value for value, _ in rows})
    assert list(column.ranks()) == [distinct.index(value) for value, _ in rows]


def test_no_float_gets_in():
    with pytest.raises(TypeError):
        Exact.of([F(1)]) * 0.1
    with pytest.raises(ValueError, match="float"):
        exact(0.1)


def test_a_half_goes_away_from_zero_and_zero_has_no_sign():
    assert [fixed(F(text), 2) for text in ("0.005", "-0.005", "-0.004", "2.675")] == ["0.01", "-0.01", "0.00", "2.68"]
