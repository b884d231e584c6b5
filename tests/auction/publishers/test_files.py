"""The Czech National Bank's, Eurostat's and ENTSOG's own formats: made-up samples, and the real files."""

from datetime import date

import pytest

from auction.errors import Findings, InputError
from auction.pricing.rulebook import Layer, Rulebook
from tests.support.helpers import SHARED, F, needs_shared, read_csv

DATA = SHARED / "data"


def values(path, series):
    """What the file alone gives, with no shipped values under it."""
    rulebook = Rulebook.of(Layer(), Layer.given(indices=path), findings=Findings())
    return {period: each[-1].value for (name, period), each in rulebook.indices.vintages.items() if name == series}


@pytest.mark.parametrize(
    "text",
    [
        "Datum|1 AUD|1 EUR\n02.01.2019|15,8|25,1\nDatum|100 EUR\n03.01.2019|2 568,0\n",
        '"1 EUR";"Datum"\n"25,68";"3.1.2019"\n',
        "Date|1 EUR|100 HUF\r\n03.01.2019|25.680|7.966\r\n",
        "03.01.2019 #2\nzemě|měna|množství|kód|kurz\nEMU|euro|1|EUR|25,680\nJaponsko|jen|100|JPY|20,991\n",
        "03 Jan 2019 #2\nCountry|Currency|Amount|Code|Rate\nEMU|euro|1|EUR|25.680\n",
    ],
)
def test_the_czech_national_bank(tmp_path, text):
    (tmp_path / "rates.txt").write_bytes(text.encode())
    assert values(tmp_path / "rates.txt", "eur_czk")[date(2019, 1, 3)] == F("25.68")


SDMX = "DATAFLOW,LAST UPDATE,freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"


@pytest.mark.parametrize(
    "text",
    [
        SDMX
        + "".join(
            f"E,,A,{row},2018,{v},\n"
            for row, v in {
                "RCH_A_AVG,CP00,EA": 7,
                "RCH_A_AVG,CP00,EU": 1.9,
                "RCH_A_AVG,CP01,EU": 8,
                "INX_A_AVG,CP00,EU": 104,
            }.items()
        ),
        "freq,unit,coicop,geo\\TIME_PERIOD\t2017 \t2018 \n"
        "A,RCH_A_AVG,CP00,EU27_2020\t1.6 \t1.8 \nA,RCH_A_AVG,CP00,EU28\t: \t1.9 p\n",
    ],
)
def test_eurostat_gives_the_rate_of_the_eu_as_it_then_was(tmp_path, text):
    (tmp_path / "hicp.csv").write_text(text)
    assert values(tmp_path / "hicp.csv", "hicp_eu") == {2018: F("1.9")}


@needs_shared
def test_the_real_index_files():
    assert values(DATA / "cnb_2019.txt", "eur_czk")[date(2019, 1, 2)] == F("25.75")
    assert len(values(DATA / "cnb_2018.txt", "eur_czk")) == 18
    assert list(values(DATA / "denni_kurz.txt", "eur_czk")) == [date(2025, 5, 30)]
    workbook = values(DATA / "eurostat_prc_hicp_aind_2024.xlsx", "hicp_eu")
    assert [workbook[year] for year in (2013, 2015, 2016, 2022)] == [F("1.5"), F("0.1"), F("0.2"), F("9.2")]
    assert sorted(values(DATA / "eurostat_tec00118_2025.tsv", "hicp_eu")) == [2020, 2021, 2022, 2023, 2024]
    with pytest.raises(InputError, match="index levels"):
        values(DATA / "eurostat_prc_hicp_aind_index_2023.csv", "hicp_eu")


@needs_shared
def test_a_revised_hicp_from_eurostat_is_announced(gascap):
    error = gascap("tariffs", "list", "--indices", DATA / "eurostat_prc_hicp_aind_2024.xlsx").err
    assert "2015 from 0 to 0.1, 2016 from 0.3 to 0.2" in error


def test_entsog_flows_under_the_platforms_own_names(gascap, tmp_path):
    row = "Physical Flow,{},{},21X-SK-A-A0A0A-N,ITP-00168,Baumgarten,exit,{},{},{}\n"
    (tmp_path / "flows.csv").write_text(
        "indicator,periodType,periodFrom,tsoEicCode,pointKey,pointLabel,directionKey,unit,value,flowStatus\n"
        + row.format("day", "2019-01-01 06:00", "kWh/d", 9, "Confirmed")
        + row.format("day", "2019-01-01 06:00", "kWh/d", 99, "Provisional")
        + row.format("hour", "2019-01-03T04:00:00+00:00", "kWh/h", 2, "")
        + row.format("hour", "2019-01-02T06:00:00+01:00", "kWh/h", 3, "")
    )
    flows = gascap("import", "entsog-flows", "flows.csv", "--shipper", "alpha", "--format", "csv").rows
    assert [(each["point"], each["gas_day"], each["quantity"]) for each in flows] == [
        ("baumgarten", "2019-01-01", "9"),
        ("baumgarten", "2019-01-02", "5"),
    ]
    assert "--force" in gascap("import", "entsog-flows", "flows.csv", "--out", "flows.csv", status=2).err


@needs_shared
def test_the_real_flows(gascap):
    def flows(country):
        path = DATA / f"entsog_flows_{country}_2019.csv"
        found = gascap("import", "entsog-flows", path, "--shipper", "transit", "--format", "csv").rows
        assert sum(int(row["quantity"]) for row in found) == sum(int(row["value"]) for row in read_csv(path))
        return found

    imported = [*flows("SK"), *flows("CZ"), *flows("SI")]
    assert all(row | {"site": ""} in imported for row in read_csv(SHARED / "cases/real-2019-01/flows.csv"))
