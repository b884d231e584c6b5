"""The routes that need no key and no database."""

import json
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Body, Query, Response

from auction import limits
from auction.api import schemas, wording
from auction.api.problems import WITH_A_BODY, may_fail, refused
from auction.api.quoter import Quoter
from auction.api.rulebooks import Rulebooks
from auction.clearing import calendar
from auction.errors import InputError
from auction.exact.derivation import Recorder
from auction.market.gasdays import iso_day, month_count
from auction.market.products import PRODUCTS
from auction.market.units import CAPACITY_UNITS
from auction.pricing import quotes
from auction.pricing.bundles import price_sides
from auction.tables.fields import Day
from auction.tables.writer import as_json
from auction.tariffs import review


def answer(content: object, status: int = 200) -> Response:
    return Response(
        json.dumps(wording.CURRENT.get().throughout(as_json(content))), status, media_type="application/json"
    )


def _query_parameters() -> list[dict[str, object]]:
    schema = schemas.QuoteRequest.model_json_schema()
    return [
        {
            "name": name,
            "in": "query",
            "required": name in schema["required"],
            "description": field.get("description", ""),
        }
        | {"schema": {"type": field.get("type", "string")}}
        for name, field in schema["properties"].items()
    ]


def _months_totalled(request: schemas.QuoteRequest) -> int:
    try:
        return max(1, month_count(iso_day(request.start), iso_day(request.end))) if request.end else 1
    except InputError:  # its own answer will say so
        return 1


def _move(text: str) -> tuple[date, date]:
    scheduled, _, held = text.partition(":")
    calendar.check_move(*(days := (iso_day(scheduled), iso_day(held))))
    return days


def router(rulebooks: Rulebooks, quoter: Quoter) -> APIRouter:
    routes = APIRouter(prefix="/v1", tags=["Prices"], responses=may_fail(422))

    parameters = {"parameters": _query_parameters()}
    routes.add_api_route(
        "/reserve-prices",
        quoter.reserve_price,
        name="get_reserve_price",
        response_model=schemas.Quote,
        openapi_extra=parameters,
    )

    @routes.post("/reserve-prices", response_model=list[schemas.Quote], responses=may_fail(*WITH_A_BODY))
    def get_reserve_prices(requests: Annotated[list[schemas.QuoteRequest], Body(max_length=limits.BATCH)]) -> Response:
        """One answer for each request, in order."""
        if sum(map(_months_totalled, requests)) > limits.BATCH_MONTHS:
            raise InputError(f"the totals run over more than {limits.BATCH_MONTHS:,} months", "Send several batches")
        answers, rulebook = [], rulebooks.current()
        for fields in map(vars, requests):
            try:
                answers.append(quoter.record(rulebook, fields))
            except InputError as error:
                asked = {column: fields[column] for column in quotes.REQUEST_COLUMNS}
                answers.append(asked | dict.fromkeys(quotes.PRICE_COLUMNS) | {"error": str(error)})
        return answer(answers)

    @routes.post("/bundles", response_model=schemas.BundleQuote, responses=may_fail(*WITH_A_BODY))
    def get_bundle_price(bundle: schemas.BundleRequest) -> Response:
        """Both sides of a border together, in EUR for one `unit`. `as_of` is the auction day."""
        common = bundle.model_dump(include=set(schemas.ProductRequest.model_fields))
        request, explain = quotes.request_of(common | dict.fromkeys(("operator", "point", "direction"), "-"))
        recorder = Recorder()
        priced = price_sides(
            bundle.sides, request, quotes.argument("unit", CAPACITY_UNITS, bundle.unit), rulebooks.current(), recorder
        )
        return answer(vars(priced.prices()) | {"derivation": recorder.steps if explain else ()})

    @routes.get("/tariffs", response_model=list[schemas.Tariff])
    def list_tariffs(operator: str | None = None) -> Response:
        """The decisions that are loaded."""
        tariffs = rulebooks.current().tariffs
        wanted = operator if operator is None else quotes.argument("operator", tariffs.operators, operator)
        return answer([each for each in review.listing(tariffs) if wanted in (None, each["operator"])])

    @routes.get("/tariffs/{tariff}", response_model=dict[str, object], responses=may_fail(404))
    def read_tariff(tariff: str) -> Response:
        """A decision's figures, each section with its paragraph."""
        try:
            return answer(rulebooks.current().tariffs.file(tariff).content)
        except InputError as error:
            return refused(error, 404)

    @routes.get("/calendar", response_model=list[schemas.Slot])
    def list_calendar(
        first: Annotated[Day, Query(alias="from")],
        last: Annotated[Day, Query(alias="to")],
        operator: str = "",
        point: str = "",
        direction: str = "",
        product: Annotated[list[str] | None, Query(description="By default all.")] = None,
        years: Annotated[int, Query(ge=1, le=20, description="The gas years that a yearly auction offers.")] = 5,
        interruptible: Annotated[bool, Query(description="List the interruptible auctions.")] = False,
        moved: Annotated[
            list[str] | None, Query(max_length=100, description="A day that ENTSOG moved, as 2023-02-20:2023-02-13.")
        ] = None,
    ) -> Response:
        """The auctions held in a period. At a point, each has its reserve price as known on its day."""
        products = [quotes.argument("product", PRODUCTS, each) for each in product or calendar.AUCTIONED]
        place = tuple(filter(None, (operator, point, direction)))
        moves = dict(quotes.argument("moved", _move, each) for each in moved or ())
        rulebook = rulebooks.current()
        return answer(
            calendar.calendar(first, last, products, years, place, rulebook, interruptible=interruptible, moved=moves)
        )

    @routes.get("/points", response_model=list[schemas.PricedPoint])
    def list_points(operator: str | None = None) -> Response:
        """The operators, their points, and the days for which each has a price."""
        return answer(review.points(rulebooks.current().tariffs, operator))

    return routes
