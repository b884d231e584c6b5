"""What is refused, doubted or only drafted before a number is used, and the parties that stand."""

import re
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

import settlement
from settlement.documents.identifiers import countries
from tests.settlement.documents.conftest import BUYER, SELLER, taxed_at
from tests.support.en16931 import EN_16931, breaches
from tests.support.helpers import F, czech, half_up, index, slovak, slovene, write_tables

FIRST = [("N-000001", "311607.30", "65437.53")]


@pytest.mark.parametrize(
    ("buyer", "options", "words"),
    [
        (taxed_at(21), ("--issued", "2019-03-31"), "before that month"),
        (taxed_at(21, country="UK"), (), "Use GB"),
        (taxed_at(21, country="EL"), (), "Use GR"),
        (taxed_at(21, country="ZZ"), (), "ISO 3166"),
        (taxed_at(21, vat_id="UK000000004"), (), "its prefix"),
        (taxed_at("0.21"), (), "in percent"),
        (taxed_at(21, peppol_id="CZ00000019"), (), "not a Peppol id"),
        (taxed_at(21, peppol_id="0088:7300010000002"), (), "scheme 0088"),
        (taxed_at(21), ("--out", "parties.csv"), "not a folder"),
        (taxed_at(21), ("--reason", "a\x01b"), "control character"),
    ],
)
def test_a_refusal_uses_no_number_and_keeps_no_party(april, gascap, buyer, options, words):
    april.settle(1000)
    assert words in april.invoice(SELLER, buyer, options=options, status=2).err
    assert gascap("parties", "list", "--format", "csv").rows == []
    assert april.new(SELLER, taxed_at(21)) == FIRST


def test_the_country_codes_are_those_of_the_official_rules():
    listed = re.findall(r"' (1A AD [A-Z ]+) '", EN_16931.read_text(encoding="utf-8"))
    assert set(countries()) == set(min(listed, key=len).split())


def test_greece_has_its_own_vat_prefix(april):
    april.settle(1000)
    assert april.new(SELLER, taxed_at(21, country="GR", vat_id="EL094259216"), options=["--strict"]) == FIRST


@pytest.mark.parametrize(
    ("seller", "buyer", "options", "words"),
    [
        (SELLER, taxed_at(21, street="", city=""), (), "has no street or city"),
        (SELLER, taxed_at(21, vat_id="CZ00000018"), (), "VAT number of alpha, CZ00000018, fails"),
        (SELLER | {"iban": "CZ5200000000000000000019"}, taxed_at(21), (), "IBAN of net4gas"),
        (SELLER, taxed_at(21), ("--issued", "2091-05-06"), "still to come"),
    ],
)
def test_a_doubt_is_a_warning_and_under_strict_a_refusal(april, seller, buyer, options, words):
    april.settle(1000)
    assert words in april.invoice(seller, buyer, options=(*options, "--strict"), status=2).err
    done = april.invoice(seller, buyer, options=options)
    assert words in done.err and done.rows[0]["number"] == "N-000001"


def test_a_month_that_its_next_settlement_would_move_is_doubted(april, gascap, dearer):
    april.settle(1000)
    gascap("tariffs", "add", dearer)
    assert "not posted yet" in april.invoice(SELLER, taxed_at(21), options=["--strict"], status=2).err


def test_a_file_with_other_bytes_is_never_overwritten(april, gascap, folder, tmp_path):
    april.settle(1000)
    april.invoice(SELLER, taxed_at(21))
    before, other = {path: path.read_bytes() for path in (tmp_path / "invoices").iterdir()}, "sqlite:///other.db"
    gascap("settle", folder(bookings=[czech(capacity=5)]), "--month", "2019-04", "--db", other)
    assert "Check --db" in april.invoice(SELLER, taxed_at(21), options=("--db", other), status=2).err
    assert {path: path.read_bytes() for path in (tmp_path / "invoices").iterdir()} == before
    assert [row["status"] for row in gascap("invoices", "list", "--db", other, "--format", "csv").rows] == [
        "not invoiced"
    ]


def test_a_preview_writes_marked_drafts_and_stores_nothing(april, gascap, tmp_path):
    april.settle(1000)
    for _ in range(2):
        assert april.new(SELLER, taxed_at(21), options=["--preview"]) == [("DRAFT-N-000001", *FIRST[0][1:])]
    heading = dict(openpyxl.load_workbook("invoices/DRAFT-N-000001.xlsx")["Invoice"].values)
    for text in (april.text("DRAFT-N-000001.html"), april.text("DRAFT-N-000001.xml"), heading["notice"]):
        assert "This is not an invoice" in text
    assert len(gascap("runs", "--format", "csv").rows) == 1
    assert april.new(SELLER, taxed_at(21)) == FIRST
    assert {path.stem for path in (tmp_path / "invoices").iterdir()} == {"N-000001"}


