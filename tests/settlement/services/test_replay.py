"""Replay, from what the ledger stored and nothing else."""

import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import closing
from fractions import Fraction

import pytest

import settlement
from auction.pricing import net4gas
from settlement.ledger import runs
from tests.support.helpers import EXAMPLE, FIXTURES, ROOT, F, czech, shipped, sums
from tests.support.tampering import drop_guards, execute

APRIL = ("--month", "2019-04")


@pytest.fixture
def history(gascap, db, example):
    """Six rounds, a month, its invoices and a correction. The input is then gone."""
    gascap("auction", "run", example / "auction.json")
    gascap("settle", example, *APRIL)
    gascap("invoice", *APRIL, "--parties", example / "parties.csv", "--shipper", "alpha", "--operator", "net4gas")
    (example / "interruptions.csv").unlink()
    gascap("settle", example, *APRIL)
    shutil.rmtree(example)
    return gascap("replay", "--format", "json").json[0]["head"]


def test_a_change_to_any_one_stored_value_is_caught(history, db):
    drop_guards(db)
    keys = {"run": "id", "entry": "id", "record": "run || '.' || position", "content": "hash"}
    with closing(settlement.Ledger(db)) as ledger:
        for table, key in keys.items():
            rows = execute(db, f"SELECT {key} AS which, * FROM {table}")
            columns = [
                name
                for name in rows[0]._fields[1:]
                if name not in ("id", "position") and (name, table) not in (("run", "record"), ("hash", "content"))
            ]
            for turn in range(max(len(rows), len(columns))):  # every row, and every column
                row, column = rows[turn % len(rows)], columns[turn % len(columns)]
                old = getattr(row, column)
                new = (
                    bytes(old) + b" "
                    if column == "content" and table == "content"
                    else old + "1"
                    if isinstance(old, str)
                    else (old or 0) + 1
                )
                update = f'UPDATE {table} SET "{column}" = :value WHERE {key} = :which'
                assert execute(db, update, value=new, which=row.which) == 1
                assert ledger.replay().verdict == "altered", (table, column, row.which)
                execute(db, update, value=old, which=row.which)
        assert ledger.replay(expect=history).identical


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        (
            "UPDATE entry SET amount = '1.00' WHERE id = 5",
            "in run 7: its entries are not what their hash says; "
            "entry 5 (2019-04 eustream alpha capacity transit-in velke-kapusany entry): amount stored 1.00",
        ),
        (
            "DELETE FROM entry WHERE id = 2",
            "in run 6: its entries are not what their hash says; entry 2 (2019-04 net4gas alpha premium",
        ),
        ("DELETE FROM run WHERE id = 3", "in run 3: the run is missing"),
        ("DELETE FROM run WHERE id = 9", "belongs to no run"),
        ("DELETE FROM content", "in run 1: the stored file"),
        ("UPDATE entry SET id = 999 WHERE id = 1", "in run 6"),
    ],
)
def test_replay_names_the_first_run_and_line(gascap, history, db, statement, finding):
    drop_guards(db)
    execute(db, statement)
    assert finding in gascap("replay", status=1).out


def test_one_run_alone_still_blames_the_earlier_entry_that_it_builds_on(gascap, history, db):
    assert "1 run and 2 entries" in gascap("replay", 9).out
    drop_guards(db)
    execute(db, "UPDATE entry SET amount = '1.00' WHERE id = 5")
    assert "Altered record in run 7" in gascap("replay", 9, status=1).out


def test_the_expected_hash_catches_a_ledger_cut_short(gascap, history, db):
    earlier = gascap("runs", "--format", "json").json[6]["hash"]
    assert "vouches for runs 1 to 7" in gascap("replay", "--expect", earlier).out
    drop_guards(db)
    for statement in ("entry WHERE run = 9", "record WHERE run = 9", "run WHERE id = 9"):
        execute(db, f"DELETE FROM {statement}")
    gascap("replay")
    assert "cut short or rewritten" in gascap("replay", "--expect", history, status=1).out
    gascap("replay", "--expect", "", status=2)


@pytest.mark.parametrize(
    ("version", "verdict"), [("9.9.9+other", "Changed engine in run 1"), (None, "Altered record in run 1")]
)
def test_a_changed_engine_is_told_from_an_altered_record(gascap, db, folder, monkeypatch, version, verdict):
    gascap("settle", folder(bookings=[czech()]), *APRIL)
    monkeypatch.setattr(net4gas, "rounded", lambda value, places: Fraction(int(value)))
    monkeypatch.setattr("settlement.services.replay.engine_version", lambda: version or runs.engine_version())
    assert (
        f"{verdict}: entry 1 (2019-04 net4gas alpha capacity b waidhaus-vip exit): "
        "amount stored 311607.30, recomputed 311000.00" in gascap("replay", status=1).out
    )


