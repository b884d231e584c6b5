"""The database under the ledger: its address, its guards, and its neighbours."""

import os
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import settlement
from settlement.ledger import sqlite_files
from tests.support.helpers import EXAMPLE, FIXTURES, czech, sale
from tests.support.tampering import drop_guards, execute

APRIL = ("--month", "2019-04")


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("sqlite://ledger.db", "Write sqlite:///ledger.db"),
        ("postgresql://user:hunter2@127.0.0.1:x/ledger", "port is no number"),
        ("postgresql://user:hunter2@127.0.0.1:99999/ledger", "1 to 65535"),
        ("postgresql://user:hunter2@127.0.0.1/ledger?port=x", "1 to 65535"),
    ],
)
def test_a_mistyped_url(gascap, example, url, words):
    error = gascap("settle", example, *APRIL, "--db", url, status=2).err
    assert words in error and "hunter2" not in error


def test_a_new_ledger_is_announced_and_a_missing_one_proves_nothing(gascap, db, example):
    for command in (["replay"], ["undo", 1], ["settle", *APRIL], ["months", "close", "2019-04"]):
        assert "there is no ledger at" in gascap(*command, status=2).err
    assert "Created a new ledger" in gascap("settle", example, *APRIL).err
    assert "Created" not in gascap("settle", example, *APRIL).err


def test_a_ledger_in_memory_is_warned_of(gascap, example):
    assert "nothing is kept" in gascap("settle", example, *APRIL, "--db", "sqlite://").err


@pytest.mark.parametrize("table", ["run", "entry", "record", "content"])
def test_replace_does_not_pass_sqlites_triggers(gascap, example, table):
    gascap("settle", example, *APRIL)
    with closing(sqlite3.connect("gascap.db")) as ledger, pytest.raises(sqlite3.IntegrityError, match="only grows"):
        ledger.execute(f"REPLACE INTO {table} SELECT * FROM {table}")


@pytest.mark.parametrize(
    "statement", ["UPDATE entry SET amount = '1.00' WHERE id = 1", "DELETE FROM entry WHERE id = 1"]
)
def test_nothing_is_posted_or_invoiced_on_altered_entries(gascap, db, folder, run_auction, statement):
    run_auction(sale("a", {"alpha": "1000"}))
    gascap("settle", month := folder(bookings=[czech(shipper="beta")]), *APRIL)
    drop_guards(db)
    execute(db, statement)
    for command in (
        ["settle", month, *APRIL],
        ["invoice", *APRIL, "--parties", EXAMPLE / "parties.csv"],
        ["undo", 2],
        ["auction", "cancel", "a", "--reason", "void"],
        ["months", "close", "2019-04"],
    ):
        assert "entries of run 1 are not what their hash says" in gascap(*command, status=2).err
    assert "entries of run 1" in run_auction(sale("b", {"alpha": "5"}), status=2).err


@pytest.mark.parametrize("held_open", [False, True])
def test_a_read_only_user_keeps_one_snapshot_of_a_live_file(gascap, example, folder, tmp_path, monkeypatch, held_open):
    gascap("settle", example, *APRIL)
    with closing(sqlite3.connect("gascap.db")) as other:
        if held_open:
            other.execute("SELECT count(*) FROM run").fetchall()
        with monkeypatch.context() as reader:
            reader.setattr(os, "access", lambda path, mode: False)
            connection = sqlite_files.connect(tmp_path / "gascap.db")
        connection.execute("BEGIN")
        connection.execute("SELECT count(*) FROM run").fetchall()
        gascap("settle", folder(bookings=[czech(booking=n) for n in range(2000)]), *APRIL)
        assert connection.execute("SELECT DISTINCT run FROM entry").fetchall() == [(1,)]
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        connection.close()


def test_reading_leaves_an_old_ledger_as_it_is(gascap):
    original = (FIXTURES / "formats/0001/ledger.db").read_bytes()
    shutil.copy(FIXTURES / "formats/0001/ledger.db", "gascap.db")
    gascap("replay")
    with open("gascap.db", "rb") as file:
        assert file.read() == original


def test_postgresql_is_shared_with_another_application(gascap, postgres_server, example):
    url = postgres_server.new_database()
    execute(url, "CREATE TABLE alembic_version (version_num varchar(32) PRIMARY KEY)")
    execute(url, "INSERT INTO alembic_version VALUES ('theirs')")
    gascap("settle", example, *APRIL, "--db", url)
    # As format 0001 had it:
    execute(url, "DROP TABLE gascap_version")
    execute(url, "INSERT INTO alembic_version VALUES ('0001')")
    gascap("replay", "--db", url)
    gascap("settle", example, *APRIL, "--db", url)
    assert execute(url, "SELECT * FROM alembic_version") == [("theirs",)]
    assert execute(url, "SELECT * FROM gascap_version") == [("0002",)]


def test_writers_see_each_other_whatever_the_servers_isolation(postgres_server, example):
    url = postgres_server.new_database()
    postgres_server.execute(
        f"ALTER DATABASE {url.rpartition('/')[2]} SET default_transaction_isolation = 'repeatable read'"
    )

    def settle(_):
        with closing(settlement.Ledger(url)) as ledger:
            return len(ledger.settle(example, "2019-04").posted)

    with ThreadPoolExecutor(4) as pool:
        assert sorted(map(bool, pool.map(settle, range(4)))) == [False, False, False, True]
