"""A ledger that the first release filled from inputs that it misread stays provable, and can be put right."""

import shutil

import pytest

from tests.support.helpers import FIXTURES, F, sums

CASES = FIXTURES / "corrections"
HEAD = "c08026a09a1dd6a96e11819773d8284b1859aabbdda3df4d70e069c66268dc96"


@pytest.fixture(autouse=True)
def _old_ledger(_in_its_own_folder):
    shutil.copy(CASES / "revision-1.db", "gascap.db")


def test_it_replays_as_it_was_posted(gascap):
    assert gascap("replay", "--expect", HEAD, "--format", "json").json[0]["verdict"] == "identical"


def test_an_entry_is_explained_by_the_rules_of_its_day(gascap):
    entries = gascap("ledger", "--booking", "old", "--format", "csv").rows
    entry = next(row["entry"] for row in entries if row["charge"] == "capacity")
    result = gascap("explain", "--entry", entry, "--format", "json")
    assert result.json[0]["steps"][-1]["value"] == "4390958.90"
    assert "revision 1 of the rules" in result.err


@pytest.mark.parametrize(
    ("run", "correction", "moved"),
    [
        (1, "incremental-whole", F("3732739.73") - F("4390958.90")),
        (2, "shorter-products", F("849400.00") - F("470435.62")),
        (3, "discount-after-cut", F("37445.08") + F("262115.53")),
        (5, "holidays", 187_250 - 230_050),
        (6, "emergency-once", F("155978.29") - F("98529.04")),
        (7, "emergency-once", F("168452.88") - F("98529.04")),
    ],
)
def test_with_current_names_each_correction_and_its_amount(gascap, run, correction, moved):
    result = gascap("replay", run, "--with-current", "--format", "csv")
    assert sums(result.rows, "correction")[correction,] == moved
    assert f"Correction {correction}" in result.err


def test_every_correction_shows_in_the_whole_ledger(gascap):
    named = {row["correction"] for row in gascap("replay", "--with-current", "--format", "csv").rows}
    documented = (FIXTURES.parent / "docs" / "corrections.md").read_text(encoding="utf-8")
    assert len(named) == 8
    assert all(f"| `{name}` |" in documented for name in named)


def test_the_next_run_posts_the_difference_and_both_replay(gascap):
    gascap("settle", CASES / "incremental-whole", "--month", "2017-10")
    assert sums(gascap("ledger", "--run", 13, "--format", "csv").rows, "booking") == {("old",): F("-658219.17")}
    assert "correction incremental-whole" in gascap("diff", 12, 13).out
    assert "Identical" in gascap("replay", "--expect", HEAD).out
