"""Checking a received UBL invoice."""

import pytest

import settlement
from tests.settlement.documents.conftest import SELLER, taxed_at
from tests.support.helpers import SHARED, F, czech, flow, half_up, index, needs_shared, write_tables

CSV = ("--format", "csv")
_LINE = """<a:{kind}Line><b:ID>1</b:ID><b:LineExtensionAmount>{amount}</b:LineExtensionAmount>
<a:Item><b:Name>{name}</b:Name><a:ClassifiedTaxCategory><b:ID>S</b:ID><b:Percent>21.0</b:Percent>
</a:ClassifiedTaxCategory></a:Item></a:{kind}Line>"""
_DOCUMENT = """<{kind} xmlns="urn:oasis:names:specification:ubl:schema:xsd:{kind}-2" xmlns:a="a" xmlns:b="b">
<b:ID>{kind} 7</b:ID><b:DocumentCurrencyCode>CZK</b:DocumentCurrencyCode>
<a:InvoicePeriod><b:StartDate>2019-04-01</b:StartDate><b:EndDate>2019-05-01</b:EndDate></a:InvoicePeriod>
<a:TaxTotal><b:TaxAmount>{vat}</b:TaxAmount><a:TaxSubtotal><b:TaxableAmount>{net}</b:TaxableAmount>
<b:TaxAmount>{vat}</b:TaxAmount><a:TaxCategory><b:ID>S</b:ID><b:Percent>21</b:Percent></a:TaxCategory>
</a:TaxSubtotal></a:TaxTotal><a:LegalMonetaryTotal><b:LineExtensionAmount>{net}</b:LineExtensionAmount>
<b:TaxExclusiveAmount>{net}</b:TaxExclusiveAmount><b:TaxInclusiveAmount>{total}</b:TaxInclusiveAmount>
<b:PayableAmount>{total}</b:PayableAmount></a:LegalMonetaryTotal>{lines}</{kind}>"""


def theirs(path, lines, kind="Invoice"):
    """As another system would write it, with no item properties."""
    net = sum(map(F, lines.values()))
    sums = {"net": net, "vat": half_up(net * F("0.21")), "total": net + half_up(net * F("0.21"))}
    written = "".join(_LINE.format(kind=kind, name=name, amount=amount) for name, amount in lines.items())
    figures = {name: f"{int(value)}.{int(value * 100) % 100:02}" for name, value in sums.items()}
    path.write_text(_DOCUMENT.format(kind=kind, lines=written, **figures), encoding="utf-8")
    return path


@pytest.fixture
def month(folder):
    """Three bookings at 311.6073 for a unit, and a commodity charge of 150.00."""
    held = [czech(booking="W-1"), czech(booking="W-10", capacity=2000), czech(booking="T", point="cesky-tesin")]
    prices = [index("ncg", "2019-04-09", 20), index("eur_czk", "2019-04-08", 25)]
    return folder(bookings=held, flows=[flow(czech(), "2019-04-09", 100)], indices=prices)


def results(rows):
    return [(row["result"], row["booking"] or row["description"], row["difference"]) for row in rows]


def test_lines_are_matched_by_their_words_and_the_rest_listed(gascap, month, tmp_path):
    lines = {
        "Firm capacity under contract W-10": "623214.61",
        "Exit capacity at WAIDHAUS VIRTUAL": "311607.30",
        "Variabilní složka ceny": "150.00",
        "Overrun at Lanžhot": "5.00",
        "Postage": "9.00",
    }
    done = gascap("audit", "invoice", theirs(tmp_path / "in.xml", lines), "--folder", month, *CSV, status=1)
    assert sorted(results(done.rows)) == [
        ("differs", "W-10", "0.01"),
        ("not invoiced", "T", "-311607.30"),
        ("not matched", "Postage", "9.00"),
        ("not ours", "Overrun at Lanžhot", "5.00"),
    ]
    assert "2 lines agree" in done.err
    assert len(settlement.audit_invoice("in.xml", month).differences) == 4


