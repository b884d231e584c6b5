"""A seeded sequence of operations on one ledger, with everything checked after each."""

import random
import re
from collections import Counter
from contextlib import closing

import auction
from tests.simulation.doors import Doors
from tests.simulation.model import MONTHS, Event, Model
from tests.simulation.operations import WEIGHTS, Operations, write_tariffs
from tests.support.helpers import LINE, index, sums, write_tables

_GOOD_REASONS = re.compile(
    "was closed by run|is not closed|cannot be undone|already undone|no such|credit limit|nothing stands|"
    "nothing is posted|would take its place|was withdrawn|was cancelled|not posted yet"
)


class Simulation:
    def __init__(self, url, folder, seed):
        self.chance, self.doors, tariffs = random.Random(seed), Doors(url, folder), write_tariffs(folder)
        self.model, self.accepted = Model(tariffs), Counter()
        self.operations = Operations(self.doors, self.model, self.chance, tariffs)
        self.posted_before, self.closed = {}, {}  # by run, and by month
        self.due = {month: {} for month in MONTHS}

        prices = [index(series, f"{month}-01", 25) for month in MONTHS for series in ("ncg", "eur_czk")]
        assert self.doors.call("add_indices", write_tables(folder, prices=prices) / "prices.csv")
        self.model.events.append(Event("index", 1, tables={"indices": prices}))

    def posted(self):
        entries = self.doors.ledger.entries().to_dict("records")
        return {month: sums([row for row in entries if row["month"] == month], *LINE) for month in MONTHS}

    def step(self, name):
        head, before = self.doors.head(), self.posted()
        call, events = getattr(self.operations, name)(head + 1)
        if not call():
            assert _GOOD_REASONS.search(self.doors.said), self.doors.said
            assert self.doors.head() == head, "a refusal wrote a run"
            return
        if self.doors.head() == head:  # it was so already, as the model must find too
            events = []
        self.model.events += events
        self.accepted[name] += 1
        self.posted_before[head + 1], after = before, self.posted()
        if self.chance.random() < 0.3:
            call()
            assert self.posted() == after, "a retry moved an amount"
        self.check(events, before, after)
        for run in range(head + 1, self.doors.head() + 1):
            self.posted_before.setdefault(run, after)
            assert self.doors.ledger.replay(run).identical

    def check(self, events, before, after):
        due = {month: self.model.due(month) for month in MONTHS}
        assert self.standing() == due
        for event in events:
            if event.kind in ("folder", "added", "settled"):
                assert all(after[month] == due[month] for month in event.months)
            elif event.kind in ("win", "cancellation"):  # a month that was up to date stays so
                assert all(after[month] == due[month] for month in MONTHS if before[month] == self.due[month])
            elif event.kind == "undoing":
                self.check_undoing(event.name, before, after)
            elif event.kind == "closing":
                self.closed[event.months[0]] = after[event.months[0]], due[event.months[0]]
            elif event.kind == "reopening":
                self.closed.clear()
        assert all((after[month], due[month]) == frozen for month, frozen in self.closed.items())
        self.due = due

    def check_undoing(self, run, before, after):
        touched = set(self.doors.ledger.entries(run=run).month)
        assert after == {month: (self.posted_before[run] if month in touched else before)[month] for month in MONTHS}

    def standing(self):
        """What the ledger finds due, asked for the whole range or month by month."""
        found = []
        for span in self.chance.choice([MONTHS, [f"{MONTHS[0]}..{MONTHS[-1]}"]]):
            try:
                found += self.doors.ledger.settle(None, span, preview=True).statement.lines.to_dict("records")
            except auction.InputError as error:
                assert "nothing stands" in str(error), error
        return {month: sums([row for row in found if row["month"] == month], *LINE) for month in MONTHS}


def simulate(url, folder, seed, steps):
    """Each operation comes once, and then they are drawn. The answer counts those that were accepted."""
    simulation = Simulation(url, folder, seed)
    with closing(simulation.doors):
        names = [*WEIGHTS, *simulation.chance.choices(list(WEIGHTS), list(WEIGHTS.values()), k=steps - len(WEIGHTS))]
        for number, name in enumerate(names, 1):
            try:
                simulation.step(name)
            except Exception as error:
                error.add_note(f"Seed {seed}, step {number}: {name}")
                raise
        assert simulation.doors.ledger.replay().identical
    return simulation.accepted
