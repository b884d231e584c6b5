"""A large month is worked out only for the shippers that a change concerns. Here every month counts as large."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from decimal import Decimal

import pytest

import settlement
from auction.errors import InputError
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from auction.tables.files import Style
from settlement.inputs.sources import read_folder
from settlement.ledger import inserting
from settlement.model.lines import ENTRY_COLUMNS
from settlement.model.statement import records, totals_by_shipper
from settlement.services import explaining, listings, month_inputs, rows, settling, summaries, undoing
from settlement.services.access import LedgerAccess
from settlement.services.selection import Selection
from tests.settlement.test_random_folders import Folder
from tests.support.helpers import czech, sale
from tests.support.tampering import drop_guards, execute

NEVER = 10**9


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(summaries, "_LINES_A_SHIPPER", 0)
    monkeypatch.setattr(month_inputs, "LARGE", 0)


class Busy(Folder):
    """Five shippers, and none of the tables that tie one to another."""

    def __init__(self, seed):
        super().__init__(seed)
        self.points = [point for point in self.points if point != "domestic"]
        self.held = [self.booking(number) for number in range(16)]

    def place(self):
        return super().place() | {"shipper": self.pick(["a", "b", "č", "d", "=e"])}

    def size(self):
        return self.pick([1, 700, 20000, "33333.333", 10**19])

    def day(self, first=None, last=None):
        day = super().day(first, last)
        return day if first else day.replace(month=self.first.month, year=self.first.year, day=min(day.day, 28))

    def flow(self):
        unit = "m3" if "m3/d" in self.units else "MWh"
        return self.place() | {"gas_day": self.day(), "quantity": self.chance.randrange(1, 10**6), "unit": unit}

    def cut(self):
        of = self.pick(self.held)
        return {"booking": of["booking"], "gas_day": of["start"], "available": 0, "allocated": 0, "nominated": 9}

    def change(self, number):
        """How it comes, its table, and its row."""
        way = self.pick(["added", "added", "sent", "sent", "folder", "withdrawn", "undone"])
        table = self.pick(["bookings", "bookings", "flows", "interruptions"])
        if table == "bookings":
            return way, table, self.booking(self.chance.randrange(24) if way == "added" else 100 + number)
        return way, table, self.flow() if table == "flows" else self.cut() | {"confirmed": 2}


def story(seed, folder, url):
    """All that a user is told over a month's changes, and how often only some shippers were worked out."""
    made, told, sent, brief = Busy(seed), [], [], 0
    months = [Month.of(made.first) + n for n in range(made.pick([1, 1, 2]))]
    tables = {"bookings": made.held, "flows": [made.flow() for _ in range(6)], "indices": made.tables()["indices"]}

    def settle(access, adds=False, **given):
        brought = settling.Brought(read_folder(folder(**given), Layer(), Style(), adds=adds) if given else None)
        done = settling.settle(access, months, brought, totals_suffice=True)
        told.append((done.count, totals_by_shipper(done.due), done.doubts, done.seal()))
        return done.due.charge.among("").any()

    with closing(LedgerAccess.at(url)) as ledger:
        settle(ledger.anew(), **tables)
        for number in range(6):
            (way, table, row), access = made.change(number), ledger.anew()
            try:
                if way == "sent":
                    row = {name: str(cell) for name, cell in row.items() if cell != ""}
                    (receipt,) = rows.send_rows(access, table, [{"id": f"r{number}"} | row], Layer())
                    sent.append((table, receipt.id))
                elif way == "withdrawn" and sent:
                    rows.withdraw_row(access, *sent.pop(), Layer())
                elif way == "undone":
                    undoing.undo(access, listings.list_runs(access)[-1].run)
                elif way == "folder":
                    tables[table] = [*tables.get(table, []), row]
                given = {"added": {"adds": True, table: [row]}, "folder": tables}.get(way, {})
                brief += settle(access, **given)
            except InputError as error:
                told.append(str(error))
            told.append(access.findings.warnings)
        entries = listings.list_entries(ledger, Selection())
        for entry in random.Random(seed).sample(entries.entry.tolist(), 2):
            found = explaining.explain_entry(ledger, entry)
            told.append((found.steps, [each for each in found.trail.inputs if each.table != "interruptions"]))
    return [*told, *records(entries, ENTRY_COLUMNS)], brief


