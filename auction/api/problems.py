"""Every error as an RFC 9457 problem document."""

import json
from collections.abc import Mapping, Sequence
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from auction.api import wording
from auction.api.logs import REQUEST_ID
from auction.errors import Conflict, Fault, InputError, NotFound
from auction.tables.fields import Counter
from auction.tables.validation import refusal

MEDIA_TYPE = "application/problem+json"
_FAULTS_SHOWN = 100
_MEANINGS = {
    400: "The body cannot be read.",
    401: "There is no valid key.",
    403: "The key's role may not do this.",
    404: "Nothing is recorded under this id.",
    409: "It conflicts with the ledger: an id with other content, a closed month, or a preview that no longer holds.",
    413: "The body is too large.",
    415: "The body is not of the type that the route takes.",
    422: "The request is refused. `errors` names each fault.",
    429: "Too many keys have failed, or too many heavy jobs are running. Wait as long as `Retry-After` says.",
    503: "The database cannot be used.",
}


class FieldFault(BaseModel):
    field: str
    value: str | None
    problem: str
    remedy: str
    file: str
    sheet: str
    row: Counter | None


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldFault]


WITH_A_BODY = (400, 413, 415)


def may_fail(*statuses: int) -> dict[int | str, dict[str, object]]:
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def problem(
    status: int, detail: str, faults: Sequence[Fault] = (), headers: Mapping[str, str] | None = None
) -> Response:
    errors = [
        {"field": f.column, "value": f.value, "problem": f.problem, "remedy": f.remedy}
        | dict(zip(("file", "sheet"), f.file_and_sheet, strict=True), row=f.row and str(f.row))
        for f in faults
    ]
    document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
        "errors": errors,
    }
    return Response(json.dumps(document), status, headers, MEDIA_TYPE)


def status_of(error: InputError) -> int:
    return 409 if isinstance(error, Conflict) else 404 if isinstance(error, NotFound) else 422


def refused(error: InputError, status: int | None = None) -> Response:
    faults = list(map(wording.CURRENT.get().of_fault, error.faults[:_FAULTS_SHOWN]))
    return problem(status or status_of(error), " ".join(map(str, faults)), faults)


def install(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def bad_input(request: Request, error: InputError) -> Response:
        return refused(error)

    @app.exception_handler(RequestValidationError)
    async def bad_shape(request: Request, error: RequestValidationError) -> Response:
        return refused(refusal(each | {"loc": each["loc"][1:]} for each in error.errors()))

    @app.exception_handler(HTTPException)
    async def http_error(request: Request, error: HTTPException) -> Response:
        return problem(error.status_code, error.detail, headers=error.headers)

    @app.exception_handler(Exception)
    async def our_fault(request: Request, error: Exception) -> Response:
        detail = "gascap failed. The server's log has the cause, and nothing was half written."
        return problem(500, detail, headers={"X-Request-ID": REQUEST_ID.get()})
