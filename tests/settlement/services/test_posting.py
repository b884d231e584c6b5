"""Runs post the difference from what stands, on both databases."""

import random
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

import settlement
from settlement.ledger.formats import version_table
from tests.support.helpers import LINE, F, czech, flow, index, shipped, slovak, sums, write_tables
from tests.support.tampering import connected, execute

APRIL, CSV = ("--month", "2019-04"), ("--format", "csv")
CUT = "booking,gas_day,nominated,confirmed\nb,2019-04-09,1000,0\n"


def test_a_rerun_posts_nothing_and_stores_each_file_once(gascap, db, example):
    lines = gascap("settle", example, *APRIL, *CSV).rows
    stored = execute(db, "SELECT count(*) FROM content")
    again = gascap("settle", example, *APRIL, *CSV)
    assert again.rows == lines and "posted nothing" in again.err
    assert [{name: row[name] for name in lines[0]} for row in gascap("ledger", *CSV).rows] == lines
    assert [row["entries"] for row in gascap("runs", *CSV).rows] == [str(len(lines)), "0"]
    assert execute(db, "SELECT count(*) FROM content") == stored


def test_corrections_point_at_what_they_correct(gascap, db, tmp_path):
    held, other = czech(firmness="interruptible"), czech(booking="c", shipper="beta")

    def posted(*bookings, **tables):
        run = gascap("settle", write_tables(tmp_path / "month", bookings=bookings, **tables), *APRIL).err.split()[1]
        return [(row["charge"], row["amount"], row["corrects"]) for row in gascap("ledger", "--run", run, *CSV).rows]

    assert posted(held, other) == [("capacity", "311607.30", "")] * 2
    assert posted(held, other, interruptions=CUT) == [("interruption", "-10386.91", "")]
    assert posted(held | {"capacity": 2000}, other) == [
        ("capacity", "311607.30", "1"),
        ("interruption", "-10386.91", "3"),
    ]
    assert posted(other, interruptions=CUT.split("b,2")[0]) == [
        ("capacity", "-623214.60", "4"),
        ("interruption", "20773.82", "5"),
    ]
    assert [row["run"] for row in gascap("ledger", "--shipper", "beta", *CSV).rows] == ["1"]
    steps = gascap("explain", "--entry", "4", "--format", "json").json[0]["steps"]
    assert [(step["label"], step["value"]) for step in steps[-3:]] == [
        ("Amount", "623214.60"),
        ("Posted before", "311607.30"),
        ("This entry", "311607.30"),
    ]
    assert "no longer arises" in gascap("explain", "--entry", "6").out


def test_a_preview_and_bad_input_write_nothing(gascap, db, folder, tmp_path):
    assert len(gascap("settle", folder(bookings=[czech()]), *APRIL, "--preview", *CSV).rows) == 1
    assert not list(tmp_path.glob("*.db"))
    gascap("settle", folder(bookings=[czech()]), *APRIL)
    preview = gascap("settle", folder(bookings=[czech(capacity=900)]), *APRIL, "--preview", *CSV)
    assert [(row["amount"], row["corrects"]) for row in preview.rows] == [("-31160.73", "1")]
    gascap("settle", folder(bookings=[czech(), czech(booking="c", capacity=-1)]), *APRIL, status=2)
    gascap("settle", folder(), *APRIL, status=2)
    assert len(gascap("runs", *CSV).rows) == 1


def test_sources_stand_side_by_side(gascap, db, folder):
    prices = [index("ncg", "2019-04-09", 20), index("eur_czk", "2019-04-08", 25)]
    shared = {"flows": [flow(czech(), "2019-04-09", 1000)], "indices": prices}
    gascap("settle", folder(bookings=[czech()], **shared), *APRIL, "--source", "east")
    same = czech(point="21Z000000000489Y", end="2019-04-30", firmness="firm")
    both = gascap("settle", folder(bookings=[same, czech(booking="c")], **shared), *APRIL, "--source", "west", *CSV)
    assert sums(both.rows, "charge") == {("capacity",): F("623214.6"), ("commodity",): 1500}
    clash = gascap("settle", folder(bookings=[czech(capacity=5)]), *APRIL, "--source", "west", status=2)
    assert "east: bookings.csv, row 2 gives the same id with another capacity" in clash.err
    assert "1 reversed" in gascap("settle", folder(bookings=[czech(booking="d")]), *APRIL, "--source", "west").err
    gascap("replay")


def test_a_range_keeps_each_months_own_sources(gascap, db, folder):
    gascap(
        "settle",
        folder(bookings=[czech(booking="extra", start="2019-05-01")]),
        "--month",
        "2019-05",
        "--source",
        "extra",
    )
    lines = gascap("settle", folder(bookings=[czech(end="2019-06-30")]), "--month", "2019-04..2019-06", *CSV).rows
    assert [(row["month"][-1], row["booking"]) for row in lines] == [("4", "b"), ("5", "b"), ("5", "extra"), ("6", "b")]
    gascap("replay")


