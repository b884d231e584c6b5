"""The jobs on one large month, at its full size and at a tenth of it."""

import statistics
import sys
from collections.abc import Iterator
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from bench import clients, workloads
from bench.timing import Row, Setting, Times, ratio, start
from bench.workloads import MONTH
from settlement import Ledger
from tests.support.serving import GASCAP

_SETTLE, _CSV = (*GASCAP, "settle", "--month", MONTH), ("--format", "csv")
_YARDSTICKS = [name for name in ("pandas", "polars") if find_spec(name)]
_BARS = {  # each job, what it is measured against, and its bar
    "first posting": ("pandas", 1.5),
    "replay of it": ("pandas", 2),
    "the folder again, with one row changed": ("dry run", 1.5),
    "one row by `--add`": ("dry run", 0.5),
    "one row by the API, sent and settled": ("dry run", 0.5),
    "`explain --entry`": ("dry run", 0.5),
    "an entry's console page": ("dry run", 0.5),
}
_MOST_BYTES = 1.2e9


def daily_jobs(setting: Setting) -> Iterator[Row]:
    small, large = (_turns(setting, count) for count in (setting.bookings // 10, setting.bookings))
    for name in _YARDSTICKS:
        yield ratio(f"dry run ÷ {name}", large["dry run"], large[name], 1.75 if name == "polars" else 1)
    for database in setting.databases:
        for job, (base, bar) in _BARS.items():
            yield ratio(f"{database}: {job} ÷ {base}", large[f"{database}: {job}"], large[base], bar)
    for job in ("dry run", *(f"{database}: {job}" for database in setting.databases for job in _BARS)):
        yield ratio(f"ten times the input, {job}", large[job], small[job], 12)
    peak, job = max((size, job) for job, size in large.peak_bytes.items() if job not in _YARDSTICKS)
    yield Row("peak memory of any of those", "≤ 1.2 GB", f"{peak / 1e9:.2f} GB ({job})", peak <= _MOST_BYTES)


def _turns(setting: Setting, count: int) -> Times:
    times, folder = Times(), workloads.made(setting.folder, workloads.bookings, count)
    changed, row = (workloads.made(setting.folder, make, count) for make in (workloads.one_changed, workloads.one_more))
    for _ in range(setting.repeats):
        for name in _YARDSTICKS:
            times.run(name, sys.executable, Path(__file__).with_name(f"yardstick_{name}.py"), folder)
        times.run("dry run", *_SETTLE, folder, *_CSV, "--dry-run")
        for name, new_ledger in setting.databases.items():
            db = "--db", (url := new_ledger())
            times.run(f"{name}: first posting", *_SETTLE, folder, *_CSV, *db)
            times.run(f"{name}: replay of it", *GASCAP, "replay", *db)
            times.run(f"{name}: the folder again, with one row changed", *_SETTLE, changed, *_CSV, *db)
            times.run(f"{name}: one row by `--add`", *_SETTLE, row, "--add", *db)
            times.run(f"{name}: `explain --entry`", *GASCAP, "explain", "--entry", count // 2, *db)
            _served(times, name, url, count)
    return times


def _served(times: Times, name: str, url: str, count: int) -> None:
    """On a server that has just started, and has answered one quote."""
    with clients.signed_in(url) as (client, server):
        client.get(f"/v1/reserve-prices?{workloads.QUOTE}").raise_for_status()
        with times.of(f"{name}: one row by the API, sent and settled"):
            client.post("/v1/bookings", json=[workloads.SENT_ROW]).raise_for_status()
            client.post("/v1/runs", json={"id": "run", "month": str(MONTH)}).raise_for_status()
        with times.of(f"{name}: an entry's console page"):
            client.get(f"/entries/{count // 3}").raise_for_status()
        times.peak_bytes["the server"] = max(times.peak_bytes["the server"], clients.peak_bytes(server))


def rounds(setting: Setting) -> Iterator[Row]:
    """Auctions of the next month, one after another, while another process settles this one."""
    for name, new_ledger in setting.databases.items():
        quiet, busy, waits = list[float](), list[float](), list[float]()
        for count in (setting.bookings // 10, setting.bookings):
            folders = [
                workloads.made(setting.folder, make, count) for make in (workloads.bookings, workloads.one_changed)
            ]
            with closing(Ledger(url := new_ledger())) as ledger:
                clients.round_times(ledger, MONTH + 1)
                waits.append(max(_beside(ledger, *_SETTLE, folders[0], *_CSV, "--db", url)))
                still, during = list[float](), list[float]()
                for turn in range(setting.repeats):
                    still += [each for _ in range(5) for each in clients.round_times(ledger, MONTH + 1)]
                    during += _beside(ledger, *_SETTLE, folders[1 - turn % 2], *_CSV, "--db", url)
            quiet.append(statistics.mean(still))
            busy.append(statistics.mean(during))
        yield ratio(f"{name}: a round during a rerun ÷ on a quiet ledger", busy[1], quiet[1], 2)
        yield ratio(f"ten times the input, {name}: a round during a rerun", busy[1], busy[0], 12)
        longest = f"{max(during):.2g} s, and {waits[1]:.3g} s during the first posting"
        yield Row(f"{name}: the longest round during a rerun", "", longest)


def _beside(ledger: Ledger, *command: object) -> list[float]:
    process, times = start(*command), list[float]()
    while process.poll() is None:
        times += clients.round_times(ledger, MONTH + 1)
    if process.returncode:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return times


def shapes(setting: Setting) -> Iterator[Row]:
    for name, make in {
        "with flows and interruptions": workloads.with_flows,
        "one contract": workloads.one_contract,
    }.items():
        times, counts = Times(), (setting.bookings // 10, setting.bookings)
        for count in counts * setting.repeats:
            times.run(str(count), *_SETTLE, workloads.made(setting.folder, make, count), *_CSV, "--dry-run")
        yield ratio(f"ten times the input, dry run: {name}", times[str(counts[1])], times[str(counts[0])], 12)


def invoicing(setting: Setting) -> Iterator[Row]:
    counts, parties = (setting.bookings // 1000, setting.bookings // 100), workloads.parties(setting.folder)
    for name, new_ledger in setting.databases.items():
        times = Times()
        for turn, count in enumerate(counts * setting.repeats):
            folder, db = workloads.made(setting.folder, workloads.bookings, count), ("--db", new_ledger())
            times.run(f"post {count}", *_SETTLE, folder, *_CSV, *db)
            out = setting.folder / f"invoices-{name}-{turn}"
            times.run(f"bill {count}", *GASCAP, "invoice", "--month", MONTH, "--parties", parties, "--out", out, *db)
        tenth, whole = (times[f"bill {count}"] for count in counts)
        yield ratio(f"{name}: invoicing {counts[1]:,} bookings ÷ posting them", whole, times[f"post {counts[1]}"], 8)
        yield ratio(f"ten times the input, {name}: invoicing", whole, tenth, 12)
        peak = max(times.peak_bytes.values())
        yield Row(f"{name}: peak memory of invoicing", "≤ 1.2 GB", f"{peak / 1e9:.2f} GB", peak <= _MOST_BYTES)
