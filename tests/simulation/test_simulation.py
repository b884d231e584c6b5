import random
from itertools import count

from tests.simulation.operations import WEIGHTS
from tests.simulation.run import simulate
from tests.simulation.stress import Stress


def test_every_month_equals_a_fresh_calculation_after_every_operation(db, tmp_path):
    """A short one on each database. `make soak` runs many long ones."""
    accepted = simulate(db, tmp_path, seed=len(db.partition(":")[0]), steps=35)
    assert len(accepted) >= len(WEIGHTS) - 3, accepted


def test_the_kills_and_races_of_the_soak_run(tmp_path):
    numbers = count()
    stress = Stress(lambda: f"sqlite:///{tmp_path}/{next(numbers)}.db", tmp_path, random.Random(1))
    assert "kill" in stress.kill() and stress.race() == "raced"