@pytest.mark.parametrize("seed", range(8))
def test_the_shortcuts_tell_and_post_what_the_whole_calculation_does(seed, folder, large, monkeypatch):
    short, times_taken = story(seed, folder, "short.db")
    monkeypatch.setattr(month_inputs, "LARGE", NEVER)
    assert (short, 0) == story(seed, folder, "whole.db")
    assert times_taken


ALPHA, BETA = czech(booking="a1"), czech(booking="b1", shipper="beta")
MONTH = ("--month", "2019-04")


def test_an_excerpt_reads_numbers_as_its_whole_file_shows_them(gascap, folder, url, large):
    """Only beta's row proves that the point groups thousands."""
    given = folder(bookings=[ALPHA | {"capacity": "1.250"}, BETA | {"capacity": "1.000,5"}])
    gascap("settle", given, *MONTH)
    assert gascap("ledger", "--format", "csv").rows[0]["quantity"] == "1250.000"
    assert "replay the run" not in gascap("explain", "--entry", 1).out


def test_an_altered_entry_of_a_shipper_that_moves_stops_the_run(gascap, folder, db, large):
    gascap("settle", folder(bookings=[ALPHA, BETA]), *MONTH)
    drop_guards(db)
    execute(db, "UPDATE entry SET amount = '1.00' WHERE shipper = 'beta'")
    refused = gascap("settle", folder(bookings=[BETA | {"capacity": 7}]), "--add", *MONTH, status=2)
    assert "the entries of run 1 are not what their hash says" in refused.err


def test_the_totals_of_an_added_row_count_every_line(gascap, folder, url, large):
    gascap("settle", folder(bookings=[ALPHA, ALPHA | {"booking": "a2"}, BETA]), *MONTH)
    added = gascap("settle", folder(bookings=[BETA | {"booking": "b2", "capacity": 5}]), "--add", *MONTH)
    whole = gascap("settle", *MONTH, "--format", "csv")
    assert "totals of 4 lines" in added.out
    assert added.out.splitlines()[-1] == f"Total CZK: {sum(Decimal(row['amount']) for row in whole.rows):,f}"
    assert "posted nothing" in whole.err
    gascap("replay")


@pytest.mark.parametrize(
    ("terms", "tries", "shippers"),
    [
        (sale("open", {"beta": "100000", "gamma": "1"}), 1, {"alpha"}),
        (sale("may", {"beta": "5"}, start="2019-05-01", held="2019-04-15"), 1, {"alpha"}),
        (sale("april", {"beta": "5"}), 2, {"alpha", "beta"}),
    ],
    ids=["a round", "a close for another month", "a close for this month"],
)
def test_an_auction_goes_on_while_a_month_is_worked_out(gascap, folder, db, monkeypatch, terms, tries, shippers):
    work_out, calls, pool = settling.work_out, [], ThreadPoolExecutor(1)

    def interrupted(*arguments, **options):
        found = work_out(*arguments, **options)
        calls.append(found)
        with closing(settlement.Ledger(db)) as other:
            pool.submit(other.run_auction, terms).result(timeout=60)
        return found

    monkeypatch.setattr(settling, "work_out", interrupted)
    lines = gascap("settle", folder(bookings=[ALPHA]), *MONTH, "--format", "csv").rows
    assert (len(calls), {line["shipper"] for line in lines}) == (tries, shippers)
    gascap("replay")


def test_a_month_that_keeps_moving_is_worked_out_under_the_lock(gascap, folder, db, monkeypatch):
    monkeypatch.setattr(settling, "_still_holds", lambda *_: False)
    assert "Run 1 posted 1 entry" in gascap("settle", folder(bookings=[ALPHA]), *MONTH).err


def test_a_run_of_many_entries_is_stored_as_hashed_and_leaves_the_guards_in_place(gascap, folder, url, monkeypatch):
    monkeypatch.setattr(inserting, "_AT_ONCE", 100)
    many = [czech(booking=f"0{number}", shipper=f"s{number % 3}", capacity=number) for number in range(1, 251)]
    due = gascap("settle", folder(bookings=many), *MONTH, "--format", "csv").rows
    posted = gascap("ledger", "--format", "csv").rows
    assert [{name: entry[name] for name in due[0]} for entry in posted] == due
    gascap("replay")
    with pytest.raises(Exception, match="the ledger only grows"):
        execute(url, "REPLACE INTO entry SELECT * FROM entry")
