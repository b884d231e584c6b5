"""Workbooks in every format, and what a folder holds besides its tables."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt

from auction.tables.files import File
from auction.tables.workbooks import read_cells
from settlement.revisions import corrections
from tests.support.helpers import F, czech

ROW = czech(booking="a  b", start=date(2019, 4, 1), capacity=1000.1)
APRIL = ("--month", "2019-04", "--dry-run", "--format", "csv")
_ODF = "urn:oasis:names:tc:opendocument:xmlns"


def strict(rows):
    book, plain, content = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.iso_dates = True
    for row in rows:
        book.active.append(row)
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(content, "w") as copy:
        for name in source.namelist():
            part = source.read(name)
            for space in (b"spreadsheetml", b"officeDocument"):
                part = part.replace(b"schemas.openxmlformats.org/%b/2006" % space, b"purl.oclc.org/ooxml/%b" % space)
            copy.writestr(name, part)
    return content.getvalue()


def xls(rows):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            shown = "d.m.yyyy" if isinstance(cell, date) else "0%" if cell == 0.5 else "General"
            sheet.write(number, column, cell, xlwt.easyxf(num_format_str=shown))
    book.save(content)
    return content.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, date):
            return f'<t:table-cell o:value-type="date" o:date-value="{value}"><x:p>1.4.19</x:p></t:table-cell>'
        if isinstance(value, float):
            return f'<t:table-cell o:value-type="{"percentage" if value == 0.5 else "float"}" o:value="{value}"/>'
        text = value.replace("  ", " <x:s/>")
        formula = ' t:formula="of:=1/0"' * text.startswith("#")
        return f'<t:table-cell o:value-type="string"{formula}><x:p>{text}</x:p></t:table-cell>'

    edge = '<t:table-cell t:number-columns-repeated="16000"/>'
    body = "".join(f"<t:table-row>{''.join(map(cell, row))}{edge}</t:table-row>" for row in rows)
    body += f'<t:table-row t:number-rows-repeated="1048570">{edge}</t:table-row>'
    spaces = f'xmlns:o="{_ODF}:office:1.0" xmlns:t="{_ODF}:table:1.0" xmlns:x="{_ODF}:text:1.0"'
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f'<o:document {spaces}><t:table t:name="Sheet">{body}</t:table></o:document>')
    return content.getvalue()


@pytest.mark.parametrize(("suffix", "written"), [("xlsx", strict), ("xls", xls), ("ods", ods)])
def test_every_format_gives_the_same_month(gascap, folder, suffix, written):
    ((month := folder()) / f"bookings.{suffix}").write_bytes(written([list(ROW), list(ROW.values())]))
    (line,) = gascap("settle", month, *APRIL).rows
    assert (line["booking"], F(line["amount"])) == ("a  b", F("311638.46"))  # 1,000.1 × 311.6073


@pytest.mark.parametrize("written", [xls, ods])
def test_a_percentage_stays_one(written):
    assert read_cells(File("sites", written([[0.5]]))) == {"Sheet": [["50%"]]}


def test_an_error_in_a_cell_is_refused(gascap, folder):
    ((month := folder()) / "bookings.ods").write_bytes(ods([["booking"], ["#DIV/0!"]]))
    assert "holds an error" in gascap("settle", month, *APRIL, status=2).err


def test_a_run_of_the_first_release_still_finds_a_strict_workbook_empty():
    with corrections.without(corrections.made_after(1)):
        assert read_cells(File("flows.xlsx", strict([["a"]]))) == {}


@pytest.mark.parametrize("options", [APRIL, APRIL[:2]])
def test_nothing_in_a_folder_is_passed_over_without_a_word(gascap, folder, options):
    month, book = folder(bookings=[czech()], parties="party\n"), openpyxl.Workbook()
    book.create_sheet("notes").append(["a"])
    book.save(month / "flows.xlsx")
    (month / "export.dat").write_text("<a/>")
    (month / "old").mkdir()
    said = gascap("settle", month, *options).err
    assert "Warning: Not read: export.dat, old/" in said and "flows.xlsx gives no table" in said
    assert all(name in said for name in ("parties.csv", "flows.xlsx[Sheet]", "flows.xlsx[notes]"))
