"""Any EU operator, under Regulation (EU) 2017/460."""

import pytest

import auction
from tests.support.helpers import F, czech, half_up

TARIFF = """
id = "any-2021"
operator = "any"
method = "tar"
number = "made up"
valid_from = 2020-01-01
valid_to = 2021-12-31
currency = "EUR"
capacity_unit = "kWh/h"
points.border.name = "Border"
premium.paragraph = "1"
multipliers = { paragraph = "2", quarter = 1.4, month = 1, day = 1.3, within_day = 1.5 }
steps = { paragraph = "3", large = 0.1, small = 0.2 }
[rates]
paragraph = "4"
entry.border = [{ yearly = 1 }]
exit.border = [{ yearly = 2, valid_to = 2021-06-15 }, { yearly = 3, valid_from = 2021-06-16 }]
"""
DISCOUNT = TARIFF + '[interruption]\nparagraph = "5"\ndiscount = 0.1\n'
REFUND = TARIFF + '[interruption]\nparagraph = "5"\nmultiple = 3\n'


def booking(**cells):
    return czech(operator="any", point="border", direction="entry", capacity=100000, unit="kWh/h") | cells


@pytest.fixture
def price(tmp_path):
    def quote(product, start, text=TARIFF, **options):
        (tmp_path / "any.toml").write_text(text)
        return F(
            auction.price(
                "any", "border", "entry", product, start, tariffs=tmp_path / "any.toml", **options
            ).reserve_price
        )

    return quote


@pytest.mark.parametrize(
    ("product", "start", "hours", "published"),
    [
        ("quarter", "2021-10-01", None, "0.3529"),
        ("month", "2021-07-01", None, "0.0849"),
        ("day", "2021-02-10", None, "0.0036"),
        ("within_day", "2021-03-03", 18, "0.0031"),
    ],
)
def test_entsogs_four_examples(price, product, start, hours, published):
    assert half_up(price(product, start, hours=hours), 4) == F(published)


def test_a_leap_year_a_seasonal_factor_and_a_discount(price):
    assert price("day", "2020-02-10") == half_up(F("1.3") / 366, 10)
    assert price("within_day", "2020-02-10", hours=18) == half_up(F("1.5") * 18 / 8784, 10)
    seasonal = TARIFF + '[seasonal]\nparagraph = "6"\nday = [1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n'
    assert price("day", "2021-02-10", seasonal) == half_up(F("2.6") / 365, 10)
    assert price("year", "2021-01-01", DISCOUNT, interruptible=True) == F("0.9")


def test_the_price_floats_within_a_month(settle):
    lines = settle("2021-06", booking(direction="exit", start="2021-06-01"), tariff=TARIFF)
    assert lines.amount("capacity") == half_up(F(2 * 15 + 3 * 15, 365) * 100000)


def test_three_daily_prices_back_for_an_interrupted_day(settle):
    held, cut = booking(start="2021-07-01", firmness="interruptible"), "booking,gas_day,available\nb,2021-07-09,5\n"
    lines = settle("2021-07", held, tariff=REFUND, interruptions=cut)
    assert lines.amount("capacity") == half_up(F(31, 365) * 100000)
    assert lines.amount("interruption") == half_up(-3 * F("1.3") / 365 * 100000)
    assert not settle("2021-07", held, tariff=DISCOUNT, interruptions=cut).of("interruption")


def test_it_is_bundled_and_auctioned_like_the_others(tmp_path):
    (tmp_path / "any.toml").write_text(TARIFF)
    sides = [{"operator": "any", "point": "border", "direction": "entry"}]
    sides.append({"operator": "theirs", "reserve_price": "2", "large_step": "0.4", "small_step": "0.08"})
    terms = {"id": "a", "held": "2020-07-06", "product": "year", "start": "2020-10-01", "sides": sides, "unit": "kWh/h"}
    rounds = [{"alpha": "80", "beta": "80"}, {"alpha": "60", "beta": "40"}]
    state = auction.clear(terms | {"offered": "100", "rounds": rounds}, tariffs=tmp_path / "any.toml")
    assert (state["reserve_price"], state["premium"]) == ("3", "0.5")
    assert [(row["capacity"], row["premium"]) for row in state["exposures"]] == [("60.00", "15.00"), ("40.00", "10.00")]
