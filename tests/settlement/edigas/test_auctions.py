"""Offers, bids, results and credit limits, read and written."""

import io
import json
import re
import zipfile
from pathlib import Path

import pytest

import settlement
from tests.settlement.conftest import bearer
from tests.settlement.console.conftest import Browsing, text_of
from tests.support import messages
from tests.support.helpers import EXAMPLE, FIXTURES, LINE, F, needs_shared, sale, sums
from tests.support.messages import EICS, allocation, bid, days, limit, offer

AUCTION = json.loads((EXAMPLE / "auction.json").read_text())
RATES = ("--indices", FIXTURES / "auctions" / "indices.csv")
BIDS = [
    bid(shipper, int(quantity) * 1000, AUCTION["id"], id=f"r{number}", created=f"2019-03-18T{number + 7:02}:15:00Z")
    for number, bids in enumerate(AUCTION["rounds"], 1)
    for shipper, quantity in bids.items()
]


def terms(found):
    (path,) = (each for name, each in found.items() if name.startswith("auction"))
    return json.loads(path.read_text())


def test_from_offer_to_invoice_by_messages_alone_gives_the_ledger_of_its_json(gascap, inbox):
    folder = inbox(offer(AUCTION["id"]), limit("beta", 30_000_000), *reversed(BIDS))
    parties = ("--parties", folder / "parties.csv")
    gascap("auction", "run", EXAMPLE / "auction.json", "--db", "json.db")
    gascap("edigas", "receive", folder, *parties, "--db", "received.db")
    gascap("import", "edigas", folder, *parties, "--out", "out")
    gascap("credit", "add", "out/credit.csv", "--db", "imported.db")
    gascap("auction", "run", f"out/auction-{AUCTION['id']}.json", "--db", "imported.db")
    books = []
    for db in ("json.db", "received.db", "imported.db"):
        gascap("invoice", "--month", "2019-04", *parties, "--issued", "2019-05-06", "--out", db[:-3], "--db", db)
        entries = [row | {"run": ""} for row in gascap("ledger", "--db", db, "--format", "csv").rows]
        books.append((entries, Path(db[:-3], "CZ-000001.xml").read_text()))
        gascap("replay", "--db", db)
    assert books[0] == books[1] == books[2]
    assert sums(books[0][0], "shipper")["alpha",] == 57_000 * (F("311.6073") + F("37.393"))
    assert "Recorded 0 runs" in gascap("edigas", "receive", folder, *parties, "--db", "received.db").err


def test_rounds_arrive_a_few_at_a_time_and_all_or_none_is_recorded(gascap, url, inbox):
    gascap("parties", "add", inbox() / "parties.csv")
    assert "no such auction" in gascap("edigas", "receive", inbox(*BIDS), status=2).err
    assert (
        "credit limit"
        in gascap("edigas", "receive", inbox(offer(AUCTION["id"]), limit("beta", 5), *BIDS), status=2).err
    )
    assert len(gascap("runs", "--format", "csv").rows) == 1
    gascap("edigas", "receive", inbox(offer(AUCTION["id"])))
    assert "Send round 3" in gascap("edigas", "receive", inbox(*BIDS[:4])).out
    assert "round 1 is recorded with another bid" in gascap("edigas", "receive", inbox(*BIDS[4:6]), status=2).err
    assert "closed" in gascap("edigas", "receive", inbox(*BIDS)).out


def test_an_offer_is_held_on_the_calendars_day_and_its_price_is_compared(imported):
    found = imported(offer(reserve="0.3"))
    assert terms(found)["held"] == "2019-03-18" and "is 0.3, and gascap charges 0.3116073 CZK/(kWh/d)" in found["said"]
    evening = offer(span="ZEN", period="2019-10-26T20:00Z/2019-10-27T05:00Z", created="2019-10-26T10:00:00Z")
    assert [terms(imported(evening))[name] for name in ("start", "hours", "held")] == ["2019-10-26", 9, "2019-10-26"]
    assert imported(offer(), offer(status="63G", version=2)).keys() == {"said"}


