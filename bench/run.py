"""`make bench`: each figure as a ratio within this one run. docs/speed.md explains them."""

import argparse
import itertools
import json
import os
import platform
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

from bench import workloads
from settlement import Ledger
from tests.support import postgres
from tests.support.serving import GASCAP, serving

Row = tuple[str, str, str, bool | None]  # measure, bar, result, and whether it holds
Command = Callable[[], list[str]]
TURNS = 6  # of each load on the server
EXAMPLE_AUCTION = Path(__file__).parent.parent / "settlement" / "example" / "auction.json"


class Bench:
    def __init__(self, folder: Path, bookings: int, repeats: int, seconds: int) -> None:
        self.folder, self.bookings, self.repeats, self.seconds = folder, bookings, repeats, seconds
        self.peak_bytes, self._numbers = 0, itertools.count()
        self.full_ledger = ""

    def timed(self, *commands: Command, repeats: int = 0) -> list[float]:
        """Each whole process's median time. They take turns, so that a busy moment hits them alike."""
        times: list[list[float]] = [[] for _ in commands]
        for _ in range(repeats or self.repeats):
            for command, own in zip(commands, times, strict=True):
                words, started = command(), time.perf_counter()
                process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
                _, status, usage = os.wait4(process.pid, 0)
                own.append(time.perf_counter() - started)
                if status:
                    sys.exit(f"failed: {' '.join(words)}")
                self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
        return [statistics.median(own) for own in times]

    def workload(self, make: Callable[[Path, int], None], count: int) -> str:
        if not (folder := self.folder / f"{make.__name__}-{count}").exists():
            make(folder, count)
        return str(folder)

    def settling(self, folder: str, *options: str) -> list[str]:
        return [*GASCAP, "settle", folder, "--month", "2019-01", "--format", "csv", *options]

    def new_sqlite(self) -> str:
        for old in self.folder.glob("big-*"):
            old.unlink()
        self.full_ledger = f"sqlite:///{self.folder}/big-{next(self._numbers)}.db"
        return self.full_ledger

    def against_yardstick(self) -> Iterator[Row]:
        folder = self.workload(workloads.bookings, self.bookings)

        def yardstick() -> list[str]:
            return [sys.executable, str(Path(__file__).with_name("yardstick.py")), folder]

        def on(name: str, new_ledger: Callable[[], str]) -> Iterator[Row]:
            urls: list[str] = []

            def post() -> list[str]:
                urls.append(new_ledger())
                return self.settling(folder, "--db", urls[-1])

            base, posted, replayed = self.timed(yardstick, post, lambda: [*GASCAP, "replay", "--db", urls[-1]])
            yield ratio(f"posted to a new {name} ledger", posted, base, 3)
            yield ratio(f"replay of that run on {name}", replayed, base, 2)

        base, dry = self.timed(yardstick, lambda: self.settling(folder, "--dry-run"))
        yield ratio(f"dry run of {self.bookings:,} bookings, to the yardstick", dry, base, 1)
        yield from on("SQLite", self.new_sqlite)
        if postgres.binaries():
            with postgres.running() as server:
                yield from on("PostgreSQL", server.new_database)
        else:
            yield "on PostgreSQL", "", "not measured: it is not installed", None
        yield "peak memory of any of those", "≤ 2 GB", f"{self.peak_bytes / 1e9:.2f} GB", self.peak_bytes <= 2e9

    def scaling(self) -> Iterator[Row]:
        shapes = {"bookings": workloads.bookings, "with flows and interruptions": workloads.with_flows}
        for name, make in (shapes | {"one contract": workloads.one_contract}).items():
            small, large = (
                self.settling(self.workload(make, n), "--dry-run") for n in (self.bookings // 10, self.bookings)
            )
            tenth, whole = self.timed(small.copy, large.copy)
            yield ratio(f"ten times the input: {name}", whole, tenth, 12)

    def auction_rounds(self) -> Iterator[Row]:
        """In one process, so that starting Python hides nothing. The auction is for the month that fills the ledger."""
        terms = json.loads(EXAMPLE_AUCTION.read_text()) | {"held": "2018-12-17", "start": "2019-01-01"}
        rounds = [{"s1": each["alpha"], "s2": each["beta"]} for each in terms["rounds"]]
        times: dict[tuple[bool, bool], list[float]] = {}
        with closing(Ledger(self.full_ledger)) as full, closing(Ledger(f"sqlite:///{self.folder}/empty.db")) as empty:
            for number, count, ledger in itertools.product(range(15), range(1, len(rounds) + 1), (full, empty)):
                auction = terms | {"id": f"a{number}", "held": f"2018-12-{number + 1:02}", "rounds": rounds[:count]}
                started = time.perf_counter()
                ledger.run_auction(auction)
                times.setdefault((count == len(rounds), ledger is full), []).append(time.perf_counter() - started)
        for last, name in ((False, "an auction round"), (True, "a closing round")):
            on_full, on_empty = (statistics.median(times[last, side]) for side in (True, False))
            yield ratio(f"{name}: on that SQLite ledger, to an empty one", on_full, on_empty, 1.5)

    def throughput(self) -> Iterator[Row]:
        if not shutil.which("wrk"):
            yield "GET /v1/reserve-prices", "", "not measured: wrk is not installed", None
            return
        queries, seconds = _queries(405_000), max(1, self.seconds // TURNS)
        loads: dict[str, Callable[[int], list[str]]] = {
            "empty": lambda turn: ["/ping"],
            "5,000 requests in turn": lambda turn: queries[:5_000],
            "no request twice": lambda turn: queries[5_000 + turn :: TURNS],
        }
        rates, errors = Counter[str](), Counter[str]()
        with serving(f"sqlite:///{self.folder}/served.db", Path(os.devnull)) as (address, _):
            for turn, name in itertools.product(range(TURNS), loads):  # so that a busy moment hits them alike
                rate, failed = self._wrk(address, loads[name](turn), seconds)
                rates[name] += rate // TURNS
                errors[name] += failed
        empty = rates.pop("empty")
        for name, rate in rates.items():
            result = f"{rate / empty:.2f} ({rate:,}/s to {empty:,}/s), {errors[name]} errors in {seconds * TURNS} s"
            holds = rate >= 0.6 * empty and not errors[name]
            yield f"GET /v1/reserve-prices, {name}, to an empty route", "≥ 0.6", result, holds

    def _wrk(self, address: str, paths: list[str], seconds: int) -> tuple[int, int]:
        (listed := self.folder / "paths.txt").write_text("\n".join(paths))
        command = ["wrk", "-t1", "-c16", f"-d{seconds}s", "-s", str(Path(__file__).with_name("paths.lua")), address]
        report = subprocess.run([*command, "--", str(listed)], capture_output=True, text=True, check=True).stdout
        errors = re.findall(r"(?:connect|read|write|timeout|responses:) (\d+)", report)
        return int(re.findall(r"Requests/sec:\s+(\d+)", report)[0]), sum(map(int, errors))

    def one_quote(self) -> Iterator[Row]:
        quote = [*GASCAP, "price", "eustream", "lanzhot", "entry", "year", "2019-10-01"]
        ours, base = self.timed(quote.copy, [sys.executable, "-c", "import pandas"].copy, repeats=15)
        yield ratio("one `gascap price`, to importing pandas", ours, base, 1)


def _queries(count: int) -> list[str]:
    """Distinct requests over three operators, their points, days and within-day hours."""
    years = {"eustream": range(2014, 2022), "net4gas": [2019], "plinovodi": range(2020, 2025)}
    points = workloads.POINTS | {"plinovodi": ("cersak", "sempeter", "rogatec")}
    products = ["day", *(f"within_day&hours={hours}" for hours in range(1, 24))]
    every = [
        f"/v1/reserve-prices?operator={operator}&point={point}&direction={way}&product={product}&start={day}"
        for operator in years
        for day in (date(year, 1, 1) + timedelta(n) for year in years[operator] for n in range(365))
        for point, way in itertools.product(points[operator], ("entry", "exit"))
        for product in products + ["month", "year"] * (day.day == 1)
    ]
    return random.Random(4).sample(every, count)


def ratio(measure: str, ours: float, base: float, bar: float) -> Row:
    return measure, f"≤ {bar}", f"{ours / base:.2f} ({ours:.3g} s to {base:.3g} s)", ours <= bar * base


def main() -> None:
    parts = ("against_yardstick", "scaling", "auction_rounds", "throughput", "one_quote")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bookings", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=60, help="of load on the server")
    parser.add_argument("--skip", nargs="*", default=[], choices=parts[1:])
    options, missed = parser.parse_args(), False
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
    print("| measure | bar | result | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.bookings, options.repeats, options.seconds)
        for measure, bar, result, holds in (
            row for part in parts if part not in options.skip for row in getattr(bench, part)()
        ):
            print(
                f"| {measure} | {bar} | {result} | {'' if holds is None else 'holds' if holds else 'MISSED'} |",
                flush=True,
            )
            missed |= holds is False
    sys.exit(missed)


if __name__ == "__main__":
    main()
