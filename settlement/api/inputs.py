"""The input tables over HTTP: each can be sent, read back and withdrawn."""

import inspect
import re
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Path, Response
from pydantic import AfterValidator, create_model

from auction import limits
from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.errors import InputError
from auction.market.names import own_name
from auction.tables.fields import Name, Strict
from auction.tables.writer import as_text
from settlement.api import row_schemas, schemas
from settlement.api.access import Anyone, Keeper, Overseer, Served, whose
from settlement.api.answers import After, Limit, Strictly, page
from settlement.services import rows as sending
from settlement.services import sent_rows

routes = APIRouter(tags=["Inputs"])

RowId = Annotated[str, Path(), AfterValidator(own_name)]


def cells(row: Strict) -> dict[str, str]:
    return {name: as_text(value) for name, value in row.model_dump(mode="json", exclude_defaults=True).items()}


def _filters(table: str) -> Callable[..., dict[str, str]]:
    """A dependency with a query parameter for each of the table's filters."""

    def given(**values: str | None) -> dict[str, str]:
        return {name: value for name, value in values.items() if value is not None}

    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Name | None)
        for name in sent_rows.filters_of(table)
    ]
    given.__dict__["__signature__"] = inspect.Signature(parameters)
    return given


def _add_routes(table: str, model: Any) -> None:
    one = re.sub("(?<=.)([A-Z])", r"_\1", model.__name__).lower()
    texts: dict[str, Any] = dict.fromkeys((*sent_rows.columns_of(table), "position"), (str, None))
    stored: Any = create_model(f"Stored{model.__name__}", __doc__="A recorded row, with its filled columns.", **texts)
    reader: Any = Anyone if "shipper" in model.model_fields else Overseer
    sent_answers = {"response_model": list[schemas.Receipt], "responses": may_fail(409, *WITH_A_BODY)}

    @routes.post(f"/{table}", name=f"send_{table}", **sent_answers)  # type: ignore[arg-type]
    def send(
        server: Served,
        caller: Keeper,
        rows: Annotated[list[model], Body(min_length=1, max_length=limits.BATCH)],
        strict: Strictly = False,
    ) -> Response:
        """Record all of the rows or none. The next run of their month settles them."""
        return answer(sending.send_rows(server.access(caller, strict), table, list(map(cells, rows)), server.given))

    @routes.get(f"/{table}", name=f"list_{table}", response_model=schemas.Page[stored])
    def listing(
        server: Served,
        caller: reader,
        filters: Annotated[dict[str, str], Depends(_filters(table))],
        after: After = 0,
        limit: Limit = 100,
    ) -> Response:
        """The rows that were sent here or won at auction, oldest first. An uploaded row stays in its run's file."""
        if shipper := whose(caller, filters.get("shipper")):
            filters["shipper"] = shipper
        found = sent_rows.list_rows(server.access(caller), table, filters, after, limit + 1)
        return answer(page(found, limit, lambda row: row["position"]))

    @routes.get(f"/{table}/{{id:path}}", name=f"read_{one}", response_model=stored, responses=may_fail(404))
    def read(server: Served, caller: reader, id: RowId) -> Response:
        """One row, by the id that it was sent under."""
        return answer(sent_rows.read_row(server.access(caller), table, id, whose(caller, None)))

    @routes.delete(
        f"/{table}/{{id:path}}", name=f"withdraw_{one}", response_model=schemas.Receipt, responses=may_fail(404, 409)
    )
    def withdraw(server: Served, caller: Keeper, id: RowId, strict: Strictly = False) -> Response:
        """Leave a row out of later runs, which then reverse its lines. Send its correction under a new id."""
        return answer(sending.withdraw_row(server.access(caller, strict), table, id, server.given))


for _table, _model in row_schemas.BY_TABLE.items():
    _add_routes(_table, _model)


@routes.put("/sites/{id:path}", response_model=schemas.Receipt, responses=may_fail(404, 409, *WITH_A_BODY))
def correct_site(
    server: Served, caller: Keeper, id: RowId, site: row_schemas.Site, strict: Strictly = False
) -> Response:
    """Replace a site's row. The next run of each month that uses it posts the difference."""
    if site.site != id:
        raise InputError("not the site that the path names", "Make them agree", column="site", value=site.site)
    return answer(sending.correct_site(server.access(caller, strict), cells(site), server.given))
