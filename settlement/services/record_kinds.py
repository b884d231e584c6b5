"""The kinds of record that runs leave for later ones, besides rows of input."""

MONTH = "month"  # its run's manifest names the month's sources
SUMMARY = "month summary"  # of a large month, as its run left it
CLOSING = "month closed"  # or reopened
TARIFF = "tariff"
INDEX_FILE = "index file"
INDEX_ROWS = "indices"
AUCTION = "auction"  # under a digest of what it sells
CANCELLATION = "auction cancelled"
CREDIT = "credit limit"
INVOICE = "invoice"  # or a credit note
PARTY = "party"
REQUEST = "request"  # under its caller's id
