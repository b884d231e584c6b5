"""The command line's phrases, as the console says them."""

from auction.api.wording import FETCHING, INDEX_ROW, Wording
from settlement.api.wording import TABLES_BY_NAME

CONSOLE = Wording(
    {
        INDEX_ROW: r"Add series \1 for period \2 to the sheet indices, or upload it on the Tariffs page",
        FETCHING: "upload one that holds ENTSOG's published prices",
        "Give its tariff file with --tariffs": "Upload its tariff file on the Tariffs page",
        "with --indices": "on the Tariffs page",
        "Give one with --parties": "Upload one on the Parties page",
        r"--decimal (\w+)": r"the decimal mark “\1”",
        r"--dates dmy": "the dates “day first”",
        r"--dates mdy": "the dates “month first”",
        r"(with|use) --encoding\b": r"\1 the form's encoding",
        r"with --issued\b": "as the date of issue",
        r"(with|use) --(month|operator|shipper)\b": r"\1 the form's \2",
        "or give --month": "or give the form's month",
        r"`gascap runs`": "The Runs page",
        r"`gascap ledger`": "The Entries page",
        r"`gascap months list`": "The Months page",
        r"`gascap invoices list`": "The Invoices page",
        r"`gascap parties list`": "The Parties page",
        r"`gascap auction list`": "The Auctions page",
        r"`gascap calendar`": "the Calendar page",
        r"`gascap auction cancel (.+?) --reason TEXT`": r"“Cancel the auction” on the page of \1",
        r"`gascap months close (\S+?)`": r"“Close the month” on the page of \1",
        r"`gascap months reopen (\S+?)(?: --reason TEXT)?`": r"“Reopen the month” on the page of \1",
        r"`gascap invoices cancel NUMBER --reason TEXT`": "“Credit in full” on its page",
        r"`gascap invoices cancel (\S+?)`": r"“Credit in full” on the page of \1",
        r"`gascap invoice --month (\S+?)`": r"“Preview the invoices” on the page of \1",
        r"when `gascap settle --month \S+?` next runs": "when it is next settled",
        r"`gascap settle --month (\S+?)`": r"Settling \1",
        r"`gascap settle`": "the Settle page",
        r"`gascap replay (\S+) --with-current`": r"“Compare with today's rules” on the page of run \1",
        r"`gascap replay`": "“Replay all” on the Runs page",
        r"`gascap tariffs remove (\S+?)`": r"Removing \1 on the Tariffs page",
        r"`gascap tariffs (add|show)[^`]*`": "the Tariffs page",
        r"`gascap edigas receive`": "The Auctions page",
        r"with `gascap credit set`": "on the Credit page",
        r"`gascap example DIR` writes a folder": "The Settle page has a workbook",
        **TABLES_BY_NAME,
    }
)
