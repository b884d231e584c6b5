"""The console's forms: faults, reviews, the ledger moving meanwhile, long work, and long tables."""

import io
import os
import re
import threading
from datetime import datetime

import openpyxl

from auction import progress
from settlement.services import settling
from tests.settlement.console.conftest import sheet_of, text_of
from tests.support.helpers import EXAMPLE, F, as_csv, czech, flow, shipped

APRIL = {"month": "2019-04"}


def bookings(*rows):
    return [("bookings.csv", as_csv(rows))]


def test_every_fault_is_shown_at_its_sheet_row_and_column(analyst):
    book = openpyxl.load_workbook(io.BytesIO(analyst.get("/template?filled=true").content))
    for sheet, row, column, value in (("bookings", 3, "point", "baumgartn"), ("flows", 4, "quantity", "much")):
        book[sheet].cell(row, [cell.value for cell in book[sheet][1]].index(column) + 1, value)
    book.save(saved := io.BytesIO())
    page = analyst.do("settle", [("april.xlsx", saved.getvalue())], **APRIL)
    faults = sheet_of(analyst.get(page.url.path, params={"download": "faults"}).content)
    assert [tuple(each.values())[:5] for each in faults] == [
        ("april.xlsx", "bookings", 3, "point", "baumgartn"),
        ("april.xlsx", "flows", 4, "quantity", "much"),
    ]


def test_a_review_shows_each_line_before_after_and_why_and_posts_once(analyst, owed, gascap):
    analyst.confirm(analyst.do("settle", bookings(czech()), **APRIL))
    review = analyst.do("settle", bookings(czech(capacity=3000)), **APRIL)
    assert re.search(r"311,607.30 934,821.90 623,214.60 CZK .*capacity.*1000.*3000", text_of(review))
    assert owed("booking") == {("b",): F("311607.30")}
    assert all("Run 2 posted 1 entry" in analyst.confirm(review).text for _ in range(2))
    assert [run["asked_by"] for run in gascap("runs", "--format", "csv").rows] == ["key:analyst"] * 2


def test_nothing_is_posted_once_the_ledger_has_moved(analyst, owed):
    ours, theirs = (analyst.do("settle", bookings(czech(capacity=each)), **APRIL) for each in (3000, 1000))
    analyst.confirm(theirs)
    moved = analyst.confirm(ours)
    assert "has moved" in moved.text and owed("booking") == {("b",): F("311607.30")}
    analyst.confirm(analyst.confirm(moved, "again"))
    assert owed("booking") == {("b",): F("934821.90")}


def test_a_doubt_holds_back_a_form_that_has_no_preview(analyst, keys):
    analyst.confirm(analyst.do("settle", bookings(czech()), **APRIL))
    sent = analyst.client.post(
        "/v1/bookings",
        json=[czech(booking="late", capacity=7)],
        headers={"authorization": f"Bearer {keys['platform']}"},
    )
    assert sent.is_success and "Settle 2019-04" in text_of(analyst.get("/months"))
    review = analyst.do("close", **APRIL)
    assert "not posted yet" in text_of(review) and "2019-04 open" in text_of(analyst.get("/months/2019-04"))
    assert "closed 2019-04" in analyst.confirm(review).text
    assert "“Reopen the month”" in text_of(analyst.do("settle", **APRIL))
    assert "reopened" in analyst.do("reopen", reason="A late booking", **APRIL).text
    assert "withdrew late" in analyst.do("withdraw-row", table="bookings", id="late").text


