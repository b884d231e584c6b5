"""Regulation (EU) 2017/459, Articles 17 and 18."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import auction
from auction.clearing.clock import clear_clock
from auction.clearing.uniform import Bid, clear_uniform
from tests.support.helpers import FIXTURES, F

AUCTIONS = FIXTURES / "auctions"
EXPECTED = json.loads((AUCTIONS / "expected.json").read_text())


def terms(name, **changes):
    return json.loads((AUCTIONS / f"{name}.json").read_text()) | changes


def clock(*rounds, large=10, small=2, **options):
    return clear_clock(F(100), F(large), F(small), [{k: F(v) for k, v in each.items()} for each in rounds], **options)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_ends_as_expected(gascap, name):
    options = ("--indices", AUCTIONS / "indices.csv", "--format", "json")
    for mode in (["--dry-run"], []):
        state = gascap("auction", "run", AUCTIONS / f"{name}.json", *options, *mode).json
        state["rounds"] = [{"premium": each["premium"], "demand": each["demand"]} for each in state["rounds"]]
        assert {key: state[key] for key in EXPECTED[name]} == EXPECTED[name]
    gascap("replay")


OVERSOLD, UNDERSELL = {"a": 80, "b": 60}, {"a": 50, "b": 30}


@pytest.mark.parametrize(
    ("rounds", "refusal"),
    [
        ([{"a": 101}], "a in round 1 is refused: no bid may exceed the offer"),
        ([OVERSOLD, {"a": 81}], "a in round 2 is refused: no bid may exceed the bidder's previous bid"),
        ([OVERSOLD, {"c": 1}], "c in round 2 is refused: only those who bid in round 1"),
        ([OVERSOLD, UNDERSELL, {"b": 29}], "b in round 3 is refused: no bid may be below"),
        ([OVERSOLD, UNDERSELL, {"a": 70, "b": 50}, {"a": 71}], "a in round 4 is refused: .* latest oversold bid"),
        ([UNDERSELL, UNDERSELL], "closed in round 1"),
    ],
)
def test_a_refused_bid_names_the_bidder_the_round_and_the_rule(rounds, refusal):
    with pytest.raises(auction.InputError, match=refusal):
        clock(*rounds)


def test_a_bid_left_out_is_the_lowest_allowed():
    assert clock(OVERSOLD, {"a": 80}).rounds[1].bids == {"a": 80, "b": 0}
    outcome = clock(OVERSOLD, UNDERSELL, {"a": 65})
    assert (outcome.premium, outcome.allocations) == (2, {"a": 65, "b": 30})


def test_an_open_clock_gives_the_next_premium_and_a_timed_out_one_nothing():
    assert [(each.status, each.premium) for each in (clock(), clock(OVERSOLD), clock(OVERSOLD, UNDERSELL))] == [
        ("open", 0),
        ("open", 10),
        ("open", 2),
    ]
    ended = clock(OVERSOLD, timed_out=True)
    assert (ended.status, ended.allocations) == ("timed_out", {})


@pytest.mark.parametrize(("small", "small_rounds"), [("10", 0), ("4.1", 1), ("4", 2), ("3.3334", 2)])
def test_the_number_of_small_rounds(small, small_rounds):
    outcome = clock(OVERSOLD, UNDERSELL, *[OVERSOLD] * small_rounds, small=small)
    assert (outcome.status, outcome.premium, outcome.allocations) == ("closed", 10, UNDERSELL)


def test_curves_bid_by_themselves_and_wait_for_a_bidder_without_one():
    curves = {"a": [(F(12), F(80)), (F(99), F(40))], "b": [(F(50), F(50))]}
    outcome = clock({}, curves=curves)
    assert [each.premium for each in outcome.rounds] == [0, 10, 20, 12, 14]
    assert outcome.allocations == {"a": 40, "b": 50}
    assert clock({"c": 5}, curves=curves).status == "open"


def bids(*rows):
    return [
        Bid(shipper=shipper, quantity=quantity, minimum=minimum, premium=premium)
        for shipper, quantity, minimum, premium in rows
    ]


def test_failed_bids_count_towards_demand_and_no_success_means_no_premium():
    outcome = clear_uniform(F(100), bids(("a", 60, 0, 5), ("b", 60, 60, 3)))
    assert (outcome.premium, outcome.allocations) == (5, {"a": 60})
    outcome = clear_uniform(F(100), bids(("a", 60, 60, 5), ("b", 60, 60, 5)))
    assert (outcome.premium, outcome.allocations) == (0, {})


def test_a_shared_level_ends_the_auction():
    outcome = clear_uniform(F(100), bids(("a", 70, 0, 5), ("b", 70, 0, 5), ("c", 70, 0, 5), ("d", 1, 0, 1)))
    assert (outcome.premium, outcome.allocations) == (5, {"a": 33, "b": 33, "c": 33})


@pytest.mark.parametrize(
    ("rows", "rule"),
    [([("a", 1, 0, 0)] * 11, "at most 10"), ([("a", 101, 0, 0)], "offer"), ([("a", 5, 6, 0)], "minimum")],
)
def test_refused_sealed_bids(rows, rule):
    with pytest.raises(auction.InputError, match=f"a in round 1 is refused: .*{rule}"):
        clear_uniform(F(100), bids(*rows))
    assert clear_uniform(F(100), bids(*[("a", 1, 0, 0)] * 10)).allocations == {"a": 10}


sealed = st.lists(st.tuples(st.integers(0, 100), st.integers(0, 100), st.integers(0, 4)), max_size=8).map(
    lambda rows: bids(*((f"s{n}", max(a, b), min(a, b), premium) for n, (a, b, premium) in enumerate(rows)))
)


@settings(max_examples=300)
@given(sealed, st.randoms())
def test_any_sealed_bids(offers, chance):
    outcome = clear_uniform(F(100), offers)
    assert sum(outcome.allocations.values()) <= 100
    for bid in (bid for bid in offers if bid.shipper in outcome.allocations):
        assert outcome.premium <= bid.premium and bid.minimum <= outcome.allocations[bid.shipper] <= bid.quantity
    assert clear_uniform(F(100), chance.sample(offers, len(offers))) == outcome


curves = st.dictionaries(
    st.sampled_from("abcd"),
    st.lists(st.tuples(st.integers(0, 60).map(F), st.integers(0, 100).map(F)), max_size=3),
    min_size=1,
)


@settings(max_examples=300)
@given(curves)
def test_any_demand_curves(demand):
    outcome = clock({}, curves=demand)
    assert outcome.status == "closed" and sum(outcome.allocations.values()) <= 100
    for shipper, won in outcome.allocations.items():
        assert any(outcome.premium <= top and won <= quantity for top, quantity in demand[shipper])
    assert clock(*(dict(reversed(each.bids.items())) for each in outcome.rounds)) == outcome


@given(st.integers(0, 1000))
def test_a_bundles_premium_shares_add_up(thousandths):
    bundle = terms("clock-bundle")
    bundle["sides"][0]["share"] = F(thousandths, 1000)
    won = auction.clear(bundle, indices=AUCTIONS / "indices.csv")["bookings"]
    crowns, euros = (F(row.get("premium", 0)) for row in won if row["shipper"] == "alpha")
    assert (crowns / F("25.615") + euros, euros) == (F("0.032"), F("0.032") * F(1000 - thousandths, 1000))


def test_exposure_is_capacity_at_the_bidders_own_rate_premium_and_neutrality():
    owed = auction.clear(terms("clock-bundle"), indices=AUCTIONS / "indices.csv")["rounds"][1]["exposures"]
    czech, slovak = (row for row in owed if row["shipper"] == "alpha")  # 2,600,000 kWh/h is 62,400 MWh/d, at 0.02
    assert (F(czech["capacity"]), F(czech["premium"]), czech["currency"]) == (
        F("311.6073") * 62400,
        26000 * F("25.615"),
        "CZK",
    )
    # 107.41 × (1 − 0.5948 × 0.0624) × 0.2 is 20.68
    assert [F(slovak[name]) for name in ("capacity", "premium", "neutrality")] == [F("20.68") * 62400, 26000, 37440]


@pytest.mark.parametrize(("limit", "refused"), [("21812511", False), ("21812510.99", True)])
def test_a_credit_limit(limit, refused):
    limited = terms("clock-meets-the-offer", credit_limits={"alpha": {"CZK": limit}})  # 70,000 × 311.6073
    if refused:
        with pytest.raises(auction.InputError, match=r"alpha in round 1 .* credit limit"):
            auction.clear(limited)
    else:
        assert auction.clear(limited)["status"] == "closed"


def test_a_sealed_bid_is_held_to_the_limit_at_its_own_premium():
    with pytest.raises(auction.InputError, match=r"5917\.40 CZK"):  # 400 × (12.2935 + 2.5), though it clears at 0
        auction.clear(terms("uniform-undersold", credit_limits={"alpha": {"CZK": "5000"}}))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"sides": [{"operator": "eustream", "point": "lanzhot", "direction": "exit"}]},
            "Give large_step and small_step",
        ),
        ({"large_step": "0"}, "above 0"),
        ({"large_step": "1", "small_step": "2"}, "exceeds the large"),
        ({"offered": "-1"}, "offered, value '-1': a negative number"),
        ({"ofered": "1"}, "ofered, value '1': unknown field"),
        ({"product": "day"}, "uniform price"),
        ({"held": "2019-04-02"}, "after its product starts"),
        ({"sides": [{"operator": "net4gas", "point": "tru", "direction": "exit", "share": "0.5"}]}, "add up to 1"),
    ],
)
def test_bad_terms(changes, cause):
    with pytest.raises(auction.InputError, match=cause):
        auction.clear(terms("clock-closes-at-once", **changes))


def test_a_bidder_named_twice_in_a_file(gascap, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(terms("clock-closes-at-once")).replace("beta", "alpha"))
    assert "given twice" in gascap("auction", "run", "a.json", status=2).err
