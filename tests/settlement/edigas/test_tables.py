"""Allocations, imbalances, curtailments and transfers, from their messages."""

from itertools import permutations

import pytest

from tests.support.helpers import F, as_csv, half_up, slovak, sums
from tests.support.messages import EICS, LANZHOT, PLINOVODI, advice, allocation, curtailment, days, imbalance

APRIL, DAY = ("--month", "2017-04"), days("2017-04-10")
MONTH = F("21.04")  # ÚRSO 0021/2017/P: one MWh/d at Lanžhot for April 2017


def flows(found):
    return {(row["gas_day"], row["direction"]): F(row["quantity"]) for row in found.get("flows", ())}


@pytest.mark.parametrize(("day", "hours"), [("2019-03-30", 23), ("2019-10-26", 25), ("2019-04-09", 24)])
def test_a_gas_day_has_its_own_hours(imported, day, hours):
    for unit, expected in (("KW1", 1000 * hours), ("KW2", 1000), ("KWH", 1000)):
        assert flows(imported(allocation([(days(day), 1000, "Z02")], unit=unit))) == {(day, "entry"): expected}


def test_an_interval_is_split_at_six_in_the_morning(imported):
    night = [("2019-03-31T02:00Z/2019-03-31T07:00Z", 10, "Z03")]  # summer time has begun, so the day turns at 04:00
    assert flows(imported(allocation(night))) == {("2019-03-30", "exit"): 20, ("2019-03-31", "exit"): 30}


def test_the_latest_version_and_the_final_allocation_count_in_any_order(imported):
    provisional = allocation(
        [(days("2017-04-10", "2017-04-11"), 5, "Z03")], "95G", "KW2", created="2017-06-01T00:00:00Z"
    )
    versions = [allocation([(DAY, amount, "Z02")], unit="KW2", version=n) for n, amount in ((9, 7), (10, 8))]
    for order in permutations([provisional, *versions]):
        assert flows(imported(*order)) == {("2017-04-10", "entry"): 8, ("2017-04-11", "exit"): 5}


def test_hourly_reports_add_up_and_corrections_add_to_them(imported):
    hours = [allocation([(f"2017-04-10T0{n}:00Z/2017-04-10T0{n + 1}:00Z", 100, "Z02")], "95G", id=n) for n in (4, 5)]
    less = allocation([(DAY, 30, "Z02")], "95G", "KWH", "Z42", id="c", created="2019-03-02T08:00:00Z")
    nominated = allocation([(DAY, 999, "Z02")], business="Z02")
    found = imported(*hours, hours[0], less, nominated)
    assert flows(found) == {("2017-04-10", "entry"): 170} and "not its series Z02" in found["said"]


def test_an_operators_own_code_is_a_domestic_site(imported):
    (row,) = imported(allocation([(DAY, 1, "Z03")], at=(PLINOVODI, "plant")))["flows"]
    assert (row["operator"], row["point"], row["site"]) == ("plinovodi", "domestic", "plant")


def test_gas_that_is_bought_for_a_shipper_is_its_shortfall(imported):
    """The MARSIT guide, section 4.1: that is a credit, and gas that is sold for it a debit."""
    position = imbalance("2017-04-11T03:00Z/2017-04-11T04:00Z", 900, "ZPD", "94G")
    assert [row["imbalance"] for row in imported(position)["imbalances"]] == ["0.9"]
    assert [row["imbalance"] for row in imported(position, imbalance(DAY, 2500, "ZPE"))["imbalances"]] == ["-2.5"]
    estimated = imported(imbalance(DAY, 900, "ZPD", "94G", "03G"))
    assert "imbalances" not in estimated and "not billed" in estimated["said"]


def settled(gascap, folder, *bookings):
    (folder / "bookings.csv").write_text(as_csv(bookings))
    return gascap("settle", folder, *APRIL, "--dry-run", "--format", "csv")


def test_a_curtailment_becomes_an_interruption_and_a_later_one_lifts_it(gascap, inbox):
    held = slovak(capacity=1_000_000, unit="kWh/h", firmness="interruptible", booking="b")
    cut = curtailment([("2017-04-10T04:00Z/2017-04-10T16:00Z", 400_000)])
    lifted = curtailment([("2017-04-10T10:00Z/2017-04-11T04:00Z", 1_000_000)], id=2, created="2019-03-02T08:00:00Z")
    for sent, hours in (([cut], 12), ([lifted, cut], 6)):
        lines = sums(settled(gascap, inbox(*sent), held).rows, "charge")
        assert lines["interruption",] == half_up(-lines["capacity",] / 30 * F(6, 10) * F(hours, 24))


