import shutil

import openpyxl
import pytest

from tests.support.en16931 import breaches
from tests.support.helpers import FIXTURES, F, czech, half_up, slovene, write_tables

CSV = ("--format", "csv")
ODD = '=SUM(A1) <b>&"'
PARTIES = [
    {
        "party": "plinovodi",
        "name": "Seller",
        "country": "SI",
        "vat_id": "SI00000001",
        "iban": "SI00 0000 0000 0000 001",
    },
    {"party": "net4gas", "name": "Other seller", "country": "CZ", "vat_id": "CZ00000002", "prefix": "N"},
    {"party": "alpha", "name": "Alpha", "country": "SI", "vat": "standard", "vat_rate": "22"},
    {
        "party": "alpha",
        "operator": "net4gas",
        "name": "Alpha",
        "country": "SI",
        "vat": "reverse_charge",
        "vat_id": "SI3000",
    },
    {"party": "beta", "name": "Beta", "country": "CH", "vat": "export"},
    {"party": "gamma", "name": "Gamma", "country": "SI", "vat": "exempt", "vat_reason": "Article 1"},
    {"party": ODD, "name": ODD, "country": "AT", "vat": "standard", "vat_rate": "9.5"},
]


@pytest.fixture
def invoice(gascap, db, tmp_path):
    def issue(month, *options, parties=PARTIES, status=0):
        path = write_tables(tmp_path, parties=parties) / "parties.csv"
        return gascap("invoice", "--month", month, "--parties", path, *options, *CSV, status=status)

    return issue


def test_numbers_corrections_and_an_invoice_that_never_changes(gascap, invoice, folder, tmp_path):
    def issued(capacity, **options):
        held = [czech(capacity=capacity), czech(booking="c", shipper="beta")]
        gascap("settle", folder(bookings=held), "--month", "2019-04")
        rows = invoice("2019-04", "--issued", "2019-07-01", **options).rows
        return [
            (row["number"], row["kind"], row["total"], row["corrects"], row["due"])
            for row in rows
            if row["new"] == "true"
        ]

    assert issued(1000) == [(f"N-00000{n}", "invoice", "311607.30", "", "2019-05-30") for n in (1, 2)]
    first = {path: path.read_bytes() for path in (tmp_path / "invoices").iterdir()}
    assert issued(1000) == []
    assert issued(900) == [("N-000003", "credit note", "-31160.73", "N-000001", "2019-07-31")]
    shutil.rmtree(tmp_path / "invoices")
    renamed = [party | {"name": "Renamed"} for party in PARTIES]
    assert issued(1100, parties=renamed) == [("N-000004", "invoice", "62321.46", "N-000003", "2019-07-31")]
    assert len(first) == 6 and all(path.read_bytes() == content for path, content in first.items())
    gascap("replay")


def test_a_missing_party_issues_nothing_and_leaves_no_gap(gascap, invoice, folder):
    assert "there is no ledger" in invoice("2019-04", status=2).err
    gascap("settle", folder(bookings=[czech(), czech(booking="c", shipper="delta")]), "--month", "2019-04")
    assert "'delta': no row for this party" in invoice("2019-04", status=2).err
    assert "needs its rate" in invoice("2019-04", parties=[PARTIES[2] | {"vat_rate": ""}], status=2).err
    assert [row["number"] for row in invoice("2019-04", "--shipper", "alpha").rows] == ["N-000001"]


@pytest.mark.parametrize(
    ("month", "due"),
    [("2020-01", "2020-02-29"), ("2021-01", "2021-02-28"), ("2021-02", "2021-03-30"), ("2021-03", "2021-04-30")],
)
def test_the_due_date(gascap, invoice, folder, month, due):
    gascap("settle", folder(bookings=[slovene(start=f"{month}-01")]), "--month", month)
    assert invoice(month).rows[0]["due"] == due


