"""Bad input: status 2, and file, row, column, value and remedy for every fault in one pass."""

import zipfile

import pandas as pd
import pytest

import auction
import settlement
from auction import limits
from tests.support.helpers import czech, flow, slovak


@pytest.fixture
def refused(gascap):
    def run(path, *options):
        result = gascap("settle", path, "--month", "2019-04", "--dry-run", *options, status=2)
        assert not result.out
        return result.err

    return run


def test_all_faults_in_one_pass(refused, folder):
    wrong = [
        ({"point": "waidhous-vip"}, "point, value 'waidhous-vip': unknown net4gas point. Did you mean waidhaus-vip?"),
        ({"point": "tru", "direction": "entry"}, "direction, value 'entry': net4gas has no entry at tru. Use exit"),
        ({"capacity": "-5"}, "capacity, value '-5': a negative number. Give 0 or more"),
        ({"capacity": "NaN"}, "capacity, value 'NaN': not a finite number"),
        ({"premium": "inf"}, "premium, value 'inf': not a finite number"),
        ({"booking": "good"}, "booking, value 'good': repeats the id of bookings.csv, row 2"),
        ({"end": "2019-03-31"}, "end, value '2019-03-31': the end is before the start"),
        (
            {"end": "2019-05-15"},
            "end, value '2019-05-15': not a whole number of months. The end is inclusive: use 2019-04-30 or",
        ),
        ({"start": "2019-04-02"}, "start, value '2019-04-02': a month cannot start on this day"),
        ({"start": "2019-02-30"}, "start, value '2019-02-30': no such date"),
        ({"start": "9019-04-01"}, "start, value '9019-04-01': outside the years"),
        ({"shipper": ""}, "shipper, value '': a value is missing"),
        ({"shipper": "a\tb"}, "shipper, value 'a\\tb': holds a line break or a control character"),
        ({"operator": "net5gas"}, "operator, value 'net5gas': unknown operator"),
        ({"unit": "MWh"}, "unit, value 'MWh': MWh is an energy"),
        ({"unit": "m3/d"}, "unit, value 'm3/d': net4gas-2019 prices capacity in MWh/d"),
        ({"product": "within_day"}, "hours, value '': a within-day product needs the hours"),
        ({"product": "within_day", "hours": "2.5"}, "hours, value '2.5': not a whole number"),
        ({"premium_unit": "cent/(kWh/h)"}, "premium_unit, value 'cent/(kWh/h)': not a unit of price in CZK"),
        ({"site": "plant"}, "site, value 'plant': this point has no sites"),
        ({"tariff": "eustream-2017"}, "tariff, value 'eustream-2017': unknown net4gas tariff"),
        ({"capacity": "1" * 31}, f"capacity, value '{'1' * 31}': more than 30 digits"),
    ]
    rows = [czech(booking="good"), *(czech(booking=f"b{number}") | cells for number, (cells, _) in enumerate(wrong))]
    cuts = "booking,gas_day,available\ngood,2019-05-01,0\nnobody,2019-04-01,0\nb0,2019-04-01,0\ngood,2019-04-01,1001\n"
    error = refused(folder(bookings=rows, interruptions=cuts, flows=[flow(czech(), "2019-04-09", 5)]))
    expected = [f"bookings.csv, row {number}, column {text}" for number, (_, text) in enumerate(wrong, 3)] + [
        "flows.csv, row 2, column gas_day, value '2019-04-09': no ncg value for 2019-04-09",
        "flows.csv, row 2, column gas_day, value '2019-04-09': no eur_czk value for 2019-04-08",
        "interruptions.csv, row 2, column gas_day, value '2019-05-01': outside booking good",
        "interruptions.csv, row 3, column booking, value 'nobody': unknown booking",
        "interruptions.csv, row 5, column available, value '1001': more than the booking",
    ]
    assert [line[7 : 7 + len(start)] for line, start in zip(error.splitlines(), expected, strict=True)] == expected


