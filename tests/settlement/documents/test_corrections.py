"""Correcting and cancelling what was invoiced."""

import re
import shutil
from hashlib import sha256

import openpyxl
import pytest

from tests.settlement.documents.conftest import BUYER, SELLER, taxed_at
from tests.support.en16931 import breaches
from tests.support.helpers import FIXTURES, F, czech, flow, half_up, index, sale

REVERSE_CHARGE = BUYER | {"vat": "reverse_charge"}


@pytest.mark.parametrize("today", [taxed_at(23), REVERSE_CHARGE, taxed_at(21, vat_id="CZ00000027", name="Other")])
def test_a_full_credit_refunds_the_vat_that_was_invoiced(april, today):
    april.settle(1000)
    assert april.new(SELLER, taxed_at(21)) == [("N-000001", "311607.30", "65437.53")]
    april.settle(0)
    done = april.invoice(SELLER, today)
    assert (done.rows[-1]["net"], done.rows[-1]["vat"]) == ("-311607.30", "-65437.53")
    assert "invoices cancel N-000001" in done.err and "CZ00000019" in april.text("N-000002.xml")


def test_credits_that_together_cancel_a_supply_cancel_its_vat(april):
    """Each third is 311.61 CZK or so, and three times its rounded VAT would be a cent too much."""
    april.settle(3)
    vat = [F(april.new(SELLER, taxed_at(21))[0][2])]
    for capacity in (2, 1, 0):
        april.settle(capacity)
        vat.append(F(april.new()[0][2]))
    assert vat[0] == half_up(F("934.82") * F("0.21")) and sum(vat) == 0


def test_a_correction_follows_a_party_that_moved(april):
    april.settle(1000)
    april.invoice(SELLER, taxed_at(21))
    april.settle(900)
    april.invoice(taxed_at(21, city="Brno"))
    assert "Brno" in april.text("N-000002.html") and "Brno" not in april.text("N-000001.html")


def test_changes_that_net_to_nothing_need_no_document_and_no_party(april, gascap):
    april.settle(1000)
    april.invoice(SELLER, taxed_at(21))
    april.settle(bookings=[czech(booking="west", capacity=900), czech(booking="slip", shipper="nobody")])
    april.settle(bookings=[czech(booking="renamed")])
    assert april.new() == []
    assert [row["status"] for row in gascap("invoices", "list", "--format", "csv").rows] == ["issued"]
    april.settle(bookings=[czech(booking="renamed", capacity=2000)])
    assert april.new() == [("N-000002", "311607.30", "65437.54")]  # 21% of 623,214.60 is 130,875.07


def test_a_correction_says_what_it_was_what_it_is_and_why(april, gascap):
    prices = [index("ncg", "2019-04-09", 20), index("eur_czk", "2019-04-08", 25)]
    other = czech(booking="secret", shipper="beta")
    held = [czech(booking="west"), czech(booking="gone", capacity=10), other]
    april.settle(bookings=held, flows=[flow(czech(), "2019-04-09", 100)], indices=prices)
    april.invoice(SELLER, taxed_at(21), options=("--shipper", "alpha"))
    april.settle(5)
    gascap("undo", 3)
    held = [czech(booking="west", capacity=900), other | {"capacity": 777}]
    april.settle(bookings=held, flows=[flow(czech(), "2019-04-09", 200)], indices=prices)
    april.invoice(options=("--shipper", "alpha", "--reason", "As agreed on 3 May"))
    workbook = openpyxl.load_workbook("invoices/N-000002.xlsx")
    cells = " ".join(str(cell) for sheet in workbook for row in sheet.values for cell in row)
    for text in (april.text("N-000002.html"), april.text("N-000002.xml")):
        assert (
            "Was 1,000 MWh/d for 311,607.30 CZK. Now 900 MWh/d for 280,446.57 CZK. "
            "Reason: As agreed on 3 May; booking west changed its capacity from 1000 to 900." in text
        )
        assert "Now nothing. Reason: As agreed on 3 May; booking gone was removed." in text
        assert "the flows of 2019-04-09 changed" in text
        assert "Waidhaus virtual, 2019-04-01 to 2019-04-30, booking gone" in text
        assert not re.search(r"(?i)\b(entry|run|row) \d|\.csv|secret|777", text + cells)


