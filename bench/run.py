"""`make bench`: each figure as a ratio within this one run. docs/speed.md explains them."""

import argparse
import os
import platform
import sys
from collections.abc import Callable
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.large_month import daily_jobs, invoicing, rounds, shapes
from bench.old_ledger import old_ledger
from bench.prices import commands, throughput
from bench.timing import Setting
from tests.support import postgres

PARTS = {part.__name__: part for part in (daily_jobs, shapes, rounds, invoicing, old_ledger, throughput, commands)}
_VERDICTS = {None: "", True: "holds", False: "missed"}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default all: {', '.join(PARTS)}")
    parser.add_argument("--bookings", type=int, default=1_000_000)
    parser.add_argument("--months", type=int, default=36, help="of the old ledger")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=30, help="of each load on each server")
    parser.add_argument("--sqlite-only", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    return options


def main() -> None:
    options, numbers, missed = _options(), count(), False
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
    print("| measure | bar | result | |\n|---|---|---|---|")
    with TemporaryDirectory() as folder:
        for name in options.parts or PARTS:
            with TemporaryDirectory() as ledgers, ExitStack() as stack:
                databases: dict[str, Callable[[], str]] = {"SQLite": lambda: f"{ledgers}/{next(numbers)}.db"}
                if postgres.binaries() and not options.sqlite_only:
                    databases["PostgreSQL"] = stack.enter_context(postgres.running()).new_database
                sizes = options.bookings, options.repeats, options.seconds, options.months
                for row in PARTS[name](Setting(Path(folder), databases, *sizes)):
                    print(f"| {row.measure} | {row.bar} | {row.result} | {_VERDICTS[row.holds]} |", flush=True)
                    missed |= row.holds is False
    sys.exit(missed)


if __name__ == "__main__":
    main()