def test_ten_years_on_elsewhere_with_the_shipped_files_altered(history, db, tmp_path):
    for package in ("auction", "settlement"):
        shutil.copytree(ROOT / package, tmp_path / "later" / package)
    (tmp_path / "later/auction/tariffs/decisions/net4gas-2019.toml").write_text(
        shipped("net4gas-2019", "2991.43", "3000"), "utf-8"
    )
    (tmp_path / "later/auction/tariffs/decisions/eustream-2017.toml").write_text(
        shipped("eustream-2017", "rate = 0.02", "rate = 0.03"), "utf-8"
    )
    script = "import sys, freezegun, settlement.cli, settlement.library\n"
    script += "with freezegun.freeze_time('2037-03-29'): settlement.cli.main(sys.argv[1:])"
    elsewhere = os.environ | {
        "TZ": "Pacific/Kiritimati",
        "LC_ALL": "C",
        "LANG": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }

    def later(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        return subprocess.run(
            command, cwd=tmp_path / "later", env=elsewhere, capture_output=True, text=True, check=True
        ).stdout

    assert history in later("replay", "--expect", history)
    moved = later("replay", "--with-current", "--format", "csv")
    assert "eustream,alpha,neutrality,transit-in,velke-kapusany,,entry,0.000,MWh,75000.00,EUR,9" in moved
    assert "capacity,west,waidhaus-vip,,exit,0.000,MWh/d,10712.40,CZK,9" in moved  # 12,000 × (312.5 − 311.6073)
    assert moved.count("waidhaus-2019-04:alpha") == 1


def test_with_current_takes_the_users_files_and_posts_nothing(gascap, history, tmp_path):
    assert not gascap("replay", "--with-current", "--format", "csv").rows
    (tmp_path / "ncg.csv").write_text("series,period,value\nncg,2019-04-09,32.90\n")
    moved = gascap("replay", "--with-current", "--indices", "ncg.csv", "--format", "csv").rows
    assert sums(moved, "charge") == {("commodity",): F("29091.33") - F("14545.67")}  # the gas price doubles
    gascap("replay", "--expect", history)


def test_an_export_replays_with_no_database(gascap, history, tmp_path, monkeypatch):
    gascap("export", 9, "run.zip")
    monkeypatch.setenv("GASCAP_DB", "sqlite:///none.db")
    assert history in gascap("replay", "run.zip").out and not (tmp_path / "none.db").exists()
    with zipfile.ZipFile("run.zip") as whole, zipfile.ZipFile("forged.zip", "w") as forged:
        for name in whole.namelist():
            forged.writestr(
                name,
                whole.read(name).replace(b"150000.00", b"150000.01") if name == "entries.txt" else whole.read(name),
            )
    assert "amount stored 150000.01" in gascap("replay", "forged.zip", status=1).out
    (tmp_path / "cut.zip").write_bytes((tmp_path / "run.zip").read_bytes()[:-200])
    gascap("replay", "cut.zip", status=1)
    gascap("replay", EXAMPLE / "flows.csv", status=2)


def test_an_export_never_overwrites_another_file(gascap, history, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    gascap("export", 9, "mine.txt", status=2)
    assert (tmp_path / "mine.txt").read_text() == "mine"


@pytest.mark.parametrize("sample", sorted((FIXTURES / "formats").glob("*/")), ids=lambda path: path.name)
def test_every_released_format_opens_replays_and_grows(gascap, sample, tmp_path, folder, monkeypatch):
    head = (sample / "head.txt").read_text().strip()
    gascap("replay", sample / "export.zip", "--expect", head)
    monkeypatch.setenv("GASCAP_DB", f"sqlite:///{shutil.copy(sample / 'ledger.db', tmp_path)}")
    gascap("replay", "--expect", head)
    assert gascap("auction", "show", "waidhaus-2019-04", "--format", "json").json["premium"] == "37.393"
    assert "ÚRSO 0021/2017/P" in gascap("explain", "--month", "2019-04", "--booking", "spring").out
    gascap("settle", folder(bookings=[czech()]), *APRIL, "--source", "later")
    gascap("replay")
