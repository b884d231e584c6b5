"""Files as people save them give the clean file's result, and what is ambiguous is refused."""

import csv
import io
import re
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

import settlement
from tests.support.helpers import FIXTURES, as_csv, czech, read_csv

SCENARIOS = {
    "net4gas-2019": "2019-02..2019-05",
    "plinovodi-domestic": "2021-01..2021-03",
    "eustream-balancing": "2017-01",
}
DAY, NUMBER = re.compile(r"(\d{4})-(\d\d)-(\d\d)"), re.compile(r"-?\d+(\.\d+)?")
NAMES = {
    "within_day": "Within-Day",
    "cesky-tesin": "Český Těšín",
    "waidhaus-vip": "21Z000000000489Y",
    "cersak": "CERŠAK",
    "true": "ano",
}


def czech_cell(cell, space="\u00a0"):
    if match := DAY.fullmatch(cell):
        return f"{int(match[3])}. {int(match[2])}. {match[1]}"
    return (
        f"{Decimal(cell):,}".replace(",", space).replace(".", ",") if NUMBER.fullmatch(cell) else NAMES.get(cell, cell)
    )


def serial(cell):
    return str((date.fromisoformat(cell) - date(1899, 12, 30)).days) if DAY.fullmatch(cell) else cell


def text_of(rows, cell=str, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([list(map(cell, row)) for row in rows])
    return out.getvalue()


FORMS = {
    "utf-8 with a mark": lambda rows: text_of(rows).encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: text_of(rows, delimiter="\t").encode("utf-16"),
    "utf-16 with no mark": lambda rows: text_of(rows).encode("utf-16-be"),
    "czech excel": lambda rows: text_of(rows, czech_cell, delimiter=";").encode("cp1250"),
    "spaces in thousands": lambda rows: text_of(rows, lambda cell: czech_cell(cell, " "), delimiter=";").encode(),
    "dotted dates": lambda rows: text_of(rows, lambda cell: DAY.sub(r"\3.\2.\1", cell), quoting=csv.QUOTE_ALL).encode(),
    "excel serials": lambda rows: text_of(rows, serial, lineterminator="\r").encode(),
    "loud headers": lambda rows: text_of(
        [[f" {name.upper().replace('_', ' ')} " for name in rows[0]], *rows[1:]]
    ).encode(),
    "title and gaps": lambda rows: text_of(
        [["Report; April, 2019"], [], rows[0], [""] * len(rows[0]), *rows[1:], []]
    ).encode(),
}


def grid(path):
    return list(csv.reader(path.read_text().splitlines()))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_every_table_in_every_form(tmp_path, scenario, form):
    clean = FIXTURES / "scenarios" / scenario / "given"
    for path in clean.iterdir():
        (tmp_path / path.name).write_bytes(FORMS[form](grid(path)))
    assert settlement.settle(tmp_path, SCENARIOS[scenario]).lines.equals(
        settlement.settle(clean, SCENARIOS[scenario]).lines
    )


def fill(sheet, rows):
    for row in rows:
        sheet.append(
            [
                datetime.fromisoformat(c) if DAY.fullmatch(c) else float(c) if NUMBER.fullmatch(c) else c or None
                for c in row
            ]
        )


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_workbooks_one_a_table_or_one_for_all(tmp_path, scenario):
    clean, whole = FIXTURES / "scenarios" / scenario / "given", openpyxl.Workbook()
    (tmp_path / "apart").mkdir()
    for path in clean.iterdir():
        fill(whole.create_sheet(path.stem.title()), grid(path))
        fill((own := openpyxl.Workbook()).active, grid(path))
        own.save(tmp_path / "apart" / f"{path.stem}.xlsx")
    whole.save(tmp_path / "month.xlsx")
    expected = settlement.settle(clean, SCENARIOS[scenario]).lines
    for path in ("apart", "month.xlsx", "."):
        assert settlement.settle(tmp_path / path, SCENARIOS[scenario]).lines.equals(expected)


@pytest.mark.parametrize(("value", "cause"), [("=500+500", "no stored result"), ("#DIV/0!", "holds an error")])
def test_a_cell_with_no_value_is_not_taken_for_a_blank(tmp_path, value, cause):
    book = openpyxl.Workbook()
    fill(book.active, [list(czech(premium="")), [*map(str, czech().values()), value]])
    book.save(tmp_path / "bookings.xlsx")
    with pytest.raises(ValueError, match=cause):
        settlement.settle(tmp_path, "2019-04")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Plynárny Přerov"),
        ("cp1250", "Žižkov"),
        ("iso-8859-15", "Škoda Genève"),
        ("iso-8859-15", "Nørd Åland"),
    ],
)
def test_names_in_a_code_page(tmp_path, encoding, name):
    (tmp_path / "bookings.csv").write_bytes(as_csv([czech(shipper=name)]).encode(encoding))
    statement = settlement.settle(tmp_path, "2019-04")
    assert list(statement.lines.shipper) == [name]
    assert "--encoding" in statement.warnings[0]


