"""Every field of a row of flows is read, and none assumed."""

import json
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

from auction.market.gasdays import CENTRAL_EUROPE
from tests.support.helpers import SHARED, as_csv, needs_shared

PLACE = {"tsoEicCode": "21X000000001304L", "pointLabel": "Waidhaus", "directionKey": "exit"}


def row(start, end, value, unit="kWh/d", kind="day", **cells):
    period = {"periodType": kind, "periodFrom": start, "periodTo": end}
    return {"indicator": "Physical Flow", **PLACE, **period, "unit": unit, "value": value} | cells


def hours(first, count, written):
    moments = [first + timedelta(hours=n) for n in range(count + 1)]
    return [row(written(a), written(b), 100 + n, "kWh/h", "hour") for n, (a, b) in enumerate(pairwise(moments))]


def local(moment):
    return f"{moment.astimezone(CENTRAL_EUROPE):%Y-%m-%d %H:%M}"


@pytest.fixture
def flows(gascap, tmp_path):
    def run(*rows, status=0, text=None):
        (tmp_path / "download").write_text(text or as_csv(rows), encoding="utf-8")
        done = gascap("import", "entsog-flows", "download", "--format", "csv", status=status)
        return {each["gas_day"][5:]: each["quantity"] for each in done.rows}, done.err

    return run


@pytest.mark.parametrize("written", [datetime.isoformat, local])
@pytest.mark.parametrize(("month", "day", "hour", "count"), [(3, 30, 5, 23), (7, 10, 4, 24), (10, 26, 4, 25)])
def test_a_gas_days_hours_in_any_offset_and_order(flows, written, month, day, hour, count):
    rows = hours(datetime(2019, month, day, hour, tzinfo=UTC), count, written)
    expected = {f"{month:02}-{day}": str(sum(range(100, 100 + count)))}
    assert flows(*rows) == flows(*reversed(rows)) == (expected, "")
    assert flows(*({**each, "periodTo": ""} for each in rows))[0] == expected
    assert f"has {count - 1} of its {count}" in flows(*rows[1:])[1]


def test_periods_and_time_bases(flows):
    assert flows(
        row("2019-03-27 06:00", "2019-03-29 06:00", 5),
        row("2019-03-30 00:00", "2019-03-31 00:00", 10, "kWh/h"),
        row("2019-03-30 23:00", "2019-03-31 23:00", 7, "MWh/d"),
        row("2019-04-01 06:00", "2019-04-02 06:00", 48, kind="hour"),
    ) == ({"03-27": "5", "03-28": "5", "03-30": "230", "03-31": "7000", "04-01": "48"}, "")


def test_what_is_left_out_is_named_and_stops_nothing(flows):
    day = ("2019-04-01 06:00", "2019-04-02 06:00")
    found, said = flows(
        row(*day, 9, isArchived=1, flowStatus="Confirmed"),
        row(*day, 5, isArchived=0),
        row(*day, 999, indicator="Firm Available"),
        row(*day, 1, pointLabel="Nowhere"),
        row(*day, 1, tsoEicCode="21X-OTHER"),
        row(*day, "many", directionKey="entry"),
        row(*day, 1, "m3/d"),
    )
    assert found == {"04-01": "5"}
    assert all(word in said for word in ("Firm Available", "Nowhere", "21X-OTHER", "many", "m3/d"))
    assert "not a flow" in flows(row(*day, 999, indicator="Firm Available"), status=2)[1]
    assert "another flow" in flows(row(*day, 1), row(*day, 2), status=2)[1]


def test_a_download_that_a_spreadsheet_saved_again(flows, gascap):
    assert flows(row("43556.25", "43557.25", 5, isArchived="0.0")) == ({"04-01": "5"}, "")
    assert "--dates" in flows(row("01/04/2019 06:00", "02/04/2019 06:00", 5), status=2)[1]
    assert "2019-04-01" in gascap("import", "entsog-flows", "download", "--dates", "dmy").out


def test_the_apis_json(flows):
    rows = [row("2019-04-01T06:00:00+02:00", "2019-04-02T06:00:00+02:00", 1.25, isArchived=False, itemRemarks=None)]
    assert flows(text=json.dumps({"meta": {"fields": ["id"]}, "operationalData": rows})) == ({"04-01": "1.25"}, "")
    assert "No result found" in flows(text='{"message": "No result found"}', status=2)[1]


@needs_shared
def test_the_web_sites_workbook(gascap):
    done = gascap("import", "entsog-flows", SHARED / "data/entsog_hora_svate_kateriny_entry.xlsx", "--format", "csv")
    assert len(done.rows) == 1827 and "Left out 25 rows" in done.err
