"""The command line's phrases, as the API says them."""

from auction.api.wording import FETCHING, INDEX_ROW, PRICING_ROUTES, Wording

TABLES_BY_NAME = {  # the console's too
    r"(?:ledger|sent): (\w+)\.csv": r"the \1 that were sent",
    r"auctions: bookings\.csv": "the bookings won at auction",
    r"(one of|to) (sites|interest_rates)\.csv": r"\1 the \2",
    r"there is no bookings\.csv": "no bookings are given",
    r"(Check|name) (?:the|its) folder\b": r"\1 the files",
    "the folder holds no tables": "the files hold no tables",
    "leave the folder out": "upload nothing",
    "the file or the folder": "the files",
    "Post them, or name the inputs with --folder": "Settle them first",
}
API = Wording(
    {
        INDEX_ROW: r"Send the value of series \1 for period \2 to POST /v1/indices",
        FETCHING: "send one that holds ENTSOG's published prices",
        "Give its tariff file with --tariffs": "Send its tariff file to POST /v1/tariffs",
        "with --indices": "to POST /v1/uploads/indices",
        "Give one with --parties": "Send one to POST /v1/parties",
        r"--(decimal|dates) (\w+)": r"\1=\2",
        r"(with|use) --(encoding|issued|month|operator|shipper)\b": r"\1 `\2`",
        "or give --month": "or give `month`",
        r"`gascap (runs|ledger)`": r"GET /v1/\1",
        r"`gascap (months|invoices|parties) list`": r"GET /v1/\1",
        r"`gascap auction list`": "GET /v1/auctions",
        r"`gascap auction cancel (.+?) --reason TEXT`": r"POST /v1/auctions/\1/cancel",
        r"`gascap months (close|reopen) (\S+?)(?: --reason TEXT)?`": r"POST /v1/months/\2/\1",
        r"`gascap invoices cancel (\S+?)(?: --reason TEXT)?`": r"POST /v1/invoices/\1/cancel",
        r"`gascap invoice --month (\S+?)`": r"POST /v1/invoices for \1",
        r"`gascap settle --month (\S+?)`": r"POST /v1/runs for \1",
        r"`gascap settle`": "POST /v1/runs",
        r"`gascap replay (\S+) --with-current`": r"GET /v1/replay/changes?run=\1",
        r"`gascap replay`": "GET /v1/replay",
        r"`gascap tariffs remove (\S+?)`": r"DELETE /v1/tariffs/\1",
        r"`gascap tariffs add`": "POST /v1/tariffs",
        r"`gascap edigas receive`": "POST /v1/uploads/auctions",
        r"`gascap credit set`": "PUT /v1/credit",
        r"`gascap example DIR` writes a folder": "GET /v1/template gives a workbook",
        **PRICING_ROUTES,
        **TABLES_BY_NAME,
    }
)
