"""Workbooks and CSV files over HTTP, as a folder or a command would give them."""

import hashlib
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from starlette.datastructures import FormData, UploadFile

from auction import limits
from auction.api.prices import answer
from auction.api.problems import WITH_A_BODY, may_fail
from auction.errors import InputError
from auction.exact.derivation import as_text as steps_as_text
from auction.pricing.rulebook import Layer
from auction.tables.fields import Name
from auction.tables.files import File, Style
from auction.tables.writer import as_text
from settlement.api import schemas
from settlement.api.access import Heavy, Keeper, Overseer, Served
from settlement.api.answers import After, Limit, Strictly, a_file, download, recorded
from settlement.api.runs import months_in, previewed
from settlement.services import invoice_audit, retries, settling, standing_data, templates, uploads
from settlement.services.invoicing import parties

PATH = "/uploads/"
routes = APIRouter(tags=["Uploads"])

_FILES = {
    "type": "array",
    "items": {"type": "string", "format": "binary"},
    "description": "The files, each under its own name. A CSV file is named for its table.",
    "examples": [["april.xlsx"]],
}
_FORM = {"type": "object", "properties": {"files": _FILES}, "required": ["files"]}
BODY = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FORM}}}}
FAILURES = may_fail(404, 409, *WITH_A_BODY)


async def files_in(form: FormData, style: Style) -> list[File]:
    given = [each for each in form.getlist("files") if isinstance(each, UploadFile) and each.filename]
    return [File(uploads.upload_name(each.filename or ""), await each.read(), style) for each in given]


async def _uploaded(
    request: Request,
    decimal: Literal["point", "comma"] | None = None,
    dates: Literal["dmy", "mdy"] | None = None,
    encoding: Name | None = None,
) -> list[File]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise HTTPException(415, "Send the files as multipart/form-data, each in a part called `files`.")
    async with request.form(max_files=limits.UPLOADED_FILES) as form:
        if others := sorted(form.keys() - {"files"}):
            raise InputError(
                "unknown part", "Call each file's part `files`, and give the rest in the query", column=others[0][:80]
            )
        if not (files := await files_in(form, Style(decimal, dates, encoding))):
            raise InputError("no file was sent", "Give each part a file name", column="files")
        return files


Uploaded = Annotated[list[File], Depends(_uploaded)]  # it follows the caller, so that no stranger's body is read


@routes.get("/template", response_class=Response, responses=a_file())
def download_template(server: Served, caller: Overseer, filled: bool = False) -> Response:
    """A workbook with a sheet for each input table, its columns explained, and drop-downs."""
    return download(templates.template(server.rulebook.current().tariffs, filled=filled))


@routes.post(PATH + "previews", response_model=schemas.Preview, responses=FAILURES, openapi_extra=BODY)
def preview_upload(
    server: Served,
    caller: Keeper,
    _: Heavy,
    files: Uploaded,
    month: Name,
    source: Name = "default",
    add: bool = False,
    after: After = 0,
    limit: Limit = 100,
) -> Response:
    """What a run would post with these files as the month's input. A fault names its file, sheet, row and column."""
    access, brought = server.access(caller), server.bringing(uploads.as_source(files, source, adds=add))
    return previewed(settling.preview(access, months_in(month), brought, totals_suffice=True), access, after, limit)


@routes.post(PATH + "runs", status_code=201, response_model=schemas.Run, responses=FAILURES, openapi_extra=BODY)
def upload_run(
    server: Served,
    caller: Keeper,
    _: Heavy,
    files: Uploaded,
    id: Name,
    month: Name,
    source: Name = "default",
    add: bool = False,
    previewed: Name | None = None,
    strict: Strictly = False,
) -> Response:
    """Make these files the month's input under that source, or `add` them to it, and post what changed."""
    digests = {file.name: hashlib.sha256(file.content).hexdigest() for file in files}
    content = {"id": id, "month": month, "source": source, "add": add, "files": digests}
    access, brought = (
        server.access(caller, strict, previewed),
        server.bringing(uploads.as_source(files, source, adds=add)),
    )
    return answer(settling.settle_once(access, months_in(month), brought, retries.Request(("run", id), content)), 201)


@routes.post(PATH + "indices", response_model=schemas.Recorded, responses=FAILURES, openapi_extra=BODY)
def upload_indices(server: Served, caller: Keeper, _: Heavy, files: Uploaded, strict: Strictly = False) -> Response:
    """Keep index values from a table, or from a file of the ECB, the Czech National Bank or Eurostat."""
    access = server.access(caller, strict)
    return recorded(standing_data.add_indices(access, Layer(indices=tuple(files))).run, access)


@routes.post(PATH + "parties", response_model=schemas.Recorded, responses=FAILURES, openapi_extra=BODY)
def upload_parties(server: Served, caller: Keeper, files: Uploaded, strict: Strictly = False) -> Response:
    """Keep the parties of one table, or of a workbook's sheet `parties`."""
    access = server.access(caller, strict)
    return recorded(parties.add_parties(access, uploads.only_one(files)), access)


@routes.post(PATH + "invoice-audits", response_model=schemas.InvoiceAudit, responses=FAILURES, openapi_extra=BODY)
def audit_invoice(
    server: Served,
    caller: Overseer,
    _: Heavy,
    files: Uploaded,
    month: Name | None = None,
    operator: Name | None = None,
    shipper: Name | None = None,
) -> Response:
    """Compare an operator's invoice, as UBL or as a table, with the lines that are posted. It writes nothing."""
    access = server.access(caller)
    found = invoice_audit.audit_by_ledger(access, invoice_audit.Asked(files, month, operator, shipper), server.given)
    differences = [
        {name: as_text(cell) for name, cell in each.record().items()} | {"derivation": steps_as_text(each.steps)}
        for each in found.differing
    ]
    return answer({"agreeing": found.agreeing, "differences": differences, "warnings": access.findings.warnings})
