"""Quotes from a server and from the command line, and a plan."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import product
from pathlib import Path

from bench import workloads
from bench.timing import Row, Setting, Times, ratio
from tests.support.serving import GASCAP, serving

_TURNS = 6  # of each load on each server


def throughput(setting: Setting) -> Iterator[Row]:
    if not shutil.which("wrk"):
        yield Row("quotes", "", "not measured: wrk is not installed")
        return
    queries, seconds = workloads.quotes(), max(1, setting.seconds // _TURNS)
    rates, errors, repeated = Counter[tuple[int, str]](), Counter[int](), False
    url = list(setting.databases.values())[-1]()
    with ExitStack() as stack:
        servers = {n: stack.enter_context(serving(url, Path(os.devnull), "--workers", str(n)))[0] for n in (1, 2)}
        for turn, workers, load in product(range(_TURNS), servers, ("ping", "quotes")):
            paths = queries[turn::_TURNS] if load == "quotes" else ["/ping"]
            answered, failed = _wrk(setting.folder, servers[workers], paths, seconds)
            rates[workers, load] += answered // (seconds * _TURNS)
            errors[workers] += failed
            repeated |= load == "quotes" and answered > len(paths)
    if repeated:
        sys.exit("the server answered every distinct quote, and wrk began again: give fewer --seconds")
    for workers in servers:
        quotes, pings = rates[workers, "quotes"], rates[workers, "ping"]
        result = f"{quotes / pings:.2f} ({quotes:,}/s to {pings:,}/s), {errors[workers]} errors"
        holds = quotes >= 0.6 * pings and not errors[workers]
        yield Row(f"quotes, none repeated ÷ pings, with `--workers {workers}`", "≥ 0.6", result, holds)
    yield Row("quotes from 2 workers ÷ from 1", "", f"{rates[2, 'quotes'] / rates[1, 'quotes']:.2f}")


def _wrk(folder: Path, address: str, paths: list[str], seconds: int) -> tuple[int, int]:
    """How many were answered, and how many failed."""
    (listed := folder / "paths.txt").write_text("\n".join(paths))
    command = ["wrk", "-t1", "-c16", f"-d{seconds}s", "-s", str(Path(__file__).with_name("paths.lua")), address]
    report = subprocess.run([*command, "--", str(listed)], capture_output=True, text=True, check=True).stdout
    errors = re.findall(r"(?:connect|read|write|timeout|responses:) (\d+)", report)
    return int(re.findall(r"(\d+) requests in", report)[0]), sum(map(int, errors))


def commands(setting: Setting) -> Iterator[Row]:
    times, profile, example = Times(), workloads.five_years_of_demand(setting.folder), setting.folder / "example"
    times.run("example", *GASCAP, "example", example)
    for _ in range(2 * setting.repeats - 1):
        times.run("price", *GASCAP, "price", "eustream", "lanzhot", "entry", "year", "2019-10-01")
        times.run("pandas", sys.executable, "-c", "import pandas")
        times.run("plan", *GASCAP, "plan", profile, "eustream", "lanzhot", "entry")
        times.run("settle", *GASCAP, "settle", example, "--month", "2019-04", "--db", setting.databases["SQLite"]())
    yield ratio("one `gascap price` ÷ importing pandas", times["price"], times["pandas"], 1)
    yield ratio("a plan of five years at eustream ÷ posting the example month", times["plan"], times["settle"], 2)
