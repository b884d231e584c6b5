"""Results as workbooks, and the workbook to start from."""

from datetime import datetime

import openpyxl

from settlement.inputs.columns import COLUMNS
from tests.support.helpers import LINE, czech, sums

APRIL = ("--month", "2019-04")


def test_a_result_has_real_numbers_and_days_and_users_text_stays_text(gascap, folder):
    gascap(
        "settle", folder(bookings=[czech(booking="007", shipper="=1+1")]), *APRIL, "--format", "xlsx", "--out", "a.xlsx"
    )
    header, row = openpyxl.load_workbook("a.xlsx").active.rows
    cells = {name.value: (cell.value, cell.data_type) for name, cell in zip(header, row, strict=True)}
    assert [cells[name] for name in ("booking", "shipper", "amount")] == [("007", "s"), ("=1+1", "s"), (311607.3, "n")]
    gascap("price", "net4gas", "tru", "exit", "year", "2019-01-01", "--out", "b.xlsx")
    assert {3818.06, datetime(2019, 1, 1)} <= set(list(openpyxl.load_workbook("b.xlsx").active.values)[1])


def test_a_result_never_takes_the_place_of_an_input_and_nothing_is_posted_without_one(gascap, tmp_path):
    gascap("example", "april.xlsx")
    mine = (tmp_path / "april.xlsx").read_bytes()
    for slip in (["--out", "april.xlsx"], ["--format", "xlsx"], ["--format", "csv", "--out", "a.xlsx"]):
        gascap("settle", "april.xlsx", *APRIL, *slip, status=2)
    gascap("example", "april.xlsx", status=2)
    assert (tmp_path / "april.xlsx").read_bytes() == mine and not (tmp_path / "gascap.db").exists()


def test_the_example_as_a_workbook_settles_as_its_folder_does(gascap, example):
    gascap("example", "april.xlsx")
    book, files = (gascap("settle", each, *APRIL, "--dry-run", "--format", "csv") for each in ("april.xlsx", example))
    assert sums(book.rows, *LINE) == sums(files.rows, *LINE) != {} and "Warning" not in book.err


def test_the_template_explains_every_column_and_offers_its_names(gascap):
    gascap("example", "empty.xlsx", "--empty")
    book = openpyxl.load_workbook("empty.xlsx")
    for table, columns in COLUMNS.items():
        assert list(book[table].values) == [tuple(column.name for column in columns)]
        hints = {each.promptTitle: each.prompt for each in book[table].data_validations.dataValidation}
        assert all(hints[column.name].partition("Example")[0].strip() for column in columns), table
    lists = {
        each.promptTitle: each.formula1 for each in book["bookings"].data_validations.dataValidation if each.formula1
    }
    assert lists["direction"] == '"entry,exit"' and {"operator", "point", "product", "unit"} <= lists.keys()
