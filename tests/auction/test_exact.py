"""The exact column against Python's fractions, on both sides of 64 bits."""

import operator

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auction.exact.column import Exact
from auction.exact.labels import Groups, Labels
from auction.exact.numbers import exact, fixed, rounded
from auction.exact.texts import Texts, as_arrow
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


@settings(max_examples=400)
@given(st.data(), st.integers(14, 31), st.integers(1, 30), st.lists(fractions, min_size=3, max_size=3))
def test_products_just_past_64_bits(data, bits_below, spare_bits, others):
    def column(bits, below):
        tops = data.draw(st.lists(st.integers(0, 2**bits), min_size=2, max_size=2))
        return Exact(np.array([*tops, 2**bits - 1]), data.draw(st.integers(2 ** (below - 1), 2**below)))

    left, right = column(31 + spare_bits, bits_below), column(33, 28)
    product, wanted = left * right, [a * b for a, b in zip(values(left), values(right), strict=True)]
    assert values(product) == wanted == values(product - 0)
    assert values(product[np.array([2, 0])]) == [wanted[2], wanted[0]]
    assert list(product.nonzero()) == [each != 0 for each in wanted]
    for other in (Exact.zeros(3), product, left, Exact.of(others)):
        sums = [half_up(a + b) for a, b in zip(wanted, values(other), strict=True)]
        assert values((product + other).rounded(2)) == sums == values((other + product).rounded(2))


def test_a_product_past_64_bits_that_is_exactly_half_a_cent():
    tops = np.array([3**26 - 1, 3**26, 3**26 + 1])
    halves = Exact(tops, 3**26) * Exact(np.full(3, 2**30 + 1), 200)
    assert values(halves.rounded(2)) == [F("5368709.12"), F("5368709.13"), F("5368709.13")]


@given(st.lists(st.lists(st.text("abcd", max_size=3), min_size=1, max_size=30), min_size=2, max_size=3))
def test_texts_kept_in_arrow_behave_as_a_list_of_them(parts):
    first, *others = map(Labels.of, parts)
    whole = Labels.concat([*others, Labels(first.codes, Texts(as_arrow(first.values)))])
    texts = [text for part in (*parts[1:], parts[0]) for text in part]
    assert [whole.item(row) for row in range(len(whole))] == texts
    assert Groups(whole).count == len(set(texts)) == len(whole.values)
    assert list(whole.among("a", "", None)) == [text in ("a", "") for text in texts]
    assert [texts[row] for row in np.argsort(whole.ranks())] == sorted(texts)
    assert sorted(whole[np.array([0, 1])].used().values) == sorted(set(texts[:2]))


def test_no_float_gets_in():
    with pytest.raises(TypeError):
        Exact.of([F(1)]) * 0.1
    with pytest.raises(ValueError, match="float"):
        exact(0.1)


def test_a_half_goes_away_from_zero_and_zero_has_no_sign():
    assert [fixed(F(text), 2) for text in ("0.005", "-0.005", "-0.004", "2.675")] == ["0.01", "-0.01", "0.00", "2.68"]
