"""The analyst's and the auditor's whole jobs in Chromium: with the mouse, and by keyboard at a phone's width."""

import re
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.settlement.console.conftest import sheet_of
from tests.support.serving import serving

each_way = pytest.mark.parametrize("way", ["mouse", "keyboard"])
_REACHED_BY_TAB = 150


class Person:
    def __init__(self, open_page, address, way):
        self.by_keyboard, self.width = way == "keyboard", 375 if way == "keyboard" else 1280
        self.page = open_page(address, self.width)
        self.page.goto("/sign-in")

    def _reach(self, control):
        expect(control).to_be_visible(timeout=30_000)
        assert self.page.locator("html").evaluate("page => page.scrollWidth") <= self.width, self.page.url
        for _ in range(_REACHED_BY_TAB * self.by_keyboard):
            if control.evaluate("control => control === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        assert not self.by_keyboard, "Tab does not reach it"

    def _use(self, control):
        self._reach(control)
        self.page.keyboard.press("Enter") if self.by_keyboard else control.click()

    def _named(self, name):
        named = {"name": name, "exact": isinstance(name, str)}
        return self.page.get_by_role("link", **named).or_(self.page.get_by_role("button", **named)).first

    def press(self, *names):
        for name in names:
            expect(self._named(name)).to_be_visible(timeout=30_000)
            with self.page.expect_navigation():
                self._use(self._named(name))

    def type(self, label, text):
        self._reach(field := self.page.get_by_label(label).first)
        self.page.keyboard.type(text) if self.by_keyboard else field.fill(text)

    def attach(self, label, path):
        self._reach(field := self.page.get_by_label(label).first)
        field.set_input_files(path)

    def save(self, name, path):
        with self.page.expect_download() as download:
            self._use(self._named(name))
        download.value.save_as(path)
        return path

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=30_000)

    def sign_in(self, key):
        self.type("Key", key)
        with self.page.expect_navigation():
            self._use(self.page.get_by_role("button", name="Sign in"))


def retype(path, old, new):
    book = openpyxl.load_workbook(path)
    (cell,) = (cell for row in book["bookings"] for cell in row if cell.value == old)
    cell.value = new
    book.save(path)


@each_way
def test_the_analyst_from_the_template_to_a_closed_month(open_page, way, url, keys, tmp_path, gascap):
    with serving(url, tmp_path / "log") as (address, _):
        analyst = Person(open_page, address, way)
        analyst.sign_in(keys["analyst"])
        analyst.press("Upload a month")
        april = analyst.save("Example for 2019-04", tmp_path / "april.xlsx")

        retype(april, 12000, "12 OOO")
        analyst.type("Month", "2019-04")
        analyst.attach("A workbook", april)
        analyst.press("Preview")
        analyst.sees(re.compile(r"april.xlsx\s*bookings\s*5\s*capacity\s*12 OOO"))
        retype(april, "12 OOO", 12000)
        analyst.press("Upload again")
        analyst.attach("A workbook", april)
        analyst.press("Preview", "Post 13 entries", "Go on with 2019-04")

        analyst.attach("The parties", april)
        analyst.press("Preview the invoices", "Issue 3 documents")
        assert "CZ-000001.xml" in zipfile.ZipFile(analyst.save("Download the documents", tmp_path / "a.zip")).namelist()

        retype(april, 12000, 11900)
        analyst.press("Go on with 2019-04", "Upload files")
        analyst.attach("A workbook", april)
        analyst.press("Preview")
        analyst.sees("-31,160.73 CZK")  # 100 MWh/d at 311.6073
        analyst.press("Post 1 entry", "Go on with 2019-04", "Preview the invoices", "Issue 1 document", "CZ-000002")
        analyst.sees("Credit note CZ-000002")

        analyst.press("Invoices", "SK-000002")
        analyst.type("Reason", "Billed to the wrong party")
        analyst.press("Credit in full", "Issue 1 document", "Go on with 2019-04", "Preview the invoices")
        analyst.press("Issue 1 document", "Go on with 2019-04", "Close the month", "Months")
        analyst.sees(re.compile(r"2019-04\s*closed"))
        expect(analyst.page.locator("rect.bar.capacity")).to_have_count(2)

        analyst.press("Statements")
        lines = sheet_of(analyst.save("Download statement as a workbook", tmp_path / "lines.xlsx").read_bytes())
        assert [line["amount"] for line in lines if line["booking"] == "west"] == [3708126.87]  # 11,900 × 311.6073
    assert {run["asked_by"] for run in gascap("runs", "--format", "csv").rows} == {"key:analyst"}


@each_way
def test_the_auditor_with_one_file(open_page, way, invoiced, gascap, example, tmp_path):
    gascap("export", "9", "april.zip")
    handed = (tmp_path / "april.zip").read_bytes()
    with serving("april.zip", tmp_path / "log") as (address, _):
        auditor = Person(open_page, address, way)
        auditor.sign_in(re.search(r"gascap_\S+", (tmp_path / "log").read_text())[0])
        expect(auditor.page.get_by_text("open for reading only")).to_be_visible()

        auditor.type("Search the ledger", "2 131 401,00")  # a premium of 37.393 on 57,000 MWh/d
        auditor.press("Search", "2", "round 6 of waidhaus-2019-04")
        auditor.sees(re.compile(r"below the offer.*\d\d:\d\d:\d\d\s*user:", re.S))
        expect(auditor.page.locator("svg")).to_contain_text(re.compile("offer.*clears.*undersell", re.S))
        auditor.press("waidhaus-2019-04:alpha:net4gas", "2,131,401.00", "CZ-000001", "2,131,401.00")

        auditor.type("Search the ledger", "wes")
        auditor.press("Search", "west", "4,050,894.90")  # 13,000 × 311.6073, as corrected
        auditor.sees("Posted before")
        auditor.press("3,739,287.60", "bookings.csv, row 5")
        expect(auditor.page.locator("#current")).to_contain_text("12000")
        auditor.press("west", "4,050,894.90", "run 8")
        files = zipfile.ZipFile(auditor.save("Download its files as one ZIP", tmp_path / "files.zip"))
        assert files.read("input/default/bookings.csv") == (example / "bookings.csv").read_bytes()

        auditor.press("Runs", "Replay all")
        auditor.sees("Identical: 9 runs")
    assert (tmp_path / "april.zip").read_bytes() == handed


def test_anyone_gets_a_quote_and_the_openapi_page(open_page, url, tmp_path):
    with serving(url, tmp_path / "log") as (address, _):
        page = open_page(address)
        page.goto("/")
        page.get_by_label("Operator and point").select_option("eustream/lanzhot")
        page.get_by_label("Direction").select_option("entry")
        page.get_by_role("button", name="Quote").click()
        expect(page.locator("dd").first).to_contain_text("21.25")
        expect(page.locator(".steps")).to_contain_text("ÚRSO 0021/2017/P, point 3.15")
        expect(page.locator("path.series")).to_have_count(4)
        page.get_by_role("link", name="API").click()
        expect(page.get_by_text("From a quote to an invoice")).to_be_visible(timeout=30_000)