def test_standing_data_undoing_and_checking(analyst, owed):
    gas = [("flows.csv", as_csv([flow(czech(), "2019-04-09", "1000")]))]
    said = text_of(analyst.do("settle", bookings(czech()) + gas, **APRIL))
    assert "Tariffs page" in said and not re.search("--|gascap ", said)
    assert "keeps these index values" in analyst.do("indices", [EXAMPLE / "indices.csv"]).text
    analyst.confirm(analyst.do("settle", bookings(czech()) + gas, **APRIL))
    dearer = analyst.do("tariffs", [("own.toml", shipped("net4gas-2019", "2991.43", "4800"))])
    assert "will move by 188,392.70 CZK" in text_of(dearer)  # 500 − 311.6073, on 1,000 MWh/d
    assert "188,392.70" in text_of(analyst.do("compare")) and "4800" in analyst.get("/tariffs/net4gas-2019").text
    assert "removed net4gas-2019" in analyst.do("remove-tariff", tariff="net4gas-2019").text
    assert "keeps these parties" in analyst.do("parties", [EXAMPLE / "parties.csv"]).text
    assert "withdrew beta" in analyst.do("withdraw-party", party="beta").text
    theirs = [
        ("theirs.csv", "month,shipper,operator,charge,booking,amount\n2019-04,alpha,net4gas,capacity,b,311607.31")
    ]
    assert "311,607.31 311,607.30 0.01" in text_of(analyst.do("audit", theirs))
    analyst.confirm(analyst.do("undo", run="2"))
    assert not owed("booking") and "Identical" in analyst.do("replay").text


def test_an_auction_is_previewed_recorded_and_cancelled(visitor, keys, owed):
    visitor.sign_in(keys["platform"])
    review = visitor.do("auction", [EXAMPLE / "auction.json"])
    assert "would record 6 runs" in review.text and "No run is recorded" in visitor.get("/runs").text
    visitor.confirm(review)
    assert owed("shipper")["alpha",] == 57_000 * (F("311.6073") + F("37.393"))
    visitor.confirm(visitor.do("cancel-auction", auction="waidhaus-2019-04", reason="Mistyped"))
    assert not owed("shipper") and "cancelled it: Mistyped" in visitor.get("/auctions/waidhaus-2019-04").text


def test_long_work_shows_its_progress_and_holds_up_no_quote(analyst, monkeypatch):
    entered, released, real = threading.Event(), threading.Event(), settling.preview

    def slow(*given, **options):
        progress.report("Reading bookings")
        entered.set()
        released.wait(60)
        return real(*given, **options)

    monkeypatch.setattr(settling, "preview", slow)
    started = analyst.post("/do/settle", bookings(czech()), **APRIL)
    assert entered.wait(60)
    waiting, quote = analyst.get(started.headers["location"]), analyst.get("/")
    released.set()
    assert "Reading bookings" in waiting.text and waiting.headers["refresh"] == "1" and "311.6073" in quote.text
    assert "would post 1 entry" in analyst.follow(started).text


def test_work_that_died_with_its_worker_says_so(analyst):
    address = analyst.do("settle", bookings(czech()), **APRIL).url.path
    job = analyst.client.app.state.jobs.find(address.rpartition("/")[2], "analyst")
    (job.folder / "report").unlink()
    os.utime(job.folder, (datetime.now().timestamp() - 121,) * 2)
    assert "The server stopped" in analyst.get(address).text


def test_a_long_table_is_paged_filtered_and_downloaded_whole(analyst):
    rows = [czech(booking=f"{n:03}", capacity=n) for n in range(1, 251)]
    review = analyst.do("settle", bookings(*rows), **APRIL)
    analyst.confirm(review)
    for path, name in ((review.url.path, "changes"), ("/statements", "statement"), ("/entries", "entries")):
        pages = [analyst.get(path, params={"of": name, "after": after}).text for after in (0, 100, 200)]
        listed = [re.findall(r'data-label="Booking">(?:<a.*?>)?(\d+)', page) for page in pages]
        assert list(map(len, listed)) == [100, 100, 50] and 'rel="next"' not in pages[2]
        assert [name for page in listed for name in page] == [row["booking"] for row in rows]
        assert len(sheet_of(analyst.get(path, params={"download": name}).content)) == 250
    (found,) = sheet_of(analyst.get("/statements", params={"find": "alpha 2,181.25", "download": "statement"}).content)
    assert (found["booking"], found["quantity"], found["amount"]) == ("007", 7, 2181.25)
    row = re.search(r'href="(/runs/1/tables/.+?)#', analyst.get("/entries/250").text)[1].replace("&amp;", "&")
    assert re.search(r'id="current".*?>251<.*?>250<', analyst.get(row).text, re.S)
