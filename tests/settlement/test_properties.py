"""What holds for any bookings."""

import re
from datetime import date, timedelta
from decimal import Decimal
from types import SimpleNamespace

import pandas as pd
from hypothesis import example, given, settings
from hypothesis import strategies as st

import auction
import settlement
from auction.exact.numbers import plain
from tests.support import model
from tests.support.helpers import F, half_up, sums

SPANS = {"eustream": "2017-01..2021-12", "net4gas": "2019-01..2019-12", "plinovodi": "2020-01..2024-12"}
PER_MWH_A_DAY = {"MWh/d": 1, "kWh/d": 1000, "kWh/h": F(1000, 24)}


@st.composite
def bookings(draw, operator):
    product = draw(st.sampled_from(["year", "quarter", "month", "day", "within_day"]))
    year, month = draw(st.integers(*model.YEARS[operator])), draw(st.integers(1, 12))
    day = 1 if product in model.MONTHS else draw(st.integers(1, 28))
    hourly = draw(st.one_of(st.integers(1, 10**8), st.integers(10**17, 10**22)))  # kWh/h, some far beyond 64 bits
    return SimpleNamespace(
        operator=operator,
        product=product,
        start=date(year, month - (month - 1) % 3 * (product == "quarter"), day),
        periods=1 if product == "within_day" else draw(st.integers(1, 2 if product == "year" else 4)),
        hours=draw(st.integers(1, 23)) if product == "within_day" else None,
        daily=F(hourly * 24, 1000),
        premium=F(draw(st.sampled_from([0, 5, 125, 99999])), 10000),
    )


books = st.sampled_from(sorted(SPANS)).flatmap(lambda operator: st.lists(bookings(operator), min_size=1, max_size=5))


def end_of(b):
    return model.after(b.start, b.product, b.periods) - timedelta(1)


def tables(book, unit="MWh/d"):
    rows = [
        {"booking": f"b{number}", "shipper": "alpha", "operator": b.operator, "product": b.product, "hours": b.hours}
        | dict(zip(("point", "direction"), model.PLACES[b.operator], strict=True))
        | {"start": b.start, "end": end_of(b), "premium": plain(b.premium)}
        | {"capacity": plain(b.daily * PER_MWH_A_DAY[unit]), "unit": unit}
        for number, b in enumerate(book)
    ]
    return {"bookings": pd.DataFrame(rows)}


def months(book):
    last = min(f"{max(map(end_of, book)):%Y-%m}", SPANS[book[0].operator][-7:])
    return f"{min(b.start for b in book):%Y-%m}..{last}"


def tie(daily):
    """A day at 12.2935 CZK, and a premium of half a haler."""
    return SimpleNamespace(
        operator="net4gas",
        product="day",
        start=date(2019, 5, 5),
        periods=1,
        hours=None,
        daily=F(daily),
        premium=F(5, 10000),
    )


@given(books)
@example([tie(10), tie(30), tie(10**21 + 10)])
def test_the_bulk_path_equals_plain_fractions(book):
    lines = settlement.settle(tables(book), months(book)).lines.to_dict("records")
    expected = {
        (f"b{number}", *key): amount
        for number, b in enumerate(book)
        for key, amount in model.lines(b, months(book)[-7:]).items()
    }
    assert sums(lines, "booking", "month", "charge") == expected


@settings(max_examples=15)
@given(books, st.randoms())
def test_row_order_and_the_choice_of_unit_change_nothing(book, chance):
    expected = settlement.settle(tables(book), months(book)).lines
    other = tables(book, chance.choice(["kWh/d", "kWh/h"]))["bookings"].sample(
        frac=1, random_state=chance.randrange(99)
    )
    assert settlement.settle({"bookings": other}, months(book)).lines.equals(expected)


@given(st.sampled_from(["eustream", "plinovodi"]).flatmap(bookings))
def test_months_add_up_to_the_quoted_total_and_the_premium(b):
    lines = sums(settlement.settle(tables([b]), months([b])).lines.to_dict("records"), "charge")
    request = (b.operator, *model.PLACES[b.operator], b.product, b.start)
    quote = auction.price(*request, hours=b.hours, end=end_of(b), capacity=plain(b.daily), unit="MWh/d")
    assert lines.get(("capacity",), 0) == F(quote.total)
    assert lines.get(("premium",), 0) == half_up(
        b.premium * b.periods * b.daily * (10 if b.operator == "plinovodi" else 1)
    )


@given(st.integers(1, 10**12), st.sampled_from([("year", 1, "2991.43"), ("quarter", 4, "822.6433")]))
def test_a_floating_year_or_quarter_adds_up_to_its_price(thousandths, product):
    name, month, price = product
    b = SimpleNamespace(
        **vars(tie(0)) | {"product": name, "start": date(2019, month, 1), "daily": F(thousandths, 1000)}
    )
    lines = sums(settlement.settle(tables([b]), months([b])).lines.to_dict("records"), "charge")
    assert lines[("capacity",)] == half_up(F(price) * b.daily)


@settings(max_examples=15)
@given(books)
def test_explain_arrives_at_each_lines_amount(book):
    lines = settlement.settle(tables(book), months(book)).lines
    explained = settlement.explain(tables(book), months(book))
    assert [Decimal(each.steps[-1].value) for each in explained] == list(lines.amount)
    for each in explained:  # the last step is one exact amount rounded, or the difference of two rounded totals
        figures = [F(figure) for figure in re.findall(r"[\d.]+", each.steps[-1].formula.partition(",")[0])]
        assert half_up(figures[0]) - sum(figures[1:]) == F(each.amount)
