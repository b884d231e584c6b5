"""A later decision is a file, and no code."""

import re
from decimal import Decimal

import pytest

import auction
from tests.support.helpers import F, czech, half_up, shipped, slovak, slovene

TRU = ("net4gas", "tru", "exit", "year")
NET4GAS_2020 = shipped("net4gas-2019", "2019", "2020", "3818.06", "4000.5")


def saved(tmp_path, text):
    (tmp_path / "own").mkdir(exist_ok=True)
    (tmp_path / "own" / "own.toml").write_text(text, encoding="utf-8")
    return tmp_path / "own"


def test_list_and_show(gascap):
    listed = [row["tariff"] for row in gascap("tariffs", "list", "--format", "csv").rows]
    assert {"net4gas-2024", "open-grid-europe-2022"} < set(listed[5:])
    assert listed[:5] == ["eustream-2012", "eustream-2015", "eustream-2017", "net4gas-2019", "plinovodi-2020"]
    assert gascap("tariffs", "show", "net4gas-2019").out == shipped("net4gas-2019")
    assert gascap("tariffs", "show", "net4gas-2019", "--format", "json").json["rates"]["exit"]["tru"] == "3818.06"


def test_a_later_year(tmp_path):
    own = saved(tmp_path, NET4GAS_2020)
    assert [auction.price(*TRU, day, tariffs=own).reserve_price for day in ("2019-12-01", "2020-01-01")] == [
        Decimal("3818.06"),
        Decimal("4000.5"),
    ]


def test_the_same_id_replaces_and_another_id_conflicts(gascap, tmp_path):
    own = saved(tmp_path, shipped("net4gas-2019", "3818.06", "1"))
    assert auction.price(*TRU, "2019-12-01", tariffs=own).reserve_price == 1
    own = saved(tmp_path, shipped("net4gas-2019", '"net4gas-2019"', '"rival"'))
    with pytest.raises(auction.ConflictingDecisions, match="net4gas-2019 and rival"):
        auction.price(*TRU, "2019-12-01", tariffs=own)
    assert "two decisions cover" in gascap("tariffs", "check", own, status=1).out


@pytest.mark.parametrize(
    ("rate", "warned"), [("13.0190352", False), ("13.01904", True), ("12.2606448", False), ("12.26064", True)]
)
def test_three_percent_is_a_warning_on_either_side(gascap, tmp_path, rate, warned):
    """12.63984 × 1.03 and × 0.97, against the year before in another file."""
    text = re.sub(
        r"\{ 2020 = .*2024 = ([\d.]+) \}", r"{ 2025 = \1 }", shipped("plinovodi-2020", "\n2024 = [", "\n2025 = [")
    )
    text = (
        text.replace("plinovodi-2020", "next").replace("2020-01-01", "2025-01-01").replace("2024-12-31", "2025-12-31")
    )
    findings = gascap("tariffs", "check", saved(tmp_path, text.replace("12.63984", rate)), "--format", "csv").rows
    assert any(row["tariff"] == "next" and "changes by" in row["finding"] for row in findings) == warned
    assert all(row["tariff"] == "next" for row in findings)
    assert "entry cersak changes by 3.0010% in 2021" in gascap("tariffs", "check").out


def test_multipliers_outside_the_network_codes_bounds(gascap, tmp_path):
    """Article 13: 1 to 1.5 for a quarter or a month, and 1 to 3 for a day or less."""
    text = shipped("net4gas-2019", "month = 1.25", "month = 1.51", "day = 1.5", "day = 3", "y = 1.7", "y = 0.9")
    findings = gascap("tariffs", "check", saved(tmp_path, text), "--format", "csv").rows
    assert [row["finding"].partition(" (")[0] for row in findings] == [
        "the month multiplier 1.51 is outside 1 to 1.5",
        "the within_day multiplier 0.9 is outside 1 to 3",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (shipped("net4gas-2019", "[steps]", "[stepz]"), "stepz: unknown field"),
        (shipped("net4gas-2019", "3818.06", "-1"), "rates.exit.tru"),
        (shipped("net4gas-2019", "3818.06", "nan"), "finite"),
        (shipped("net4gas-2019", "3818.06", "1e999"), "digits"),
        (shipped("net4gas-2019", '"3/12"', '"3/0"'), "divisor"),
        (shipped("net4gas-2019", 'method = "net4gas"', 'method = "magic"'), "unknown method"),
        (shipped("net4gas-2019", "tru = ", "true_ = "), "not under [points]"),
        (shipped("eustream-2017", "[105.19, 106.34, ", "["), "3 rates for 5 groups"),
        (shipped("plinovodi-2020", ", 2024 = 12.63984", ""), "no figure for 2024"),
        (shipped("germany-2022", '["usp-haidach"]', '["nowhere"]'), "nowhere is not under [points]"),
        ('id = "a"\noperators = 3', "a table for each operator"),
        ("id = ", "not valid TOML"),
    ],
)
def test_a_bad_file_is_refused_by_name(gascap, tmp_path, text, cause):
    error = gascap("tariffs", "check", saved(tmp_path, text), status=2).err
    assert "own.toml" in error and cause in error