def test_a_bid_belongs_to_the_round_of_its_window_and_a_version_amends_it(imported):
    def during(hour, shipper, amount, **head):
        window = f"2019-03-18T{hour:02}:00Z/2019-03-18T{hour + 1:02}:00Z"
        return bid(shipper, amount, validity=window, id=hour, **head)

    sent = during(8, "alpha", 9), during(8, "beta", 9), during(10, "beta", 8), during(10, "beta", 7, version=2)
    sent += during(12, "alpha", 6), during(12, "beta", 5), during(12, "beta", 5, version=2, status="63G")
    assert terms(imported(offer(), *sent))["rounds"] == [{"alpha": "9", "beta": "9"}, {"beta": "7"}, {"alpha": "6"}]
    assert "has this time too" in imported(offer(), bid("alpha", 9), bid("alpha", 8, id=2), status=2)["said"]


def test_a_sealed_bids_price_holds_the_reserve_price(imported):
    day = offer(span="ZEM", period=days("2019-04-09"), reserve="0.0122935")
    sealed = bid("alpha", 1000, price="0.3", minimum=500, unit="KW1")  # 0.0125 for one kWh/d
    assert terms(imported(day, sealed))["bids"] == [
        {"shipper": "alpha", "quantity": "24000", "minimum": "12000", "premium": "0.0002065"}
    ]
    assert "below the reserve price" in imported(day, bid("alpha", 1000, price="0.01"), status=2)["said"]


def test_the_latest_limit_stands_whatever_order_they_come_in(gascap, url, inbox):
    def after(message):
        folder = inbox(message)
        gascap("credit", "add", folder / "m0.xml", "--parties", folder / "parties.csv")
        return [row["limit"] for row in gascap("credit", "list", "--format", "csv").rows]

    assert after(limit("beta", 900, used=100, version=2)) == after(limit("beta", 5)) == ["800.00"]
    assert after(limit("beta", 7, id="older", created="2019-02-01T08:00:00Z")) == ["800.00"]
    assert after(limit("beta", 900, status="63G", version=3)) == after(limit("beta", 900, version=2)) == []


def written(gascap, what, auction, folder, out):
    gascap("edigas", what, auction, "--parties", folder / "parties.csv", "--out", out, *RATES)
    files = {path.name: path.read_text() for path in Path(out).iterdir()}
    for content in files.values():
        messages.check_if_the_schemas_are_here(content)
    return files


AUCTION_FILES = sorted(path for path in (FIXTURES / "auctions").glob("*.json") if path.stem != "expected")
ODD = [
    sale("<a & b>/" + "x" * 40, {"alpha": "700"}, product="year", start="2019-01-01", held="2018-12-17"),
    sale("night", None, product="within_day", start="2019-10-26", held="2019-10-26", hours=9, unit="MWh", rounds=None)
    | {
        "bids": [
            {"shipper": "alpha", "quantity": "90000", "premium": "1.5"},
            {"shipper": "beta", "quantity": "45000", "premium": "0.5"},
        ]
    },
]


@pytest.mark.parametrize("given", [*AUCTION_FILES, *ODD], ids=lambda each: str(each)[-25:])
def test_what_is_written_is_valid_and_reads_back_as_the_same_auction_and_bookings(gascap, url, inbox, given):
    auction, folder = given if isinstance(given, dict) else json.loads(given.read_text()), inbox()
    Path("a.json").write_text(json.dumps(auction))
    state = gascap("auction", "run", "a.json", "--format", "json", *RATES).json
    written(gascap, "offer", auction["id"], folder, "offer")
    gascap("import", "edigas", "offer", "--parties", folder / "parties.csv", "--out", "read", *RATES)
    (path,) = Path("read").iterdir()
    again = gascap("auction", "run", path, "--dry-run", "--format", "json", *RATES).json
    same = ("held", "product", "start", "hours", "firmness", "currency")
    assert [again[name] for name in same] == [state[name] for name in same]
    assert abs(F(again["offered"]) * F(again["reserve_price"]) - F(state["offered"]) * F(state["reserve_price"])) < F(
        "0.05"
    )
    assert json.loads(path.read_text()).get("incremental") == auction.get("incremental")
    if state["status"] != "closed" or auction.get("incremental"):
        return

    for name, content in written(gascap, "results", auction["id"], folder, "results").items():
        (folder / name).write_text(content)
    month = ("--month", auction["start"][:7], "--format", "csv")
    theirs, ours = gascap("settle", folder, *month, "--dry-run", *RATES).rows, gascap("ledger", *month).rows
    keys = [name for name in LINE if name != "booking" or len(auction["id"]) <= 35]
    assert sums(theirs, *keys) == sums(ours, *keys) != {}


