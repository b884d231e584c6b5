"""A quote, the calendar and the tariffs, which need no key, and the form of a plan."""

from datetime import date

from fastapi import Response

from auction.clearing import calendar
from auction.errors import InputError, NotFound
from auction.market.gasdays import DAY, iso_day
from auction.market.products import PRODUCTS
from auction.market.units import CAPACITY_UNITS
from auction.pricing.quotes import argument, quote, request_of
from auction.pricing.rulebook import Rulebook
from auction.tables.files import File
from auction.tariffs import review
from settlement.api.answers import download
from settlement.console import charts
from settlement.console.routing import page_routes
from settlement.console.tables import CONTROLS, Listing
from settlement.console.visits import SignedIn, Visiting
from settlement.services import costing, templates

routes = page_routes()

STEP_COLUMNS = ("label", "value", "unit", "formula", "source", "reading")
_FIRST_QUOTE = {"place": "net4gas/waidhaus-vip", "direction": "exit", "product": "month", "start": "2019-04-01"}


def _places(rulebook: Rulebook) -> dict[str, dict[str, str]]:
    places: dict[str, dict[str, str]] = {}
    for decision in rulebook.tariffs.decisions():
        places.setdefault(decision.operator, {}).update({name: point.name for name, point in decision.points.items()})
    return places


@routes.get("/")
def calculator(visit: Visiting) -> Response:
    form = {name: value for name, value in visit.query.items() if name not in CONTROLS} or _FIRST_QUOTE
    rulebook = visit.server.rulebook.current()
    choices = {"places": _places(rulebook), "products": PRODUCTS.names, "units": CAPACITY_UNITS.names}
    operator, _, point = form.get("place", "").partition("/")
    fields = {
        name: value for name, value in form.items() if name != "place" and (name != "unit" or form.get("capacity"))
    }
    load_factor, findings = fields.pop("load_factor", ""), visit.access.findings
    try:
        request, _ = request_of(fields | {"operator": operator, "point": point})
        found = quote(request, rulebook, explain=True)
        cost = costing.all_in(request, load_factor, False, rulebook, findings) if found.total is not None else None
    except InputError as error:
        return visit.page("calculator", status=422, form=form, choices=choices, faults=error.faults)
    year = charts.quotes_of_the_year(found, request, rulebook)
    prices = Listing.of("prices", ("product", "start", "reserve_price", "unit"), (q.record() for q in year.values()))
    steps = Listing.of("derivation", STEP_COLUMNS, map(vars, found.derivation))
    chart = charts.by_product_and_month(year, found.start.year)
    shown = {"quote": found, "cost": cost, "warnings": findings.warnings, "chart": chart}
    return visit.page("calculator", prices, steps, status=200, form=form, choices=choices, **shown)


@routes.get("/plan")
def plan_form(visit: SignedIn) -> Response:
    visit.filters()
    return visit.page("plan", places=_places(visit.server.rulebook.current()))


@routes.get("/plan/demand.csv")
def example_profile(visit: SignedIn) -> Response:
    return download(templates.example_profile())


@routes.get("/calendar")
def calendar_page(visit: Visiting) -> Response:
    form, rulebook = (
        visit.filters("from", "to", "product", "place", "direction", "interruptible"),
        visit.server.rulebook,
    )
    first = argument("from", iso_day, form["from"]) if "from" in form else date.today()
    last = argument("to", iso_day, form["to"]) if "to" in form else first + 92 * DAY
    products = [argument("product", PRODUCTS, form["product"])] if "product" in form else calendar.AUCTIONED[:3]
    place = (*form["place"].partition("/")[::2], form.get("direction", "")) if "place" in form else ()
    slots = calendar.calendar(
        first, last, products, 5, place, rulebook.current(), interruptible="interruptible" in form
    )
    table = Listing.of("calendar", (*calendar.COLUMNS, *calendar.PRICE_COLUMNS[:4], "error"), slots)
    form |= {"from": str(first), "to": str(last)}
    return visit.page("calendar", table, form=form, places=_places(rulebook.current()), products=calendar.AUCTIONED)


@routes.get("/tariffs")
def tariff_list(visit: Visiting) -> Response:
    visit.filters()
    tariffs, link = visit.server.rulebook.current().tariffs, "/tariffs/{tariff}"
    decisions = Listing.of("tariffs", review.LIST_COLUMNS, review.listing(tariffs), tariff=link)
    return visit.page("tariffs", decisions, Listing.of("points", review.POINT_COLUMNS, review.points(tariffs)))


@routes.get("/tariffs/{tariff}")
def tariff_file(visit: Visiting, tariff: str) -> Response:
    try:
        text = visit.server.rulebook.current().tariffs.file(tariff).text
    except InputError as error:
        raise NotFound.of(error.faults) from None
    if "download" in visit.query:
        return download(File(f"{tariff}.toml", text.encode()))
    return visit.page("tariff", tariff=tariff, source=text)