def test_amounts_beyond_64_bits_and_odd_names_come_back_whole(gascap, db, folder):
    name = """Ž "x" 'y' \\N %s ?, \\."""
    gascap("settle", folder(bookings=[czech(shipper=name, booking="\\.", capacity=10**25)]), *APRIL)
    (entry,) = gascap("ledger", "--shipper", name, "--format", "json").json
    assert (entry["shipper"], entry["booking"], F(entry["amount"])) == (name, "\\.", F("311.6073") * 10**25)
    gascap("replay")


def test_the_ledger_always_sums_to_a_fresh_dry_run(db, folder):
    chance, bookings, cuts, inputs = random.Random(20190401), {}, [], {}
    with closing(settlement.Ledger(db)) as ledger:
        for _ in range(30):
            name, move = f"b{chance.randrange(8)}", chance.choice(["book", "book", "remove", "cut", "rerun"])
            if move == "book":
                cells = {"booking": name, "shipper": chance.choice("xyz"), "capacity": chance.randrange(100, 10**6)}
                cells |= {"start": "2019-04-01", "product": "quarter", "firmness": "interruptible", "contract": "one"}
                bookings[name] = chance.choice([slovak, czech])(**cells, premium=chance.choice(["", "0.37"]))
            elif move == "remove" and len(bookings) > 1:
                bookings.pop(name, None)
            elif move == "cut":
                day = f"2019-0{chance.randint(4, 6)}-{chance.randint(10, 30)}"
                cuts.append(
                    {"booking": name, "gas_day": day, "available": 50, "allocated": 9, "nominated": 90, "confirmed": 70}
                )
            if not bookings:
                continue
            live = [cut for cut in cuts if cut["booking"] in bookings]
            path, months = (
                folder(bookings=bookings.values(), **{"interruptions": live} if live else {}),
                chance.choice([(4,), (5, 6), (4, 5, 6)]),
            )
            ledger.settle(path, f"2019-0{months[0]}..2019-0{months[-1]}")
            inputs |= {month: settlement.settle(path, f"2019-0{month}").lines.to_dict("records") for month in months}
            assert sums(ledger.entries().to_dict("records"), *LINE) == sums(
                [row for rows in inputs.values() for row in rows], *LINE
            )
        assert ledger.replay().identical and len(ledger.runs()) > 20


def test_diff_names_the_input_the_tariff_or_the_index_that_moved_each_line(gascap, db, folder):
    steady = [
        slovak(booking="indexed", start="2019-04-01"),
        czech(booking="repriced", point="tru"),
        czech(booking="still"),
    ]
    held = czech(firmness="interruptible")
    gascap("settle", folder(bookings=[*steady, held, czech(booking="grown")]), *APRIL)
    changed = {
        "indices": [index("hicp_eu", 2017, 3), index("hicp_eu", 2021, 9)],
        "tariff": shipped("net4gas-2019", "3818.06", "3900"),
    }
    gascap(
        "settle",
        folder(bookings=[*steady, held, czech(booking="grown", capacity=1001)], interruptions=CUT, **changed),
        *APRIL,
    )
    moved = gascap("diff", 1, 2, *CSV).rows
    assert {row["booking"]: row["cause"] for row in moved} == {
        "indexed": "index hicp_eu 2017: 1.7 → 3",
        "repriced": "tariff net4gas-2019: rates.exit.tru 3818.06 → 3900",
        "grown": "bookings.csv row 6, grown: capacity 1000 → 1001",
        "b": "interruptions.csv row 2 added: booking b, gas_day 2019-04-09, nominated 1000, confirmed 0",
    }
    assert [(row["before"], row["after"]) for row in gascap("diff", 2, 1, *CSV).rows if row["booking"] == "grown"] == [
        ("311918.91", "311607.30")
    ]
    assert not gascap("diff", 2, 2, *CSV).rows and "no such run" in gascap("diff", 1, 3, status=2).err


@pytest.mark.parametrize("table", ["run", "entry", "record", "content"])
def test_the_database_itself_refuses_changes(gascap, db, example, table):
    gascap("settle", example, *APRIL)
    column = {"run": "kind", "entry": "amount", "record": "kind", "content": "hash"}[table]
    for statement in (f"UPDATE {table} SET {column} = {column}", f"DELETE FROM {table}"):
        with pytest.raises(DBAPIError, match="only grows"):
            execute(db, statement)


def test_the_migrations_make_the_tables_that_the_code_declares(gascap, db, example):
    gascap("settle", example, *APRIL)
    with connected(db) as connection:
        options = {"compare_type": False, "version_table": version_table(connection)}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), SQLModel.metadata) == []


def test_a_database_from_a_newer_version(gascap, db, example):
    gascap("settle", example, *APRIL)
    execute(db, f"UPDATE {'alembic' if db.startswith('sqlite') else 'gascap'}_version SET version_num = '9999'")
    for command in (["runs"], ["replay"], ["settle", example, *APRIL]):
        assert "from a newer gascap" in gascap(*command, status=2).err


@pytest.mark.parametrize(
    "url",
    [
        "example",
        "host=db dbname=books",
        "mysql://host/db",
        "sqlite:///no/such/folder/a.db",
        "sqlite:///example/flows.csv",
    ],
)
def test_a_database_that_cannot_be_used(gascap, example, url):
    assert gascap("settle", example, *APRIL, "--db", url, status=2).err.startswith("Error: ")
