"""Racing, killed and failing runs, as real processes, on both databases."""

import multiprocessing
import os
import random
import signal
import subprocess
import time
from contextlib import closing

import pytest

import settlement
from auction import progress
from tests.support.helpers import F, czech
from tests.support.postgres import free_port
from tests.support.serving import GASCAP
from tests.support.tampering import execute

BOOKINGS = 3000
PRICE = F("311.6073")


@pytest.fixture
def month(folder):
    return lambda capacity: folder(bookings=[czech(booking=n, capacity=capacity) for n in range(BOOKINGS)])


def settle(url, folder):
    with closing(settlement.Ledger(url)) as ledger:
        return ledger.settle(folder, "2019-04")


def total(url):
    with closing(settlement.Ledger(url)) as ledger:
        assert ledger.runs().empty or ledger.replay().identical
        return sum(map(F, ledger.entries().amount)) / PRICE / BOOKINGS


def test_eight_runs_started_together_post_once(db, month):
    command = [*GASCAP, "settle", month(100), "--month", "2019-04"]
    racing = [subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) for _ in range(8)]
    said = [process.communicate()[1] for process in racing]
    assert [process.returncode for process in racing] == [0] * 8, said
    assert sorted(entries for (entries,) in execute(db, "SELECT entries FROM run")) == [0] * 7 + [BOOKINGS]
    assert total(db) == 100


def _until_killed(url, folder, ready, at_stage):
    progress.LISTENER.set(
        lambda stage: at_stage and stage.startswith(at_stage) and os.kill(os.getpid(), signal.SIGKILL)
    )
    ready.set()
    settle(url, folder)


def killed(url, folder, *, after=None, at_stage=None):
    """Forked with everything imported, so that the moment falls in the run and not in Python's start."""
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["settlement.library", "alembic.command", "psycopg", __name__])
    process = processes.Process(target=_until_killed, args=(url, folder, ready := processes.Event(), at_stage))
    process.start()
    assert ready.wait(60)
    started = time.monotonic()
    process.join(after)
    process.kill()
    process.join()
    return time.monotonic() - started


def test_a_run_killed_at_fifty_moments_leaves_all_of_it_or_none(new_database, month):
    first, corrected, chance = month(100), month(200), random.Random(9)
    length = killed(new_database(), first)
    for attempt in range(50):
        url, before = new_database(), attempt % 2 * 100  # on a new database, and as a correction
        if before:
            settle(url, first)
        killed(url, corrected, after=chance.uniform(0, 1.2 * length))
        assert (found := total(url)) in (before, 200)
        assert len(settle(url, corrected).posted) == (0 if found == 200 else BOOKINGS)
        assert sum(F(amount) for (amount,) in execute(url, "SELECT amount FROM entry")) == 200 * PRICE * BOOKINGS


def test_a_run_killed_with_its_entries_written_and_not_committed(db, month):
    killed(db, month(100), at_stage="Posting")
    assert execute(db, "SELECT count(*) FROM entry") == execute(db, "SELECT count(*) FROM content") == [(0,)]
    settle(db, month(100))
    assert total(db) == 100


def test_a_full_disk(db, month):
    """SQLite meets a real limit on file size. PostgreSQL is made to raise its own error for a full disk."""
    settle(db, month(100))
    command, corrected = [*GASCAP, "settle", "--month", "2019-04", "--format", "csv"], month(200)
    if db.startswith("sqlite"):
        command = ["sh", "-c", 'ulimit -f 200; exec "$@"', "sh", *command]
    else:
        execute(db, "CREATE FUNCTION no_room() RETURNS trigger AS $$ BEGIN RAISE disk_full; END $$ LANGUAGE plpgsql")
        execute(db, "CREATE TRIGGER no_room BEFORE INSERT ON run EXECUTE FUNCTION no_room()")
    failed = subprocess.run([*command, corrected], capture_output=True, text=True)
    assert (failed.returncode, failed.stdout, failed.stderr.count("\n")) == (2, "", 1)
    assert "disk" in failed.stderr and "run the command again" in failed.stderr
    assert total(db) == 100
    if not db.startswith("sqlite"):
        execute(db, "DROP FUNCTION no_room CASCADE")
    settle(db, corrected)
    assert total(db) == 200


def test_a_lost_connection(postgres_server, month):
    url = postgres_server.new_database()
    hang_up = f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{url.rpartition('/')[2]}'"
    listening = progress.LISTENER.set(lambda stage: stage.startswith("Posting") and postgres_server.execute(hang_up))
    try:
        with pytest.raises(settlement.LedgerError, match="Nothing was written"):
            settle(url, month(100))
    finally:
        progress.LISTENER.reset(listening)
    assert total(url) == 0
    settle(url, month(100))
    assert total(url) == 100


def test_an_unreachable_database_keeps_its_password_secret(gascap):
    error = gascap("runs", "--db", f"postgresql://user:hunter2@127.0.0.1:{free_port()}/ledger", status=2).err
    assert "connection" in error and "hunter2" not in error