def test_two_advices_are_one_transfer(gascap, inbox):
    sold = days("2017-04-21", "2017-04-30")
    for originator in ("alpha", "beta", "platform"):
        both = [advice(name, sold, 4_000_000, originator) for name in ("beta", "alpha")]
        lines = sums(settled(gascap, inbox(*both), slovak()).rows, "shipper", "charge")
        assert lines["beta", "capacity"] == half_up(4000 * MONTH / 3)
        assert lines["alpha", "capacity"] + lines["beta", "capacity"] == 10_000 * MONTH
    waiting = settled(gascap, inbox(advice("alpha", sold, 4_000_000)), slovak())
    assert "moves nothing until" in waiting.err and "beta" not in waiting.out
    assert "beta" not in settled(gascap, inbox(advice("beta", sold, 4_000_000, kind="A02")), slovak()).out


def test_imported_tables_settle_as_the_messages_do(gascap, inbox):
    held = slovak(firmness="interruptible"), slovak(booking="firm")
    sent = allocation([(DAY, 900_000, "Z02")]), curtailment([(DAY, 100_000)]), advice("beta", DAY, 2_000_000)
    gascap("import", "edigas", folder := inbox(*sent), "--parties", folder / "parties.csv", "--out", "out")
    as_they_are, as_tables = (settled(gascap, each, *held).rows for each in (folder, folder.parent / "out"))
    assert as_they_are == as_tables and {row["charge"] for row in as_tables} >= {"interruption", "overrun"}


def test_messages_added_to_a_month_replace_earlier_ones_whenever_they_come(gascap, url, inbox, folder):
    gascap("parties", "add", inbox() / "parties.csv")
    gascap("settle", folder(bookings=[slovak()]), *APRIL)
    for name, message in {
        "second": allocation([(DAY, 10_300_000, "Z02")], unit="KW2", version=2),
        "first": allocation([(DAY, 10_100_000, "Z02")], unit="KW2"),
        "provisional": allocation([(DAY, 10_900_000, "Z02")], "95G", "KW2"),
    }.items():
        (inbox(message) / "m0.xml").rename(f"{name}.xml")
        gascap("settle", f"{name}.xml", "--add", *APRIL)
    (overrun,) = gascap("ledger", "--charge", "overrun", "--format", "csv").rows
    assert F(overrun["quantity"]) == 300
    gascap("parties", "withdraw", "alpha")
    assert "posted nothing" in gascap("settle", *APRIL).err and "Identical" in gascap("replay").out


GOOD = allocation([(DAY, 1000, "Z02")])


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (
            GOOD.replace(EICS["alpha"], "99X-STRANGER"),
            "recipient_MarketParticipant.identification on line 10, value '99X-S",
        ),
        (GOOD.replace(LANZHOT, "21Z-NOWHERE"), "value '21Z-NOWHERE': no point of eustream"),
        (GOOD.replace("21X-SK", "21X-XX"), "issuer_MarketParticipant.identification on line 8"),
        (GOOD.replace("KW1", "MWH"), "measureUnit.unitOfMeasureCode on line 17, value 'MWH': unknown code"),
        (GOOD.replace("Z02", "Z09"), "gasDirectionCode on line 20, value 'Z09': unknown code"),
        (GOOD.replace(">1000<", ">1,000<"), "quantity.amount on line 19, value '1,000': not a number"),
        (GOOD.replace(">1000<", ">-5<"), "not a number of 0 or more"),
        (GOOD.replace("T04:00Z/", "T04:30Z/"), "not in whole hours"),
        (GOOD.replace("T04:00Z/", " 06:00/"), "not an interval"),
        (GOOD.replace("<version>1</version>", ""), "lacks the element version"),
        (GOOD.replace("MarketSituation", "MeterReading"), "is a MeterReading_Document, a kind of message that"),
        (GOOD.replace(":6:1", ":5:1"), "of another version"),
        (GOOD[:-40], "cannot be read as XML"),
        ("<Invoice/>", "no Edig@s message: its root is Invoice"),
        (GOOD.replace("<Market", '<!DOCTYPE x [<!ENTITY e SYSTEM "parties.csv">]><Market', 1), "has a DOCTYPE"),
        (GOOD.replace("<Period>", "<a>" * 20 + "</a>" * 20 + "<Period>"), "nested deeper than 16"),
        (advice("beta", "2017-04-10T06:00Z/2017-04-11T06:00Z", 5), "Gas day 2017-04-10 is 2017-04-10T04:00Z/"),
    ],
    ids=lambda value: value[:30] if "<" not in value else "",
)
def test_a_fault_names_its_element_and_nothing_is_written(imported, message, cause):
    found = imported(message, status=2, valid=False)
    assert cause in found.pop("said") and not found


def test_messages_that_contradict_each_other(imported):
    assert "this id and version too" in imported(GOOD, GOOD.replace("1000", "1001"), status=2)["said"]
    assert "other terms" in imported(advice("alpha", DAY, 5), advice("beta", DAY, 6), status=2)["said"]


def test_an_element_that_is_not_read_is_named_and_size_is_limited(imported, monkeypatch):
    assert (
        "makes no use of its Periods"
        in imported(GOOD.replace("Period>", "Periods>").replace("validityPeriods", "validityPeriod"), valid=False)[
            "said"
        ]
    )
    monkeypatch.setattr("auction.limits.MESSAGE_BYTES", 100)
    assert "larger than" in imported(GOOD, status=2)["said"]
