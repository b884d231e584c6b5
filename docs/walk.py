"""From a quote to an invoice, with a client generated from gascap's OpenAPI document. api.md says how to run it."""

import sys
from datetime import date
from pathlib import Path

from gascap_client import AuthenticatedClient, models
from gascap_client.api.auctions import create_auction, submit_round
from gascap_client.api.inputs import send_flows, send_indices
from gascap_client.api.invoices import download_invoice, issue_invoices, send_parties
from gascap_client.api.ledger import read_statement
from gascap_client.api.prices import get_reserve_price
from gascap_client.api.runs import preview_run, start_run

address, key = sys.argv[1:]
client = AuthenticatedClient(address, key)


def call(operation, *path, **arguments):
    answer = operation.sync(*path, client=client, **arguments)
    if isinstance(answer, models.Problem):
        sys.exit(answer.detail)
    return answer


# 1. The quote
place = {"operator": "net4gas", "point": "waidhaus-vip", "direction": "exit"}
product = {"product": "month", "start": "2019-04-01"}
quote = call(get_reserve_price, **place, **product)
print(f"The reserve price is {quote.reserve_price} {quote.unit}.")

# 2. The auction
terms = {"id": "waidhaus-2019-04", "held": "2019-03-18", "sides": [place], "offered": "100000", "unit": "MWh/d"}
auction = call(create_auction, body=models.Auction.from_dict(terms | product))

# 3. Its rounds. Each answer says whether another is needed.
bidding = iter([(80_000, 60_000), (70_000, 52_000), (58_000, 42_000)])
while auction.next_.action == "round":
    alpha, beta = next(bidding)
    bids = {"round": int(auction.next_.round_), "bids": {"alpha": str(alpha), "beta": str(beta)}}
    auction = call(submit_round, auction.id, body=models.RoundRequest.from_dict(bids))
    print(auction.why_ended or auction.next_.text)

# 4. The month's input
flow = {"id": "flow-1", "shipper": "beta", "gas_day": "2019-04-09", "quantity": "11500", "unit": "MWh"}
call(send_flows, body=[models.Flow.from_dict(place | flow)])
gas_price = models.IndexValue(id="ncg-2019-04-09", series="ncg", period="2019-04-09", value="16.45")
koruna = models.IndexValue(id="czk-2019-04-08", series="eur_czk", period="2019-04-08", value="25.63")
call(send_indices, body=[gas_price, koruna])

# 5. The settlement, exactly as previewed
preview = call(preview_run, body=models.PreviewRequest(month="2019-04"))
call(start_run, body=models.RunRequest(id="april-first-pass", month="2019-04", previewed=preview.seal))

# 6. What is owed
for total in call(read_statement, month="2019-04").totals:
    print(f"{total.shipper} owes {total.operator} {total.amount} {total.currency}.")

# 7. The invoice
seller = models.Party(party="net4gas", name="Example operator", country="CZ", vat_id="CZ00000001", prefix="CZ")
buyer = models.Party(party="beta", name="Example shipper Beta", country="CZ", vat="standard", vat_rate="21")
call(send_parties, body=[seller, buyer])
order = models.InvoiceRequest(month="2019-04", shipper="beta", issued=date(2019, 5, 6))
for invoice in call(issue_invoices, body=order).items:
    file = call(download_invoice, invoice.number, models.DownloadInvoiceForm.XML)
    Path(f"{invoice.number}.xml").write_bytes(file.payload.read())
    print(f"{invoice.number} bills {invoice.total} {invoice.currency} with VAT.")