def test_a_present_day_eustream_decision(settle):
    """One tariff group, a separate interruptible rate, other factors, other rounding, and no indexation."""
    text = """
        id = "eustream-2026"
        operator = "eustream"
        method = "eustream"
        number = "made up"
        valid_from = 2026-01-01
        valid_to = 2026-12-31
        currency = "EUR"
        capacity_unit = "MWh/d"
        points.lanzhot.name = "Lanžhot"
        scope = { paragraph = "1", contracts = "starting" }
        rates = { paragraph = "2", entry.lanzhot = [401.5], interruptible_entry.lanzhot = [361.355] }
        groups = { paragraph = "3", alpha = [0] }
        rounding = { paragraph = "5", places = 3 }
        capacity.paragraph = "6"
        starting_bid.paragraph = "7"
        premium.paragraph = "8"
        [duration]
        paragraph = "4"
        year = { base = 1, per_year = 0, long_term_years = 20, long_term = 1 }
        month = { base = 0, per_period = 0.125 }
        day = { base = 0, per_period = 0.0082 }
    """
    firm, cut = (
        slovak(start="2026-04-01", capacity=2000000),
        slovak(booking="i", start="2026-04-01", firmness="interruptible"),
    )
    lines = settle("2026-04", firm, cut, tariff=text)
    assert lines.amount("capacity", booking="b") == F("50.188") * 2000000
    assert lines.amount("capacity", booking="i") == F("45.169") * 10000
    assert not lines.of("neutrality")


def test_a_present_day_net4gas_decision(settle):
    text = NET4GAS_2020.replace("month = 1.25", "month = 1.3").replace('1.10"\nplaces = 4', '1.10"\nplaces = 2')
    text += "[rates.interruptible_exit]\nwaidhaus-vip = 2000\n"
    lines = settle("2020-04", czech(start="2020-04-01", firmness="interruptible"), tariff=text)
    assert lines.amount("capacity") == half_up(2000 * F("1.3") / 12) * 1000


def test_a_present_day_plinovodi_decision(settle):
    text = shipped("plinovodi-2020", "month = 1.5", "month = 1.25")
    text = re.sub(r"\[consumption_groups\].*?(?=\[interruption\])", "", text, flags=re.S)
    text += "[rates.interruptible_entry]\ncersak = { 2020 = 9, 2021 = 10, 2022 = 9, 2023 = 9, 2024 = 9 }\n"
    site = slovene(booking="d", point="domestic", direction="exit", site="s", capacity=1000)
    lines = settle("2021-04", slovene(firmness="interruptible"), site, tariff=text, sites="site,kind\ns,final\n")
    share = F("1.25") * F("0.807") * 30 / 365 / 100
    assert lines.amount("capacity", booking="b") == half_up(10 * share * 10**6)
    assert lines.amount("capacity", booking="d") == half_up(F("51.677") * share * 1000)


def test_a_slovenian_tariff_has_five_decimals(gascap, tmp_path):
    findings = gascap("tariffs", "check", saved(tmp_path, shipped("plinovodi-2020", "12.63984", "12.639841"))).out
    assert findings.count("too many decimals") == 1


def test_the_platform_price_has_the_decisions_own_decimals(tmp_path):
    own = saved(tmp_path, shipped("eustream-2017", '3.13"\nplaces = 2', '3.13"\nplaces = 4'))
    quote = auction.price("eustream", "lanzhot", "entry", "day", "2017-04-01", tariffs=own)
    assert (quote.reserve_price, quote.platform_price) == (Decimal("0.8626"), Decimal("2.07"))  # 2.07024
