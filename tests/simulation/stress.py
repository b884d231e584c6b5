"""Kills and races, each on a new ledger and in real processes."""

import multiprocessing
import time
from contextlib import closing

import auction
import settlement
from tests.simulation.operations import write_tariffs
from tests.support.helpers import EXAMPLE, LINE, czech, sale, sums, write_tables

APRIL = "2019-04"
_OPEN_BIDS = {"alpha": "70000", "beta": "60000"}  # 21,812,511 CZK for alpha
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(["settlement.library", "alembic.command", "psycopg", __name__])


def _attempt(url, job):
    method, arguments, options = job
    with closing(settlement.Ledger(url)) as ledger:
        try:
            getattr(ledger, method)(*arguments, **options)
        except settlement.LedgerError:
            raise
        except auction.InputError:
            return False
    return True


def _work(url, job, start):
    start.wait(60)
    raise SystemExit(0 if _attempt(url, job) else 2)


def _started(url, jobs):
    start = _PROCESSES.Barrier(len(jobs) + 1)
    processes = [_PROCESSES.Process(target=_work, args=(url, job, start)) for job in jobs]
    for process in processes:
        process.start()
    start.wait(60)
    return processes


def _state(url):
    with closing(settlement.Ledger(url)) as ledger:
        assert ledger.replay().identical
        return list(ledger.runs().kind), sums(ledger.entries().to_dict("records"), *LINE)


class Stress:
    def __init__(self, new_database, folder, chance):
        def month(name, capacity):
            return write_tables(
                folder / name, bookings=[czech(booking=f"{name[0]}{n}", capacity=capacity + n) for n in range(300)]
            )

        self._new_database, self._chance = new_database, chance
        self._outcomes, self._seconds = {}, {}
        self._set_up = [
            ("set_credit", ("alpha", 30_000_000, "CZK"), {}),
            ("run_auction", (sale("won", {"beta": "1000"}),), {}),
            ("settle", (month("base", 100), APRIL), {}),
        ]
        self._jobs = {
            "correct": ("settle", (month("better", 900), APRIL), {}),
            "add": ("settle", (month("late", 2000), APRIL), {"add": True}),
            "source": ("settle", (month("east", 5000), APRIL), {"source": "east"}),
            "undo": ("undo", (3,), {}),
            "cancel": ("cancel_auction", ("won", "void"), {}),
            "tariff": ("add_tariffs", (write_tariffs(folder)[0],), {}),
            "close": ("close_month", (APRIL,), {}),
            "invoice": ("invoice", (APRIL, EXAMPLE / "parties.csv"), {"shipper": "beta"}),
            "win": ("run_auction", (sale("more", {"delta": "70"}),), {}),
            "bid": ("run_auction", (sale("one", _OPEN_BIDS),), {}),
            "other bid": ("run_auction", (sale("two", _OPEN_BIDS),), {}),
        }

    def _ledger(self):
        url = self._new_database()
        assert all(_attempt(url, job) for job in self._set_up)
        return url

    def _in_turn(self, *names):
        """Which jobs are accepted and the state after them, when they run one after another."""
        if names not in self._outcomes:
            url = self._ledger()
            self._outcomes[names] = [_attempt(url, self._jobs[name]) for name in names], _state(url)
        return self._outcomes[names]

    def kill(self):
        """A job is killed at a drawn moment. It must leave all of itself or nothing, and a retry must complete it."""
        name, url = self._chance.choice(sorted(self._jobs)), self._ledger()
        after, before = self._in_turn(name)[1], self._in_turn()[1]
        delay = self._chance.uniform(0.4, 1.1) * self._seconds_in_a_process(name)
        (process,) = _started(url, [self._jobs[name]])
        process.join(delay)
        finished = process.exitcode is not None
        process.kill()
        process.join()
        found = _state(url)
        assert found in (before, after), name
        _attempt(url, self._jobs[name])
        assert _state(url)[1] == after[1], name
        if finished:
            return "finished before the kill"
        return "killed, and stored" if found == after else "killed, and not stored"

    def _seconds_in_a_process(self, name):
        if name not in self._seconds:
            (process,) = _started(self._ledger(), [self._jobs[name]])
            started = time.monotonic()
            process.join()
            self._seconds[name] = time.monotonic() - started
        return self._seconds[name]

    def race(self):
        """Two jobs start together. The result must be that of one after the other, in either order."""
        names, url = self._chance.choices(sorted(self._jobs), k=2), self._ledger()
        processes = _started(url, [self._jobs[name] for name in names])
        for process in processes:
            process.join()
        assert {process.exitcode for process in processes} <= {0, 2}, names
        accepted, state = [process.exitcode == 0 for process in processes], _state(url)
        orders = ((self._in_turn(*names[::way]), way) for way in (1, -1))
        assert any((outcome[0][::way], outcome[1]) == (accepted, state) for outcome, way in orders), names
        return "raced"
