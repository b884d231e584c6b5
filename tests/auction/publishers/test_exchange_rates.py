"""The central banks' files, Eurostat's later layouts, and the rate that a bundle takes."""

import io
import json
import zipfile
from datetime import date

import openpyxl
import pytest

import auction
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.files import File
from settlement.revisions import corrections
from tests.support.helpers import SHARED, F, index, needs_shared, sale, write_tables

DAILY = "Date, USD, CZK, \n15 March 2019, 1.1308, 25.668, \n"
XML = """<?xml version="1.0" encoding="UTF-8"?>
<g:Envelope xmlns:g="g" xmlns="http://www.ecb.int/vocabulary/2002-08-01/eurofxref">
<Cube><Cube time='2019-03-15'><Cube currency='USD' rate='1.1'/><Cube currency='CZK' rate='25.668'/></Cube></Cube>
</g:Envelope>"""


def zipped(text):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("eurofxref.csv", text)
    return content.getvalue()


def value(content, series, period):
    file = File("download", content if isinstance(content, bytes) else content.encode())
    found = Rulebook.of(Layer.shipped(), Layer(indices=(file,))).indices.get(series, period)
    return found and found.value


@pytest.mark.parametrize(
    "content",
    [
        DAILY,
        zipped(DAILY),
        XML,
        "Date,USD,CYP,CZK,HRK,\n2019-03-15,1.1308,N/A,25.668,N/A,\n",
        "KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nk,D,CZK,EUR,2019-03-15,25.668\nk,M,CZK,EUR,2019-03,9\n",
    ],
)
def test_the_ecbs_rate_is_not_the_national_banks(content):
    assert [value(content, name, date(2019, 3, 15)) for name in ("ecb_czk", "eur_czk")] == [F("25.668"), None]


@pytest.mark.parametrize(
    "text",
    [
        "Měna: EUR|Množství: 1\nDatum|Kurz\n15.03.2019|25,665\n",
        "Currency: EUR|Amount: 1\nDate|Rate\n15.03.2019|25.665\n",
    ],
)
def test_the_czech_national_banks_file_for_one_currency(text):
    assert value(text, "eur_czk", date(2019, 3, 15)) == F("25.665")
    with pytest.raises(auction.InputError, match="no rate for EUR"):
        value(text.replace("EUR", "USD"), "eur_czk", date(2019, 3, 15))


def test_eurostat_with_codes_in_its_labels():
    union = "European Union (EU6-1958, EU27-2020)"
    book, content = openpyxl.Workbook(), io.BytesIO()
    for cells in (
        ["Unit of measure [UNIT]", None, "Annual average rate of change [RCH_A_AVG]"],
        ["Classification of individual consumption [COICOP18]", None, "Total [TOTAL]"],
        ["TIME", "TIME", "2025"],
        ["GEO (Codes)", "GEO (Labels)"],
        ["EU", union, 2.5],
    ):
        book.active.append(cells)
    book.save(content)
    bracketed = (
        f'DATAFLOW,unit,coicop18,geo,TIME_PERIOD,OBS_VALUE\nx,[RCH_A_AVG] Rate,[TOTAL] Total,"[EU] {union}",2025,2.5\n'
    )
    both = (
        "STRUCTURE,unit,Unit of measure,coicop18,geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,"
        "Observation value\nx,RCH_A_AVG,Rate,TOTAL,EU,Union,2025,,2.5,\nx,RCH_A_AVG,Rate,CP01,EU,Union,2025,,9,\n"
    )
    assert [value(each, "hicp_eu", 2025) for each in (content.getvalue(), bracketed, both)] == [F("2.5")] * 3


@needs_shared
def test_the_ecbs_real_history():
    assert value((SHARED / "data/ecb_eurofxref_2019.csv").read_bytes(), "ecb_czk", date(2019, 12, 31)) == F("25.408")


@pytest.fixture
def rate_of(tmp_path):
    """In a bundle that is auctioned on Monday 18 March 2019."""

    def find(rates, **changes):
        rows = [index(*name.split(), rate) for name, rate in rates.items()]
        terms = sale("a", {}, large_step="1", small_step="1") | changes
        terms["sides"] = [*terms["sides"], {"operator": "other", "reserve_price": "1"}]
        if terms["product"] != "month":
            terms = {name: each for name, each in terms.items() if name not in ("rounds", "large_step", "small_step")}
        return auction.clear(terms, indices=write_tables(tmp_path, rates=rows) / "rates.csv")["sides"][0][
            "exchange_rate"
        ]

    return find


def test_a_bundle_takes_the_last_rate_before_its_auction(rate_of):
    national = {"eur_czk 2019-03-15": 21, "eur_czk 2019-03-18": 22}
    both = national | {"ecb_czk 2019-03-15": 23, "ecb_czk 2019-03-18": 24}
    assert [rate_of(national), rate_of(both), rate_of(national | {"ecb_czk 2019-03-08": 9})] == ["21", "23", "21"]
    assert rate_of(both, product="day", start="2019-03-19") == "24"
    assert [rate_of(both, product="within_day", start="2019-03-18", hours=n) for n in (12, 9)] == ["23", "24"]
    assert rate_of({"eur_czk 2019-03-18": 22}) == "22"
    with pytest.raises(auction.MissingIndex, match="of 2019-03-08, which is stale"):
        rate_of({"ecb_czk 2019-03-08": 9})
    with corrections.without(corrections.made_after(1)):
        assert rate_of(both) == "22"


def test_an_auction_file_spells_its_days_as_a_table_does(gascap, tmp_path):
    for held, start, options in (("18. 3. 2019", "1 Apr 2019", ()), ("04/03/2019", "01/04/2019", ("--dates", "dmy"))):
        (tmp_path / "a.json").write_text(json.dumps(sale("a", {"alpha": "1"}, held=held, start=start)))
        assert (
            gascap("auction", "run", "a.json", "--dry-run", "--format", "json", *options).json["start"] == "2019-04-01"
        )
    assert "--dates" in gascap("auction", "run", "a.json", "--dry-run", status=2).err
