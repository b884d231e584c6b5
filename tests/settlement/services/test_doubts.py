"""Slips are found before they are posted: asked about at a terminal, warned of in a script, refused when strict."""

import io
import sys

import pytest

import settlement
from tests.support.helpers import EXAMPLE, F, czech, flow, index, sale, slovak

APRIL = ("--month", "2019-04")
PRICES = [index("ncg", "2019-04-09", 20), index("eur_czk", "2019-04-08", 25)]
BOTH = [czech(), czech(booking="c", shipper="beta", capacity=10)]
FLOW = flow(czech(), "2019-04-09", 1000)
MONTH = {"bookings": BOTH, "flows": [FLOW], "indices": PRICES}


@pytest.fixture
def ledger(folder):
    (found := settlement.Ledger()).settle(folder(**MONTH), "2019-04", strict=True)
    return found


@pytest.mark.parametrize(
    ("tables", "source", "kind", "before", "after"),
    [
        (MONTH | {"bookings": BOTH[:1]}, "default", "shipper_vanishes", "3116.07", None),
        ({"bookings": BOTH}, "default", "table_vanishes", "316223.37", "314723.37"),
        (MONTH | {"bookings": [czech(capacity=100), BOTH[1]]}, "default", "much_vanishes", "316223.37", "35776.80"),
        ({"flows": [FLOW | {"quantity": 900}]}, "other", "flow_twice", "313107.30", "314457.30"),
        ({"bookings": BOTH}, "other", "booking_twice", "316223.37", "316223.37"),
        ({"bookings": [czech(booking="again")]}, "other", "booking_twice", "313107.30", "624714.60"),
        ({"bookings": [czech(booking="d", shipper="Beta", capacity=20)]}, "other", "names_alike", "3116.07", "9348.22"),
    ],
)
def test_each_doubt_gives_the_amounts_before_and_after(ledger, folder, tables, source, kind, before, after):
    with pytest.raises(settlement.Doubted) as refusal:
        ledger.settle(folder(**tables), "2019-04", source=source, strict=True)
    assert len(ledger.runs()) == 1
    posting = ledger.settle(folder(**tables), "2019-04", source=source)
    assert [(d.kind, d.before["CZK"], d.after.get("CZK")) for d in posting.doubts] == [(kind, before, after)]
    assert posting.doubts == refusal.value.doubts and str(posting.doubts[0]) in posting.statement.warnings
    assert not ledger.settle(folder(**tables), "2019-04", source=source, strict=True).doubts  # it is asked once


def test_an_ordinary_correction_raises_none(ledger, folder):
    assert (
        len(
            ledger.settle(folder(**MONTH | {"bookings": [czech(capacity=900), BOTH[1]]}), "2019-04", strict=True).posted
        )
        == 1
    )


def test_a_folder_with_no_tables_never_replaces_one_that_had_some(gascap, ledger, folder, run_auction):
    run_auction(sale("a", {"gamma": "5"}))
    assert "holds no tables" in gascap("settle", folder(), *APRIL, "--yes", status=2).err


def test_a_month_that_is_invoiced(gascap, example):
    gascap("settle", example, *APRIL)
    gascap("invoice", *APRIL, "--parties", EXAMPLE / "parties.csv")
    (example / "bookings.csv").write_text((example / "bookings.csv").read_text().replace("12000,", "13000,"))
    assert "2019-04 is already invoiced (" in gascap("settle", example, *APRIL, "--strict", status=2).err


def test_a_flow_by_file_and_by_api(gascap, client, folder):
    gascap("settle", folder(**MONTH), *APRIL)
    row = FLOW | {"id": "1", "quantity": "990", "site": None}
    assert "They are added up" in client.post("/v1/flows?strict=true", json=[row]).json()["detail"]
    client.post("/v1/flows", json=[row]).raise_for_status()
    assert client.post("/v1/runs", json={"id": "1", "month": "2019-04", "strict": True}).status_code == 422
    assert client.post("/v1/runs", json={"id": "1", "month": "2019-04"}).json()["doubts"][0]["kind"] == "flow_twice"


def test_a_win_that_is_also_typed_into_a_folder(gascap, folder, run_auction):
    run_auction(sale("a", {"alpha": "1000"}))
    assert "differ only in their ids" in gascap("settle", folder(bookings=[czech()]), *APRIL, "--strict", status=2).err


def test_a_booking_that_is_then_won(ledger, run_auction):
    assert "is the twin of booking b" in run_auction(sale("a", {"alpha": "1000"}), "--strict", status=2).err
    assert len(ledger.runs()) == 1


def test_an_auction_under_a_mistyped_id(run_auction):
    run_auction(terms := sale("april", {"alpha": "70000", "beta": "60000"}), "--strict")
    assert "Auction april sells the same" in run_auction(terms | {"id": "apirl"}, "--strict", status=2).err


def test_a_bidder_whose_credit_limit_is_spelt_otherwise(gascap, run_auction):
    terms = sale("a", {"alpha": "1000"})
    assert (
        "limit misses the bidder"
        in run_auction(terms | {"credit_limits": {"Alpha": {"CZK": "1"}}}, "--strict", status=2).err
    )
    gascap("credit", "set", "ALPHA", "1", "CZK")
    assert "'ALPHA' and 'alpha'" in run_auction(terms, "--strict", status=2).err


def test_a_price_that_rests_on_a_decision_long_expired(run_auction):
    side = {name: slovak()[name] for name in ("operator", "point", "direction")}
    terms = sale(
        "a", {"alpha": "1"}, held="2026-03-16", start="2026-04-01", sides=[side], large_step="2", small_step="1"
    )
    assert "eustream-2017, which expired on 2021-12-31" in run_auction(terms).err


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("options", "answer", "status", "asked"), [((), "y\n", 0, 1), ((), "\n", 2, 1), (("--yes",), "", 0, 0)]
)
def test_a_person_is_asked(gascap, ledger, folder, monkeypatch, options, answer, status, asked):
    monkeypatch.setattr(sys, "stdin", Terminal(answer))
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    gascap("settle", folder(bookings=BOTH[:1]), *APRIL, *options, status=status)
    assert screen.getvalue().count("Go ahead?") == asked and "beta would have no line left" in screen.getvalue()
    assert F(ledger.entries().amount.sum()) == F("316223.37" if status else "311607.30")
