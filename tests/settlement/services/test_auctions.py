"""Auctions in the ledger: a run for each round, and a close that books and posts."""

import json

import pytest

from tests.support.helpers import FIXTURES, F, czech, half_up, shipped, sums

CSV = ("--format", "csv")
SMALL_STEPS = json.loads((FIXTURES / "auctions/clock-small-steps.json").read_text())
ROUNDS = SMALL_STEPS["rounds"]


@pytest.fixture
def run(gascap, db, tmp_path):
    def play(terms, *options, status=0, **changes):
        (tmp_path / "auction.json").write_text(json.dumps(terms | changes))
        result = gascap("auction", "run", "auction.json", "--format", "json", *options, status=status)
        return result.err if status else result.json

    return play


def kinds(gascap):
    return [(row["kind"], row["entries"]) for row in gascap("runs", *CSV).rows]


def test_only_new_rounds_are_recorded_and_only_the_close_posts(gascap, run):
    state = run(SMALL_STEPS, rounds=ROUNDS[:3])
    assert (state["status"], state["premium"], state["allocations"]) == ("open", "18.6965", {})
    assert run(SMALL_STEPS, rounds=ROUNDS[:3]) == run(SMALL_STEPS, rounds=ROUNDS[:2]) == state
    assert run(SMALL_STEPS) == run(SMALL_STEPS)
    assert kinds(gascap) == [("round", "0")] * 5 + [("close", "4")]
    assert sums(gascap("ledger", "--shipper", "alpha", *CSV).rows, "charge") == {
        ("capacity",): F("311.6073") * 46000,
        ("premium",): F("24.9287") * 46000,
    }
    assert "What each bidder would owe" in gascap("auction", "show", SMALL_STEPS["id"]).out
    gascap("replay")


def test_a_changed_past_or_a_bad_bid_leaves_the_auction_as_it_was(gascap, run):
    run(SMALL_STEPS, rounds=ROUNDS[:2])
    changed = [ROUNDS[0], ROUNDS[1] | {"beta": "54000"}]
    assert "round 2 is recorded with another bid of beta" in run(SMALL_STEPS, rounds=changed, status=2)
    assert "another offered" in run(SMALL_STEPS, offered="100001", rounds=ROUNDS[:2], status=2)
    assert "alpha in round 4" in run(SMALL_STEPS, rounds=[*ROUNDS[:3], {"alpha": "1"}], status=2)
    assert "credit limit" in run(SMALL_STEPS, credit_limits={"beta": {"CZK": "17500000"}}, status=2)  # in round 4
    assert len(kinds(gascap)) == 2


def test_a_time_out_allocates_nothing_and_is_final(gascap, run):
    run(SMALL_STEPS, rounds=ROUNDS[:2])
    assert run(SMALL_STEPS, rounds=ROUNDS[:2], timed_out=True)["status"] == "timed_out"
    assert "has ended" in run(SMALL_STEPS, status=2)
    assert kinds(gascap) == [("round", "0"), ("round", "0"), ("close", "0")]
    gascap("replay")


def test_curves_are_stored_as_the_bids_that_they_made(gascap, run):
    curves = {"alpha": [{"up_to": "20", "quantity": "70000"}], "beta": [{"up_to": "99", "quantity": "60000"}]}
    state = run(SMALL_STEPS, rounds=[{}], curves=curves)
    assert (state["premium"], state["allocations"], len(state["rounds"])) == ("21.8126", {"beta": "60000"}, 5)
    gascap("replay")


def test_prices_stay_those_of_the_first_run(gascap, run, tmp_path):
    run(SMALL_STEPS, rounds=ROUNDS[:1])
    (tmp_path / "dearer.toml").write_text(shipped("net4gas-2019", "2991.43", "6000"))
    assert run(SMALL_STEPS, "--tariffs", "dearer.toml")["premium"] == "24.9287"
    gascap("replay")


def test_a_later_settlement_needs_no_bookings_file(gascap, run, folder):
    won = run(SMALL_STEPS, firmness="interruptible")["bookings"][0]
    cut = folder(interruptions=f"booking,gas_day,nominated,confirmed\n{won['booking']},2019-04-09,100,0\n")
    assert "posted 1 entry" in gascap("settle", cut, "--month", "2019-04").err
    (entry,) = gascap("ledger", "--run", 7, *CSV).rows
    assert F(entry["amount"]) == half_up(-(F("311.6073") + F("24.9287")) / 30 * 46000)
    assert "posted nothing" in gascap("settle", cut, "--month", "2019-05").err
    assert "posted nothing" in gascap("settle", folder(bookings=[won]), "--month", "2019-04", "--source", "copy").err
    clash = folder(bookings=[czech(booking=won["booking"])])
    assert "the same id" in gascap("settle", clash, "--month", "2019-04", status=2).err
    gascap("replay")


