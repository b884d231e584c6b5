"""The months: their states and totals, what is waiting, and the form that settles one."""

from collections.abc import Iterator, Sequence

from fastapi import Response

from auction.market.gasdays import Month
from auction.pricing.quotes import argument
from settlement.api.answers import download
from settlement.console import charts
from settlement.console.routing import page_routes
from settlement.console.tables import Listing
from settlement.console.visits import Keeping, Overseeing
from settlement.services import auction_states, month_states, templates
from settlement.services.auction_states import AuctionSelection
from settlement.services.invoicing.parties import list_parties
from settlement.services.month_states import MonthState

routes = page_routes()

_COLUMNS = ("month", "status", "posted", "not_invoiced", "currency", "invoices")


def _by_currency(states: Sequence[MonthState]) -> Iterator[dict[str, object]]:
    for state in states:
        for currency in list(state.posted) or [""]:
            amounts = {"posted": state.posted.get(currency), "not_invoiced": state.not_invoiced.get(currency)}
            yield vars(state) | amounts | {"currency": currency}


def _by_charge(states: Sequence[MonthState]) -> Listing:
    records = (vars(each) | {"month": state.month} for state in states for each in state.by_charge)
    link = "/statements?month={month}&charge={charge}&currency={currency}"
    return Listing.of("charges", ("month", "charge", "amount", "currency"), records, amount=link)


@routes.get("/months")
def month_list(visit: Overseeing) -> Response:
    wanted = visit.filters("month")
    visit.take_turn()
    states = month_states.list_months(visit.access, wanted.get("month"))
    link = {"month": "/months/{month}", "posted": "/statements?month={month}&currency={currency}"}
    table = Listing.of("months", _COLUMNS, _by_currency(states[::-1]), **link, invoices="/invoices?month={month}")
    return visit.page(
        "months",
        table,
        _by_charge(states[::-1]),
        waiting=[each for each in states if each.waiting],
        open_auctions=auction_states.list_auctions(visit.access, AuctionSelection(status="open"), limit=10),
        charts=charts.by_charge(states),
    )


@routes.get("/months/{month}")
def month_page(visit: Overseeing, month: str) -> Response:
    visit.filters()
    visit.take_turn()
    month = str(argument("month", Month.parse, month))
    states = month_states.list_months(visit.access, month)
    state, has_parties = next(iter(states), None), bool(list_parties(visit.access))
    return visit.page("month", _by_charge(states), month=month, state=state, has_parties=has_parties)


@routes.get("/settle")
def settle_form(visit: Keeping) -> Response:
    return visit.page("settle", form=visit.filters("month", "source"))


@routes.get("/template")
def template_workbook(visit: Overseeing, filled: bool = False) -> Response:
    return download(templates.template(visit.server.rulebook.current().tariffs, filled=filled))
