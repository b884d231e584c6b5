"""The tables of sums of money: other services, late payments and the rates of interest on them."""

from auction.tables.columns import Day, Number, Text
from auction.tables.draft import Draft
from auction.tariffs.catalogue import Catalogue
from settlement.inputs.places import check_operator
from settlement.model.tables import InterestRates, Payments, Services

SERVICES = (Text("shipper"), Text("operator"), Day("date"), Text("service"), Number("quantity"), Number("price"))
PAYMENTS = (
    Text("shipper"),
    Text("operator"),
    Text("invoice"),
    Day("claim"),
    Number("amount"),
    Day("paid", optional=True),
)
INTEREST_RATES = (Text("operator"), Day("start"), Number("rate", percent=True, small=True))


def check_services(table: Draft[Services], tariffs: Catalogue) -> None:
    check_operator(table, tariffs, "services")
    table.give_way("shipper", "operator", "date", "service")
    table.skip_copies(*(column.name for column in SERVICES))


def check_payments(table: Draft[Payments], tariffs: Catalogue) -> None:
    check_operator(table, tariffs, "payments")
    table.give_way("shipper", "operator", "invoice")
    table.skip_copies(*(column.name for column in PAYMENTS))


def check_interest_rates(table: Draft[InterestRates], tariffs: Catalogue) -> None:
    check_operator(table, tariffs, "interest_rates")
    table.give_way("start", "operator")
    table.refuse_repeats(["start", "operator"], ["rate"], "operator and day")