def test_a_bundle_books_with_each_operator_in_its_own_currency(gascap, run):
    run(
        json.loads((FIXTURES / "auctions/clock-bundle.json").read_text()),
        "--indices",
        FIXTURES / "auctions/indices.csv",
    )
    posted = sums(gascap("ledger", "--shipper", "alpha", *CSV).rows, "operator", "charge", "currency")
    assert posted["net4gas", "premium", "CZK"] == 2360000 * F("0.016") * F("25.615")
    assert posted["eustream", "premium", "EUR"] == 2360000 * F("0.016")
    assert posted["eustream", "neutrality", "EUR"] == 56640 * 30 * F("0.02")


def test_a_within_day_premium_is_on_the_quantity_that_was_bid(gascap, run):
    bids = [{"shipper": name, "quantity": "2400", "premium": "2"} for name in ("alpha", "beta")]
    run(SMALL_STEPS, product="within_day", hours=6, offered="2400", rounds=None, bids=bids)
    assert sums(gascap("ledger", *CSV).rows, "charge") == {("capacity",): F("13.9327") * 600, ("premium",): 4800}


def year_at_lanzhot(number, bids, **changes):
    terms = {"id": f"year-{number}", "held": "2019-07-01", "product": "year", "start": f"{2019 + number}-10-01"}
    terms |= {"sides": [{"operator": "eustream", "point": "lanzhot", "direction": "entry"}], "unit": "MWh/d"}
    return terms | {"offered": "1400000", "large_step": "5", "small_step": "1", "rounds": [bids]} | changes


def test_fifteen_incremental_years_at_lanzhot(gascap, run):
    """Group 4 is 76.00 in 2019. × (1 − 0.1923 × 1.248001) × 0.916 is 52.91, and × 0.85 is 44.97."""
    for number in range(15):
        state = run(year_at_lanzhot(number, {"beta": "1248001"}, incremental=True))
    october = [row for row in gascap("ledger", "--month", "2019-10", *CSV).rows if row["charge"] == "capacity"]
    assert F(october[0]["amount"]) == half_up(F("49.10") * 1248001 * 31 / 365)  # one year: 57.76 × 0.85
    assert sum(F(row["amount"]) for row in october) == half_up(F("44.97") * 1248001 * 31 / 365)
    assert [row["corrects"] for row in october[1:]] == [row["entry"] for row in october[:-1]]
    assert (state["exposures"][0]["indicative"], state["pending"][0]["month"], len(state["pending"])) == (
        True,
        "2026-01",
        105,
    )
    assert "× 0.85" in gascap("explain", "--entry", october[-1]["entry"]).out
    assert "year-14:beta:eustream" in gascap("diff", 14, 15, *CSV).rows[0]["cause"]
    gascap("replay", 15)


def test_one_shippers_pending_contract_does_not_hold_up_anothers(gascap, run, folder):
    run(year_at_lanzhot(2, {"alpha": "10"}))
    state = run(year_at_lanzhot(3, {"alpha": "10", "beta": "10"}))  # beta's term starts in 2022, which nothing covers
    assert {each["shipper"] for each in state["pending"]} == {"beta"}
    assert {row["shipper"] for row in gascap("ledger", "--month", "2023-01", *CSV).rows} == {"alpha"}
    assert "posted nothing" in gascap("settle", folder(), "--month", "2022-01").err


def test_repricing_an_earlier_win_leaves_its_interrupted_neutrality_alone(gascap, run, folder):
    won = run(year_at_lanzhot(0, {"alpha": "1000"}))["bookings"][0]["booking"]
    gascap(
        "settle",
        folder(interruptions=f"booking,gas_day,available,allocated\n{won},2019-10-09,0,0\n"),
        "--month",
        "2019-10",
    )
    run(year_at_lanzhot(1, {"alpha": "1000"}))
    assert sums(gascap("ledger", "--month", "2019-10", *CSV).rows, "charge")["neutrality",] == 600
    gascap("replay")


def test_ten_years_won_at_net4gas_become_a_fixed_price(gascap, run, folder):
    for number in range(10):
        state = run(year_at_lanzhot(number, {"alpha": "366"}, sides=SMALL_STEPS["sides"]))
    assert "cz_ips" in state["pending"][0]["reason"]
    indices = "series,period,value\ncz_ips,2020,102\ncz_cpi,2020,103\n"
    lines = gascap("settle", folder(indices=indices), "--month", "2020-01", *CSV).rows
    assert sums(lines, "charge") == {("capacity",): half_up(F("3069.2072") * 31)}  # 2991.43 × 1.026
