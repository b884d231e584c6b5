"""Bookings, interruptions, flows, index values and sites over HTTP."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Path, Response
from pydantic import AfterValidator

from auction import limits
from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.errors import InputError
from auction.market.names import own_name
from auction.tables.fields import Name, Strict
from auction.tables.writer import as_text
from settlement.api import schemas
from settlement.api.access import After, Anyone, Limit, Platform, Served, Strictly, page, whose
from settlement.services import rows as ledger

routes = APIRouter(tags=["Inputs"])

_TABLES: dict[str, type[Strict]] = {
    "bookings": schemas.Booking,
    "interruptions": schemas.Interruption,
    "flows": schemas.Flow,
    "indices": schemas.IndexValue,
    "sites": schemas.Site,
}


def _cells(row: Strict) -> dict[str, str]:
    return {name: as_text(value) for name, value in row.model_dump(mode="json", exclude_defaults=True).items()}


def _add_routes(table: str, model: Any) -> None:
    @routes.post(
        f"/{table}", name=f"Send {table}", response_model=list[schemas.Receipt], responses=may_fail(400, 409, 413)
    )
    def send(
        server: Served,
        caller: Platform,
        rows: Annotated[list[model], Body(min_length=1, max_length=limits.BATCH)],
        strict: Strictly = False,
    ) -> Response:
        """Record all of the rows or none. The next run of their month settles them."""
        return answer(ledger.send_rows(server.access(caller, strict), table, list(map(_cells, rows)), server.given))

    @routes.delete(
        f"/{table}/{{id:path}}",
        name=f"Withdraw from {table}",
        response_model=schemas.Receipt,
        responses=may_fail(404, 409),
    )
    def withdraw(server: Served, caller: Platform, id: Annotated[str, Path(), AfterValidator(own_name)]) -> Response:
        """Leave a row out of later runs, which then reverse its lines. Send its correction under a new id."""
        return answer(ledger.withdraw_row(server.access(caller), table, id, server.given))


for _table, _model in _TABLES.items():
    _add_routes(_table, _model)


@routes.put("/sites/{id:path}", response_model=schemas.Receipt, responses=may_fail(400, 404, 409, 413))
def correct_site(
    server: Served,
    caller: Platform,
    id: Annotated[str, Path(examples=["plant"]), AfterValidator(own_name)],
    site: schemas.Site,
    strict: Strictly = False,
) -> Response:
    """Replace a site's row. The next run of each month that uses it posts the difference."""
    if site.site != id:
        raise InputError("not the site that the path names", "Make them agree", column="site", value=site.site)
    return answer(ledger.correct_site(server.access(caller, strict), _cells(site), server.given))


@routes.get("/bookings", response_model=schemas.Page[dict[str, str]])
def list_bookings(
    server: Served, caller: Anyone, shipper: Name | None = None, after: After = 0, limit: Limit = 100
) -> Response:
    """Those won at auction or sent here, oldest first, in the columns of bookings.csv."""
    found = ledger.list_bookings(server.access(caller), whose(caller, shipper), after, limit + 1)
    return answer(page(found, limit, lambda row: row["position"]))
