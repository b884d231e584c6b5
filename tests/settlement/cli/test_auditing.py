"""An auditor at the command line and in Python, handed one file, and the demo's year."""

import pytest

import settlement
from tests.support.helpers import F

READING = (
    "runs",
    "ledger --shipper beta",
    "statement --month 2019-04 --totals",
    "search 168,131.87",
    "explain --entry 1",
    "diff 7 8",
    "files 8",
    "readings --month 2019-04",
    "auction list",
    "auction show waidhaus-2019-04",
    "months list",
    "rows list bookings",
    "invoices list",
    "parties list",
    "credit list",
    "tariffs list",
    "replay",
    "replay --with-current",
    "settle --month 2019-04 --preview",
)


def test_every_reading_command_takes_a_path_or_an_export(gascap, invoiced, tmp_path):
    gascap("export", "9", "april.zip")
    handed = (tmp_path / "april.zip").read_bytes()
    for command in READING:
        by_path, exported = (
            gascap(*command.split(), "--db", db, "--format", "csv") for db in ("served.db", "april.zip")
        )
        assert by_path.out == exported.out != "", command
    for command in ("settle --month 2019-04", "undo 8", "keys create --role platform", "months close 2019-04"):
        assert "reading only" in gascap(*command.split(), "--db", "april.zip", status=2).err
    assert (tmp_path / "april.zip").read_bytes() == handed


def test_python_reads_an_export(gascap, invoiced, example):
    gascap("export", "9", "april.zip")
    ledger = settlement.Ledger("april.zip")
    assert list(ledger.statement("2019-04", booking="west").lines.amount) == [13_000 * F("311.6073")]
    assert list(ledger.diff(7, 8).change) == [1000 * F("311.6073")]
    assert list(ledger.search("4050894.90").kind) == ["entry"] and len(ledger.rows("bookings")) == 2
    assert ledger.files(8)["input/default/bookings.csv"] == (example / "bookings.csv").read_bytes()
    assert "CZ-000001.xml" in ledger.invoice_files("2019-04", shipper="alpha")
    assert "round 6" in ledger.auction("waidhaus-2019-04")["why_ended"]
    with pytest.raises(ValueError, match="reading only"):
        ledger.undo(8)


def test_the_demo_is_a_year_with_work_waiting_and_touches_no_other_ledger(gascap, url, tmp_path):
    keys = gascap("demo", "--db", "demo.db", "--no-serve", "--format", "csv").rows
    assert [each["role"] for each in keys] == ["platform", "analyst", "auditor", "shipper"]
    months = gascap("months", "list", "--db", "demo.db", "--format", "csv").rows
    assert len({each["month"] for each in months}) == 12 and {each["status"] for each in months} == {"open", "closed"}
    assert "credit" in gascap("invoices", "list", "--db", "demo.db").out
    assert "already holds runs" in gascap("demo", "--db", "demo.db", "--no-serve", status=2).err
    assert not (tmp_path / "served.db").exists()