def test_each_recipient_sees_only_what_is_its_own(gascap, url, inbox):
    gascap("auction", "run", EXAMPLE / "auction.json")
    files = written(gascap, "results", AUCTION["id"], inbox(), "out")
    by_recipient = {name.removesuffix(".xml").rpartition("-")[2]: text for name, text in files.items()}
    bidders = {
        name: [each for each in ("alpha", "beta") if each in text.lower()] for name, text in by_recipient.items()
    }
    assert bidders == {"alpha": ["alpha"], "beta": ["beta"], "market": [], "net4gas": ["alpha", "beta"]}
    allocated = {
        name: re.search(r"totalAllocated_Quantity.amount>(\d+)", text)[1] for name, text in by_recipient.items()
    }
    assert allocated == {"alpha": "57000000", "beta": "42000000", "market": "99000000", "net4gas": "99000000"}
    assert "<clearing_Price.amount>0.3490003<" in by_recipient["market"]
    assert files == written(gascap, "results", AUCTION["id"], inbox(), "out")


def test_a_cancelled_auctions_results_take_its_bookings_back(gascap, url, inbox, imported):
    gascap("auction", "run", EXAMPLE / "auction.json")
    first = written(gascap, "results", AUCTION["id"], inbox(), "first")
    gascap("auction", "cancel", AUCTION["id"], "--reason", "Mistyped")
    second = written(gascap, "results", AUCTION["id"], inbox(), "second")
    assert len(imported(*first.values())["bookings"]) == 2 and "bookings" not in imported(
        *second.values(), *first.values()
    )


def test_a_clocks_premium_is_its_clearing_price_less_the_reserve_price(gascap, inbox, imported):
    (text,) = (
        each
        for name, each in written(gascap, "results", EXAMPLE / "auction.json", inbox(), "out").items()
        if "ANT" in name
    )
    bookings = imported(re.sub("<premium_Price.*", "", text).replace(f"{AUCTION['id']}:beta", "B-7"))["bookings"]
    assert [(row["booking"], row["premium"]) for row in bookings] == [
        (f"{AUCTION['id']}:alpha:net4gas", "0.037393"),
        ("B-7:net4gas", "0.037393"),
    ]


def test_writing_says_what_it_lacks(gascap, inbox, run_auction, url):
    run_auction(sale("open", {"alpha": "90000", "beta": "90000"}))
    assert "still open" in gascap("edigas", "results", "open", "--parties", inbox() / "parties.csv", status=2).err
    assert "value 'platform': no party" in gascap("edigas", "offer", "open", status=2).err