def test_a_cancelled_month_is_invoiced_again_with_the_right_vat(april, gascap, db):
    april.settle(1000)
    april.invoice(SELLER, taxed_at(21))
    april.invoice(REVERSE_CHARGE | {"name": "Right company", "vat_id": "CZ00000027"})
    assert april.cancel("N-000001", "--preview").rows[0]["status"] == "draft"
    (credit,) = april.cancel("n-000001", "--strict").rows
    assert (credit["number"], credit["kind"], credit["total"]) == ("N-000002", "credit note", "-377044.83")
    assert "The wrong VAT" in april.text("N-000002.html") and "Right company" not in april.text("N-000002.html")
    assert "already cancelled" in april.cancel("N-000001").err
    statuses = [row["status"] for row in gascap("invoices", "list", "--format", "csv").rows]
    assert statuses == ["cancelled", "cancellation", "not invoiced"]
    again = april.invoice().rows[-1]
    assert (again["number"], again["total"], again["corrects"]) == ("N-000003", "311607.30", "")
    assert "Right company" in april.text("N-000003.html")
    assert "itself the cancellation" in april.cancel("N-000002", status=2).err
    assert "no such invoice" in april.cancel("N-000009", status=2).err
    gascap("replay")


def test_an_invoices_corrections_are_cancelled_with_it(april):
    for capacity in (1000, 900):
        april.settle(capacity)
        april.invoice(SELLER, taxed_at(21), options=("--issued", f"2019-05-{20 - capacity // 100}"))
    assert "must be cancelled with it" in april.cancel("N-000001", "--strict", status=2).err
    assert "N-000002 was issued on 2019-05-11" in april.cancel("N-000001", "--issued", "2019-05-10", status=2).err
    rows = april.cancel("N-000001").rows
    assert [(row["corrects"], row["net"]) for row in rows] == [("N-000002", "31160.73"), ("N-000001", "-311607.30")]
    assert april.new() == [("N-000005", "280446.57", "58893.78")]


def test_a_cancelled_invoice_uses_credit_again(april, gascap, run_auction):
    gascap("credit", "set", "alpha", 400000, "CZK")
    run_auction(sale("a", {"alpha": "1000"}))
    april.invoice(SELLER, taxed_at(21))
    left = [gascap("credit", "list", "--format", "csv").rows[0]["left"]]
    april.cancel("N-000001")
    assert [*left, gascap("credit", "list", "--format", "csv").rows[0]["left"]] == ["400000.00", "88392.70"]


def test_what_the_first_release_issued_is_kept_and_can_be_put_right(april, gascap, tmp_path):
    """It invoiced beta at 21%, issued an empty invoice, and credited all of it at 23%. It also invoiced `UK`."""
    sample = FIXTURES / "formats/0001/invoiced"
    shutil.copy(sample / "ledger.db", "gascap.db")
    assert april.new() == []
    for line in (sample / "sha256.txt").read_text().splitlines():
        digest, name = line.split()
        assert sha256((tmp_path / "invoices" / name).read_bytes()).hexdigest() == digest
    assert april.cancel("NET4GAS-000004").rows[0]["vat"] == "71669.68"
    assert april.new() == [("NET4GAS-000006", "-311607.30", "-65437.53")]

    assert "Use GB" in april.cancel("NET4GAS-000002", status=2).err
    april.invoice({"party": "uk", "name": "Example UK", "country": "GB", "vat": "export"})
    april.cancel("NET4GAS-000002")
    assert april.new() == [("NET4GAS-000008", "1246.43", "0.00")]
    assert breaches(*(tmp_path / f"invoices/NET4GAS-00000{n}.xml" for n in (2, 5, 6, 7, 8))) == [
        "NET4GAS-000002.xml BR-CL-14"
    ]
    gascap("replay")
