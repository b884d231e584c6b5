"""Timing jobs, and a result as a row of the table."""

import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    measure: str
    bar: str
    result: str
    holds: bool | None = None


@dataclass(frozen=True)
class Setting:
    folder: Path  # for anything that a part writes
    databases: dict[str, Callable[[], str]]  # each gives a new ledger's URL
    bookings: int
    repeats: int
    seconds: int
    months: int


class Times:
    """Each job's times. Jobs take turns, so that a busy moment hits them alike, and the median counts."""

    def __init__(self) -> None:
        self._seconds = defaultdict[str, list[float]](list)
        self.peak_bytes = defaultdict[str, int](int)

    def __getitem__(self, job: str) -> float:
        return statistics.median(self._seconds[job])

    def add(self, job: str, seconds: float) -> None:
        self._seconds[job].append(seconds)

    @contextmanager
    def of(self, job: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.add(job, time.perf_counter() - started)

    def run(self, job: str, *command: object) -> None:
        """A whole process, from its start to its end."""
        with self.of(job):
            process = start(*command)
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"failed: {' '.join(map(str, command))}")
        self.peak_bytes[job] = max(self.peak_bytes[job], usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))


def start(*command: object) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def ratio(measure: str, ours: float, base: float, bar: float) -> Row:
    return Row(measure, f"≤ {bar}", f"{ours / base:.2f} ({ours:.3g} s to {base:.3g} s)", ours <= bar * base)