def test_faults_that_only_pricing_finds_come_together(refused, folder):
    gaps = [
        slovak(booking="gap", product="year", start="2013-01-01", end="2019-12-31"),
        slovak(start="2019-04-01", unit="m3/d"),
    ]
    error = refused(folder(bookings=[*gaps, czech(booking="c", capacity="x")]))
    assert [line.split(", ")[1] for line in error.splitlines()] == ["row 2", "row 3", "row 4"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("interuptions.csv", b"", "Did you mean interruptions.csv?"),
        ("flows.cvs", b"", "unknown file"),
        ("flows.xlsb", b"", "unknown file"),
        ("flows.xls", b"<html><table>", "is a web page"),
        ("flows.xls", b"\xd0\xcf\x11\xe0 and no more", "not a readable workbook"),
        ("flows.csv", b"%PDF-1.7", "is a PDF"),
        ("flows.csv", b'[{"a": 1}]', "is JSON"),
        ("indices.csv", b"Day,Open,Close\n", "not a kind of index file"),
        ("flows.csv", b"", "no header row"),
        ("flows.csv", b"\x00\x01\x02\xff" * 99, "flows.csv"),
        ("flows.xlsx", b"PK\x03\x04 and no more", "not a readable workbook"),
        ("bookings.tsv", b"booking\n", "holds the bookings too"),
        ("interruptions.csv", b"booking,gas_day,availble\n", "Did you mean available?"),
        ("interruptions.csv", b"booking,available\n", "column gas_day: the column is missing"),
        ("interruptions.csv", b"booking,gas_day,Gas Day\n", "appears twice"),
        ("interruptions.csv", b"booking,gas_day\nb,2019-04-01,5\n", "more cells than the header's 2"),
        (
            "imbalances.csv",
            b"shipper,operator,gas_day,imbalance\na,net4gas,2019-04-01,5\n",
            "no charge of net4gas uses",
        ),
        (
            "agreements.csv",
            b"shipper,operator,kind,start,end\na,eustream,framework,2019-04-01,2019-04-02\n",
            "no framework",
        ),
        ("indices.csv", b"series,period,value\nhicp_eu,2016,1\nhicp_eu,2016,2\n", "is also given as 1"),
        ("indices.csv", b"series,period,value\nhicp_eu,2016,101.2\n", "not an index level"),
        ("indices.csv", b"series,period,value\nnsg,2019-01-01,1\n", "Did you mean ncg?"),
    ],
)
def test_a_file_that_would_be_misread_or_ignored(refused, folder, name, content, cause):
    path = folder(bookings=[czech()])
    (path / name).write_bytes(content)
    assert cause in refused(path)


def test_what_may_lie_beside_the_input(gascap, folder):
    path = folder(bookings=[czech(note="mine", **{"#colour": "red"})])
    for name in ("README.md", "#old.csv", ".DS_Store", "~$bookings.xlsx", "auction.json"):
        (path / name).write_text("?")
    assert len(gascap("settle", path, "--month", "2019-04", "--dry-run", "--format", "csv").rows) == 1


def test_no_folder_no_bookings_and_no_month(gascap, refused, folder):
    assert "cannot be read" in refused("nowhere")
    assert "no bookings.csv" in refused(folder())
    for month in ("2019-13", "2019-04..2019-03", "2019-04..", "0001-01..9999-12"):
        assert "Error" in gascap("settle", folder(bookings=[czech()]), "--month", month, "--dry-run", status=2).err


def test_input_past_the_limits(refused, folder, monkeypatch):
    path = folder(bookings=[czech()])
    with (
        zipfile.ZipFile(path / "flows.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb,
        bomb.open("xl/x", "w") as part,
    ):
        part.writelines([bytes(2**20)] * 257)
    assert "unpacks to more than 256 MiB" in refused(path)
    with (path / "flows.xlsx").open("wb") as sparse:
        sparse.truncate(limits.FILE_BYTES + 1)
    assert "larger than 512 MiB" in refused(path)
    assert "more than 5,000,000 rows" in refused(folder(bookings="booking\n" + "b\n" * 5_000_100))


def test_a_flood_of_faults_is_counted(refused, folder):
    error = refused(folder(bookings=[czech(booking=number, capacity="x") for number in range(1500)]))
    assert len(error.splitlines()) == 1001 and "500 more rows" in error


def test_a_float_in_a_dataframe():
    with pytest.raises(auction.InputError, match="float is not exact"):
        settlement.settle({"bookings": pd.DataFrame([czech(capacity=1 / 3)])}, "2019-04")
