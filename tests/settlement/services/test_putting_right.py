"""Undoing, cancelling, closing months and credit limits."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import auction
import settlement
from tests.support.helpers import EXAMPLE, F, czech, flow, index, sale, slovak, write_tables

APRIL, CSV = ("--month", "2019-04"), ("--format", "csv")
PRICE = F("311.6073")
PARTIES = ("--parties", EXAMPLE / "parties.csv")


def test_undo_restores_the_amounts_the_folder_and_the_tariffs(gascap, db, example, folder, dearer, owed):
    gascap("settle", example, *APRIL)
    before = owed("booking", "charge")
    for _ in range(2):  # the slip, and a second try
        gascap("settle", folder(bookings=[czech()]), *APRIL, "--tariffs", dearer)
    assert "Nothing was written" in gascap("undo", 2, "--preview").err and owed("booking", "charge") != before
    assert "run 2 is undone" in gascap("undo", 2, "--reason", "wrong folder").err
    assert owed("booking", "charge") == before
    assert "already undone, by run 4" in gascap("undo", 2, status=2).err
    runs = gascap("runs", *CSV).rows
    assert [row["undone_by"] for row in runs] == ["", "4", "4", ""] and runs[3]["reason"] == "wrong folder"
    assert "posted nothing" in gascap("settle", *APRIL).err
    explained = gascap("explain", "--run", 4, "--booking", "west").out
    assert "as before run 2" in explained and "ERO 1/2018" in explained and "not what these steps give" not in explained
    assert "transit-in" in gascap("diff", 3, 4).out
    gascap("invoice", *APRIL, *PARTIES)
    gascap("export", 6, "all.zip")
    gascap("replay", "all.zip")


def test_an_undoing_can_be_undone_and_the_first_run_too(gascap, folder, owed):
    gascap("settle", folder(bookings=[czech()]), *APRIL)
    gascap("undo", 1)
    assert owed("currency") == {} and "nothing stands" in gascap("settle", *APRIL, status=2).err
    gascap("undo", 2)
    assert owed("currency") == {("CZK",): 1000 * PRICE} and "posted nothing" in gascap("settle", *APRIL).err
    gascap("replay")


def test_undo_names_the_later_run_that_is_in_the_way(gascap, client, folder, dearer, run_auction):
    gascap("tariffs", "add", dearer)
    gascap("settle", folder(bookings=[czech(firmness="interruptible")]), *APRIL)
    gascap("settle", folder(bookings=[czech(booking="c")]), *APRIL, "--source", "west")
    gascap("settle", folder(bookings=[czech(start="2019-05-01")]), "--month", "2019-05")
    assert "run 3 (settle west) changed 2019-04" in gascap("undo", 2, status=2).err
    assert "run 3 (settle west) settled 2019-04 with it" in gascap("undo", 1, status=2).err
    gascap("undo", 3)
    cut = {"id": "1", "booking": "b", "gas_day": "2019-04-09", "nominated": "5", "confirmed": "0"}
    client.post("/v1/interruptions", json=[cut]).raise_for_status()
    assert "run 6 (input interruptions) builds on it" in gascap("undo", 2, status=2).err
    for number in (6, 2, 4, 1):
        gascap("undo", number)
    run_auction(sale("a", {"alpha": "5"}))
    assert (
        "gascap auction cancel a" in gascap("undo", 11, status=2).err
        and "no such run" in gascap("undo", 99, status=2).err
    )
    gascap("replay")


@pytest.mark.parametrize("settled", [False, True])
def test_cancelling_reverses_the_bookings_and_what_hung_on_them(gascap, db, folder, run_auction, owed, settled):
    run_auction(terms := sale("right", {"alpha": "1000"}))
    if settled:
        gascap("settle", folder(bookings=[czech(shipper="beta")]), *APRIL)
    before = owed("booking", "charge")
    run_auction(terms | {"id": "wrnog"})
    gascap("auction", "cancel", "wrnog", status=2)
    gascap("auction", "cancel", "wrnog", "--reason", " ", status=2)
    assert "moves by -311,607.30 CZK" in gascap("auction", "cancel", "wrnog", "--reason", "mistyped id").err
    assert owed("booking", "charge") == before
    assert "already cancelled" in gascap("auction", "cancel", "wrnog", "--reason", "again").err
    assert [row["status"] for row in gascap("auction", "list", *CSV).rows] == ["closed", "cancelled"]
    assert "Cancelled" in gascap("auction", "show", "wrnog").out
    assert "was cancelled" in run_auction(terms | {"id": "wrnog"}, status=2).err
    assert "posted nothing" in gascap("settle", *APRIL).err
    gascap("invoice", *APRIL, *PARTIES)
    gascap("replay")


def test_cancelling_one_year_reprices_the_rest_of_its_contract(gascap, run_auction, owed):
    side = {name: slovak()[name] for name in ("operator", "point", "direction")}
    year = {"held": "2018-07-02", "product": "year", "sides": [side], "large_step": "2", "small_step": "1"}
    run_auction(sale("y1", {"alpha": "1000"}, **year, start="2018-10-01"))
    alone = owed("month", "charge")
    run_auction(sale("y2", {"alpha": "1000"}, **year, start="2019-10-01"))
    gascap("settle", "--month", "2018-11")
    assert owed("month", "charge")["2018-10", "capacity"] != alone["2018-10", "capacity"]
    gascap("auction", "cancel", "y2", "--reason", "void")
    assert owed("month", "charge") == alone
    gascap("replay")


def test_a_folder_that_names_a_win_stands_in_the_way_of_cancelling(gascap, folder, run_auction):
    run_auction(sale("a", {"alpha": "1000"}, firmness="interruptible"))
    gascap(
        "settle", folder(interruptions="booking,gas_day,nominated,confirmed\na:alpha:net4gas,2019-04-09,9,0\n"), *APRIL
    )
    assert "interruptions.csv, row 2" in gascap("auction", "cancel", "a", "--reason", "void", status=2).err


def test_nothing_changes_a_closed_month(gascap, client, folder, dearer, run_auction, tmp_path):
    prices = [index("ncg", "2019-04-09", 20), index("eur_czk", "2019-04-08", 25)]
    month = folder(bookings=[czech()], flows=[flow(czech(), "2019-04-09", 1000)], indices=prices)
    run_auction(sale("a", {"beta": "5"}))
    gascap("settle", month, *APRIL)
    gascap("months", "close", "2019-04")
    write_tables(tmp_path, revised=[index("ncg", "2019-04-09", 30)], unrelated=[index("ncg", "2019-06-09", 30)])
    for command in (
        ["settle", folder(bookings=[czech(capacity=1)]), "--month", "2019-03..2019-05", "--yes"],
        ["undo", 2],
        ["auction", "cancel", "a", "--reason", "void"],
        ["tariffs", "add", dearer],
        ["indices", "add", "revised.csv"],
    ):
        assert "2019-04 was closed by run 3" in gascap(*command, status=2).err
    assert "was closed" in run_auction(sale("b", {"gamma": "5"}), status=2).err
    assert client.post("/v1/bookings", json=[czech(booking="c", capacity="5")]).status_code == 409
    for command in (["settle", month, *APRIL], ["indices", "add", "unrelated.csv"], ["invoice", *APRIL, *PARTIES]):
        gascap(*command)
    assert [(row["month"], row["status"], row["invoices"]) for row in gascap("months", "list", *CSV).rows] == [
        ("2019-04", "closed", "2")
    ]
    gascap("months", "reopen", "2019-04", status=2)
    gascap("months", "reopen", "2019-04", "--reason", "late booking")
    gascap("tariffs", "add", dearer)
    assert "not posted yet" in gascap("months", "close", "2019-04", "--strict", status=2).err
    assert "nothing is posted" in gascap("months", "close", "2091-04", status=2).err
    gascap("replay")


def test_a_limit_holds_across_open_auctions_and_wins_until_they_are_invoiced(gascap, db, run_auction):
    def left():
        return [
            F(gascap("credit", "list", *CSV).rows[0][name]) / PRICE
            for name in ("in_open_auctions", "won_not_invoiced", "left")
        ]

    gascap("credit", "set", "alpha", 31_160_730, "czk")
    run_auction(sale("open", {"alpha": "70000", "beta": "60000"}))
    run_auction(sale("won", {"alpha": "20000"}, held="2019-03-19"))
    assert left() == [70_000, 20_000, 10_000]
    third = sale("third", {"alpha": "10001"}, held="2019-03-20")
    assert "beyond its credit limit" in run_auction(third, status=2).err
    gascap("invoice", *APRIL, *PARTIES)
    run_auction(third)
    gascap("auction", "cancel", "open", "--reason", "void")
    gascap("auction", "cancel", "third", "--reason", "void")
    assert left() == [0, 0, 100_000]
    gascap("credit", "set", "alpha", "none", "CZK")
    assert not gascap("credit", "list", *CSV).rows
    for wrong in (["alpha", "1,5", "CZK"], ["alpha", "5", "CKZ"], ["alpha", "CZK", "5"]):
        gascap("credit", "set", *wrong, status=2)


def test_of_racing_rounds_only_those_within_the_limit_pass(db):
    def bid(number):
        with closing(settlement.Ledger(db)) as ledger:
            try:
                return bool(ledger.run_auction(sale(f"a{number}", {"alpha": "70000", "beta": "60000"})))
            except auction.InputError as error:
                assert "credit limit" in str(error)
                return False

    with closing(settlement.Ledger(db)) as ledger, ThreadPoolExecutor(6) as pool:
        ledger.set_credit("alpha", 50_000_000, "CZK")
        assert sum(pool.map(bid, range(6))) == 2  # each is 21,812,511