def test_another_systems_credit_note(gascap, april, folder, tmp_path):
    invoice = theirs(tmp_path / "invoice.xml", {"Capacity, booking west": "311607.30"})
    credit = theirs(tmp_path / "credit.xml", {"Capacity, booking west": "31160.73"}, "CreditNote")
    april.settle(1000, 5)
    april.settle(900, 5)
    gascap("audit", "invoice", credit)
    now = ("--folder", folder(bookings=[czech(booking="west", capacity=900)]))
    assert "Name the invoice that it corrects" in gascap("audit", "invoice", credit, *now, status=1).err
    gascap("audit", "invoice", invoice, credit, *now)
    assert "same number" in gascap("audit", "invoice", invoice, invoice, status=2).err


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        ("", "", []),
        (">65437.53<", ">65437.54<", [("wrong VAT", "0.01"), ("wrong total", "-0.01")]),
        (">21<", ">23<", [("wrong VAT", "-6232.15")]),
        ("377044.83</cbc:Payable", "377144.83</cbc:Payable", [("wrong total", "100.00")]),
        (">311.6073<", ">311.61<", [("wrong total", "-2.70")]),
    ],
)
def test_the_vat_and_the_totals(gascap, april, tmp_path, old, new, found):
    april.settle(bookings=[czech(), czech(booking="c", shipper="beta")])
    april.invoice(SELLER, taxed_at(21), options=("--shipper", "alpha"))
    altered = april.text("N-000001.xml").replace(old, new).replace("UTF-8", "UTF-16")
    (tmp_path / "in.xml").write_text(altered, encoding="utf-16")
    rows = gascap("audit", "invoice", "in.xml", *CSV, status=int(bool(found))).rows
    assert [(row["result"], row["difference"]) for row in rows] == found


def test_our_own_correction_is_held_to_what_the_line_is_now(gascap, april, folder):
    for capacity in (1000, 900):
        april.settle(capacity, 5)
        april.invoice(SELLER, taxed_at(21))
    ledger = settlement.Ledger()
    assert ledger.audit_invoice("invoices/N-000002.xml").differences.empty
    ledger.close()
    ours = folder(bookings=[czech(booking="west", capacity=800)])
    rows = gascap("audit", "invoice", "invoices/N-000002.xml", "--folder", ours, *CSV, status=1).rows
    assert results(rows) == [("differs", "west", "31160.73")]


def test_a_tables_unknown_charge_is_listed(gascap, month, tmp_path):
    table = write_tables(tmp_path, theirs="charge,amount\ncapacity,1246429.20\ncommodity,150\nPostage,9\n")
    rows = gascap(
        "audit", "invoice", table / "theirs.csv", "--month", "2019-04", "--folder", month, *CSV, status=1
    ).rows
    assert [(row["result"], row["charge"]) for row in rows] == [("not matched", "Postage")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("<Invoice", "cannot be read as XML"),
        ("<html></html>", "no UBL invoice"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "cannot be read as XML"),
        (_DOCUMENT.format(kind="Invoice", net="1,5", vat=0, total=0, lines=""), "not a number"),
    ],
)
def test_a_file_that_is_no_invoice(gascap, month, tmp_path, content, words):
    (tmp_path / "in.xml").write_text(content)
    assert words in gascap("audit", "invoice", "in.xml", "--folder", month, status=2).err


@needs_shared
def test_peppols_own_example_adds_up_and_matches_nothing(gascap, month):
    example = SHARED / "data/peppol_base_example.xml"
    rows = gascap("audit", "invoice", example, "--folder", month, *CSV, status=1).rows
    assert sorted((row["result"], row["invoiced"]) for row in rows) == [
        ("not matched", amount) for amount in ("-1500.00", "25.00", "2800.00")
    ]