@pytest.mark.parametrize(
    ("cells", "option", "choice", "line"),
    [
        ({"capacity": "1,250"}, "--decimal", "comma", ("2019-04", "1.250")),
        ({"capacity": "1,250"}, "--decimal", "point", ("2019-04", "1250.000")),
        ({"product": "day", "start": "03/04/2019"}, "--dates", "dmy", ("2019-04", "1000.000")),
        ({"product": "day", "start": "03/04/2019"}, "--dates", "mdy", ("2019-03", "1000.000")),
    ],
)
def test_the_ambiguous_is_refused_with_the_option_that_settles_it(gascap, folder, cells, option, choice, line):
    asked = ("settle", folder(bookings=[czech(**cells)]), "--month", "2019-03..2019-04", "--dry-run", "--format", "csv")
    assert f"{option} {choice}" in gascap(*asked, status=2).err
    assert [(row["month"], row["quantity"]) for row in gascap(*asked, option, choice).rows] == [line]


@pytest.mark.parametrize(
    ("other", "quantity"), [("7,5", "1.250"), ("7.5", "1250.000"), ("1,000,000", "1250.000"), ("1 000,25", "1.250")]
)
def test_another_number_in_the_file_settles_it(settle, other, quantity):
    (line,) = settle("2019-04", czech(capacity="1,250"), czech(booking="c", capacity=other)).of("capacity", booking="b")
    assert line["quantity"] == Decimal(quantity)


def test_another_date_in_the_file_settles_it(settle):
    days = czech(product="day", start="03/04/2019"), czech(booking="c", product="day", start="13/04/2019")
    assert len(settle("2019-04", *days).rows) == 2


def test_users_text_stays_text_in_csv_and_json(gascap, folder, tmp_path):
    names = ['=1+"1"', "-2,5", "@x\\y", "+a"]
    asked = (
        "settle",
        folder(bookings=[czech(booking=name, shipper=name) for name in names]),
        "--month",
        "2019-04",
        "--dry-run",
    )
    (tmp_path / "out.csv").write_text(gascap(*asked, "--format", "csv").out)
    assert [row["shipper"] for row in read_csv(tmp_path / "out.csv")] == [f"'{name}" for name in sorted(names)]
    assert [row["booking"] for row in gascap(*asked, "--format", "json").json] == sorted(names)
    assert gascap("audit", "invoice", "out.csv", "--folder", asked[1]).err == "4 lines agree, and 0 differ.\n"


def test_the_table_for_a_person_never_adds_two_currencies(gascap, example):
    result = gascap("settle", example, "--month", "2019-04", "--dry-run")
    assert re.findall(r"^Total (\w+):", result.out, re.M) == ["CZK", "EUR"]
    assert "nothing was posted" in result.err and not list(example.parent.glob("*.db"))


def test_points_in_a_file_with_semicolons_may_group_thousands(gascap, folder):
    path = folder(bookings=as_csv([czech(capacity="90.000")]).replace(",", ";"))
    asked = ("settle", path, "--month", "2019-04", "--dry-run", "--format", "csv")
    assert "ambiguous" in gascap(*asked, status=2).err
    assert gascap(*asked, "--decimal", "comma").rows[0]["quantity"] == "90000.000"


def test_a_workbooks_number_cells_say_nothing_of_its_text_cells(tmp_path):
    book = openpyxl.Workbook()
    fill(book.active, [list(czech(premium="")), list(map(str, czech(capacity="1,250", premium="0.5").values()))])
    book.save(tmp_path / "bookings.xlsx")
    with pytest.raises(ValueError, match="ambiguous"):
        settlement.settle(tmp_path, "2019-04")


def test_another_alphabet_needs_its_encoding_named(tmp_path):
    (tmp_path / "bookings.csv").write_bytes(as_csv([czech(shipper="Доставчик")]).encode("cp1251"))
    with pytest.raises(ValueError, match="--encoding"):
        settlement.settle(tmp_path, "2019-04")
    assert list(settlement.settle(tmp_path, "2019-04", encoding="cp1251").lines.shipper) == ["Доставчик"]


def test_two_spellings_of_a_shipper_are_pointed_out(settle):
    assert (
        "'ALPHA.' and 'alpha' are settled as two"
        in settle("2019-04", czech(), czech(booking="c", shipper="ALPHA.")).warnings
    )


@pytest.mark.parametrize("short", ["-100", "−100", "(100)", "100-"])
def test_a_negative_number_as_accountants_write_it(settle, short):
    rows = f"shipper,operator,gas_day,imbalance\nalpha\u00a0gas,eustream,2019-04-09,{short}\n"
    lines = settle("2019-04", czech(), imbalances=rows, indices="series,period,value\nceghix,2019-04-09,19.5\n")
    assert lines.amount("imbalance", shipper="alpha gas") == 2140  # 100 × (19.5 + 0.5) × 1.07