@pytest.mark.parametrize(("issued", "late"), [("2021-05-10", False), ("2021-05-11", True)])
def test_ten_days_to_issue(gascap, invoice, folder, issued, late):
    gascap("settle", folder(bookings=[slovene()]), "--month", "2021-04")
    assert ("after the 10 days" in invoice("2021-04", "--issued", issued).err) == late


def test_items_vat_the_annex_and_a_separate_service(gascap, invoice, tmp_path):
    gascap("settle", FIXTURES / "scenarios/plinovodi-domestic/given", "--month", "2021-03")
    main, service = invoice("2021-03", "--shipper", "alpha", "--separate-services", "--issued", "2021-03-10").rows
    net = F("2794.44") + F("2102.68") + F("2038.08") + 1250 + F("201.37")
    assert (F(main["net"]), F(main["vat"])) == (net, half_up(net * F("0.22")))
    assert (service["net"], service["due"], service["corrects"]) == ("374.50", "2021-04-03", "")
    page = (tmp_path / "invoices" / f"{main['number']}.html").read_text(encoding="utf-8")
    for part in (
        "Exit capacity, day-ahead product",
        "Exit capacity, quarter product",
        "Exit metering",
        "Renewable factor",
        "Article 47",
    ):
        assert part in page


def test_ubl_passes_the_official_rules_and_text_stays_text(gascap, invoice, folder, tmp_path):
    late = {
        "payments": "shipper,operator,invoice,claim,amount\n"
        "alpha,plinovodi,7,2021-01-31,36500\ngamma,plinovodi,8,2021-01-31,9000\n",
        "interest_rates": "operator,start,rate\nplinovodi,2021-01-01,8\n",
        "interruptions": "booking,gas_day,available\nalpha,2021-04-09,0\n",
    }
    for capacity in (10**6, 10**5):
        held = [
            slovene(booking=name, shipper=name, capacity=capacity, firmness="interruptible")
            for name in ("alpha", "beta", "gamma", ODD)
        ]
        gascap("settle", folder(bookings=[*held, czech()], **late), "--month", "2021-04")
        invoice("2021-04")
    gascap("settle", folder(bookings=[czech()]), "--month", "2019-04")
    invoice("2019-04")
    documents = sorted((tmp_path / "invoices").glob("*.xml"))
    (broken := tmp_path / "broken.xml").write_bytes(
        documents[0].read_bytes().replace(b"311607.30</cbc:PayableAmount>", b"1.00</cbc:PayableAmount>")
    )
    assert (len(documents), breaches(*documents, broken)) == (9, ["broken.xml BR-CO-16"])

    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "invoices/PLINOVODI-000001.xlsx")
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == ODD} == {"s"}
    assert "<b>" not in (tmp_path / "invoices/PLINOVODI-000001.html").read_text(encoding="utf-8")
    gascap("audit", "invoice", tmp_path / "invoices/N-000001.xlsx")


def test_a_shipper_checks_an_operators_invoice(gascap, db, example, tmp_path):
    theirs = "Charge;Booking;Point;Amount\ncapacity;west;;3 739 287,60\ncapacity;evening;;5 573,09\nservice;;;100,00\n"
    (tmp_path / "theirs.csv").write_text(theirs)
    gascap("settle", example, "--month", "2019-04")
    whose = ("--month", "2019-04", "--shipper", "beta", "--operator", "NET4GAS")
    for ours in (("--folder", example), ()):
        rows = gascap("audit", "invoice", "theirs.csv", *whose, *ours, *CSV, status=1).rows
        assert [(row["result"], row["charge"], row["difference"]) for row in rows] == [
            ("differs", "capacity", "0.01"),
            ("not invoiced", "commodity", "-14545.67"),
            ("not ours", "service", "100.00"),
        ]
        assert "ERO 1/2018" in rows[0]["derivation"]
    assert "--operator" in gascap("audit", "invoice", "theirs.csv", *whose[:4], status=2).err