def test_parties_stand_and_come_from_a_workbook(april, gascap, db, tmp_path):
    with pd.ExcelWriter("month.xlsx") as book:
        pd.DataFrame([czech()]).to_excel(book, sheet_name="bookings", index=False)
        pd.DataFrame([SELLER, taxed_at(23)]).to_excel(book, sheet_name="Parties", index=False)
    gascap("settle", "month.xlsx", "--month", "2019-04")
    assert "--parties" in april.invoice(status=2).err
    gascap("parties", "add", "month.xlsx")
    (tmp_path / "edited.csv").write_text(gascap("parties", "list", "--format", "csv").out.replace(",23,", ",21,"))
    assert "changes what the ledger had for alpha" in gascap("parties", "add", "edited.csv").err
    assert "has this already" in gascap("parties", "add", "edited.csv").err
    assert april.new(options=["--preview"])[0][2] == "65437.53"
    gascap("undo", 3)
    assert april.new()[0][2] == "71669.68"
    gascap("replay")


def test_a_line_names_its_point_dates_quantity_and_unit_price(april):
    april.settle(bookings=[czech(point="cesky-tesin", capacity=4, firmness="interruptible")])
    april.invoice(SELLER, taxed_at(21))
    line = dict(zip(*openpyxl.load_workbook("invoices/N-000001.xlsx")["Lines"].values, strict=True))
    assert (
        line["description"]
        == "Exit capacity, month product, interruptible, Český Těšín, 2019-04-01 to 2019-04-30, booking b"
    )
    assert [str(line[name]) for name in ("quantity", "unit_price", "amount")] == ["4", "311.6073", "1246.43"]


def test_each_ground_for_adding_no_vat_is_printed(gascap, folder, tmp_path):
    late = {
        "payments": "shipper,operator,invoice,claim,amount\nbeta,plinovodi,7,2021-01-31,36500\n",
        "interest_rates": "operator,start,rate\nplinovodi,2021-01-01,8\n",
    }
    gascap("settle", folder(bookings=[slovene(), slovene(booking="c", shipper="beta")], **late), "--month", "2021-04")
    parties = [
        SELLER | {"party": "plinovodi"},
        BUYER | {"vat": "reverse_charge", "vat_reason": "Article 196"},
        BUYER | {"party": "beta", "vat": "exempt", "vat_reason": "Article 151"},
    ]
    gascap("invoice", "--month", "2021-04", "--parties", write_tables(tmp_path, parties=parties) / "parties.csv")
    for suffix in ("html", "xml"):
        alpha, beta = ((tmp_path / f"invoices/N-00000{n}.{suffix}").read_text(encoding="utf-8") for n in (1, 2))
        assert "Reverse charge: Article 196" in alpha
        assert "Article 151" in beta and "Default interest is no consideration" in beta


def test_vat_is_also_given_in_the_sellers_currency(april, gascap, tmp_path):
    """A Czech seller invoices in euros. The month's last rate holds for its corrections too."""
    parties = SELLER | {"party": "eustream"}, taxed_at(21)

    def home_vat(number):
        return F(re.search(r"The VAT is (\S+) CZK, at 25.66 CZK", april.text(f"{number}.html"))[1].replace(",", ""))

    april.settle(bookings=[slovak(start="2019-04-01")])
    assert "no eur_czk value by 2019-04-30" in april.invoice(*parties, status=2).err
    rates = [index("eur_czk", "2019-04-30", "25.66"), index("eur_czk", "2019-05-02", "30")]
    gascap("indices", "add", write_tables(tmp_path, rates=rates) / "rates.csv")
    ((_, _, vat),) = april.new(*parties)
    assert home_vat("N-000001") == half_up(F(vat) * F("25.66"))
    april.settle(bookings=[slovak(start="2019-04-01", capacity=0)], indices=[index("eur_czk", "2019-04-30", 99)])
    april.invoice()
    assert home_vat("N-000002") == -home_vat("N-000001")
    assert "<cbc:TaxCurrencyCode>CZK<" in april.text("N-000002.xml")


def test_peppol_needs_both_parties_ids(april, tmp_path):
    seller = SELLER | {"peppol_id": "iso6523-actorid-upis::9929:CZ00000001", "company_id": "00000001"}
    april.settle(1000)
    april.invoice(seller, taxed_at(21))
    april.settle(900)
    april.invoice(taxed_at(21, peppol_id="0088:7300010000001", buyer_reference="PO 7"))
    assert "peppol" not in april.text("N-000001.xml")
    for part in ("poacc:billing:3.0<", 'schemeID="9929">CZ00000001<', '"0088">7300010000001<', "Reference>PO 7<"):
        assert part in april.text("N-000002.xml")
    assert breaches(*(tmp_path / "invoices").glob("*.xml")) == []


def test_from_python(folder):
    ledger = settlement.Ledger()
    ledger.settle(folder(bookings=[czech()]), "2019-04")
    with pytest.raises(settlement.Doubted) as refused:
        ledger.invoice("2019-04", pd.DataFrame([SELLER, taxed_at(21, city="")]), strict=True)
    assert [doubt.kind for doubt in refused.value.doubts] == ["address_missing"]
    ledger.add_parties(pd.DataFrame([SELLER, taxed_at(21)]))
    done = ledger.invoice("2019-04", issued="2019-05-06")
    assert list(done.documents.total) == [Decimal("377044.83")] and len(done.files) == 3
    assert list(ledger.cancel_invoice("N-000001", "A slip").documents.total) == [Decimal("-377044.83")]
    assert list(ledger.invoices().status) == ["cancelled", "cancellation", "not invoiced"]
    assert list(ledger.parties().party) == ["alpha", "net4gas"]
    ledger.close()
