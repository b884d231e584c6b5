"""`make soak`: long simulations, and many kills and races, on SQLite and PostgreSQL."""

import argparse
import random
import tempfile
from collections import Counter
from itertools import count
from pathlib import Path

from tests.simulation.run import simulate
from tests.simulation.stress import Stress
from tests.support import postgres


def soak(new_database, folder, options):
    tally = Counter()
    for seed in range(options.seed, options.seed + options.simulations):
        (own := folder / f"seed{seed}").mkdir()
        tally["simulated operations"] += options.steps
        tally["of those accepted"] += simulate(new_database(), own, seed, options.steps).total()
    stress = Stress(new_database, folder, random.Random(options.seed))
    for trial in range(options.trials):
        tally[stress.race() if trial % 2 else stress.kill()] += 1
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--simulations", type=int, default=4, help="on each database")
    parser.add_argument("--steps", type=int, default=120, help="of each simulation")
    parser.add_argument("--trials", type=int, default=600, help="kills and races on each database")
    parser.add_argument("--only", choices=("sqlite", "postgresql"))
    options, numbers = parser.parse_args(), count()
    if options.only != "sqlite" and not postgres.binaries():
        parser.error("PostgreSQL is not installed. Install it, or use --only sqlite")
    if options.only != "postgresql":
        with tempfile.TemporaryDirectory() as folder:
            print(
                "SQLite:",
                dict(soak(lambda: f"sqlite:///{folder}/{next(numbers)}.db", Path(folder), options)),
                flush=True,
            )
    if options.only != "sqlite":
        options.seed += options.simulations
        with tempfile.TemporaryDirectory() as folder, postgres.running("fsync=off") as server:
            print("PostgreSQL:", dict(soak(server.new_database, Path(folder), options)))


if __name__ == "__main__":
    main()