def test_the_api_the_console_and_python_take_and_give_them(client, keys, url, inbox):
    def files(*contents):
        return [("files", (f"m{number}.xml", content)) for number, content in enumerate(contents)]

    client.post("/v1/uploads/parties", files=[("files", ("parties.csv", messages.parties()))]).raise_for_status()
    assert client.post("/v1/uploads/credit", files=files(limit("beta", 30_000_000))).json()["run"] == "2"
    (state,) = client.post("/v1/uploads/auctions", files=files(offer(AUCTION["id"]), *BIDS[:2])).json()["auctions"]
    assert state["next"]["round"] == "2"
    (platform := Browsing(client)).sign_in(keys["platform"])
    assert "Recorded 5 runs" in platform.confirm(platform.do("auction", [each[1] for each in files(*BIDS)])).text

    gas = allocation([(days("2019-04-09"), 1_000_000, "Z03")], unit="KW2", at=(messages.NET4GAS, messages.WAIDHAUS))
    upload = [*files(gas), ("files", ("indices.csv", (EXAMPLE / "indices.csv").read_bytes()))]
    client.post("/v1/uploads/runs", params={"id": "1", "month": "2019-04"}, files=upload).raise_for_status()
    (entry,) = client.get("/v1/ledger", params={"charge": "commodity"}).json()["items"]
    assert F(entry["amount"]) == F("1264.84")  # 1,000 MWh × 0.003 × 16.45 × 25.63
    link = re.search(r'href="([^"]+)#current">m0.xml, line 18', platform.get(f"/entries/{entry['entry']}").text)[1]
    assert "<quantity.amount>1000000" in text_of(platform.get(link.replace("&amp;", "&")))

    def names(answer):
        return sorted(zipfile.ZipFile(io.BytesIO(answer.raise_for_status().content)).namelist())

    own = names(client.get(f"/v1/edigas/results/{AUCTION['id']}", headers=bearer(keys["shipper"])))
    assert [name[7:10] + name[27:] for name in own] == ["ANA-alpha.xml", "ANB-market.xml"]
    ledger = settlement.Ledger(url)
    assert names(platform.get(f"/edigas/results/{AUCTION['id']}")) == sorted(ledger.edigas_results(AUCTION["id"]))
    assert names(client.get(f"/v1/edigas/offers/{AUCTION['id']}")) == list(ledger.edigas_offer(AUCTION["id"]))
    assert (
        names(client.post("/v1/uploads/conversions", files=files(gas)))
        == list(ledger.import_edigas(inbox(gas)))
        == ["flows.csv"]
    )
    assert ledger.receive_edigas(inbox(*BIDS))[0]["status"] == "closed"


PLACEHOLDERS = {
    r"ConnectionPntEIC2": "21Z000000000085L",
    r"ConnectionPntEIC1?": messages.LANZHOT,
    r"toSoCodeEIC|TSOEICcode": messages.EUSTREAM,
    r"fromSoCodeEIC": messages.NET4GAS,
    r"AUCBID_IssuerEIC|CrpEIC|OriginCodeEIC": EICS["alpha"],
    r"Issuer_EIC2": EICS["beta"],
}
BY_ROLE = {"ZUJ": EICS["platform"], "ZUV": EICS["beta"], "ZSH": EICS["beta"]}
GIVES = {
    "OFFCAP": "auction",
    "AUCBID": "#bids",
    "ANA": "bookings",
    "ANT": "bookings",
    "CRELIM": "credit",
    "95G": "flows",
}
GIVES |= {"96G": "flows", "16G": "flows", "AOA": "imbalances", "CAPCUR": "curtailments", "TRAADV": "transfers"}


@needs_shared
def test_every_official_example(imported):
    examples = sorted((messages.OFFICIAL / "examples").glob("*.xml"))
    assert len(examples) == 30
    for path in examples:
        _, kind, code = path.stem.split()
        text = path.read_text(encoding="utf-8")
        for placeholder, name in PLACEHOLDERS.items():
            text = re.sub(f">(?:{placeholder})<", f">{name}<", text)
        party = r">(?:Issuer|Recipient)\w+(</\w+\.identification>.*?roleCode>(\w+))"
        text = re.sub(party, lambda found: f">{BY_ROLE.get(found[2], messages.EUSTREAM)}{found[1]}", text, flags=re.S)
        if kind in ("SURCAP", "REVAUC", "REVSPC", "MAOCAP", "METRED"):
            assert "a kind of message that gascap does not use" in imported(text, status=2)["said"]
            continue
        found = imported(text)
        said, wanted = found.pop("said"), GIVES.get(code, GIVES.get(kind))
        assert [name.partition("-")[0] for name in found] == [wanted] * bool(wanted), path.name
        assert "makes no use" not in said and (wanted or "Warning" in said), said
