"""What many routes share: their paging and filters, and how they answer with a page or a file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Annotated, TypeVar
from urllib.parse import quote

import numpy as np
from fastapi import Depends, Query, Response

from auction.api.prices import answer
from auction.api.problems import may_fail
from auction.tables.fields import Name
from auction.tables.files import File
from auction.tables.workbooks.writing import MEDIA_TYPE
from settlement.api.access import Anyone, whose
from settlement.model.lines import COLUMNS, Amounts
from settlement.model.statement import records, totals
from settlement.services.access import LARGEST_ID, LedgerAccess
from settlement.services.cancelling import Reversal
from settlement.services.selection import Selection

Item = TypeVar("Item")

After = Annotated[int, Query(ge=0, lt=LARGEST_ID, description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000)]
Strictly = Annotated[bool, Query(description="Refuse the write, with 422, if anything about it is in doubt.")]

CHANGE_COLUMNS = (*COLUMNS, "detail", "corrects")
_MEDIA_TYPES = {".xlsx": MEDIA_TYPE, ".zip": "application/zip", ".xml": "application/xml", ".html": "text/html"}
_ANY_FILE = "application/octet-stream"


def _selection(
    caller: Anyone,
    month: Name | None = None,
    operator: Name | None = None,
    shipper: Name | None = None,
    charge: Name | None = None,
    booking: Name | None = None,
    point: Name | None = None,
    site: Name | None = None,
    direction: Name | None = None,
    currency: Name | None = None,
) -> Selection:
    wanted = Selection(month=month, operator=operator, shipper=whose(caller, shipper), charge=charge, booking=booking)
    return replace(wanted, point=point, site=site, direction=direction, currency=currency)


Selected = Annotated[Selection, Depends(_selection)]


def page(items: Sequence[Item], limit: int, cursor: Callable[[Item], object]) -> dict[str, object]:
    """`items` were fetched with one to spare, which shows whether another page follows."""
    return {"items": items[:limit], "next": cursor(items[limit - 1]) if len(items) > limit else None}


def part_of(items: Sequence[object], after: int, limit: int) -> dict[str, object]:
    return {"items": items[after : after + limit], "next": after + limit if len(items) > after + limit else None}


def part_of_lines(lines: Amounts, columns: Sequence[str], after: int, limit: int) -> dict[str, object]:
    shown = lines[np.arange(min(after, len(lines)), min(after + limit, len(lines)))]
    return {"items": list(records(shown, columns)), "next": after + limit if len(lines) > after + limit else None}


def recorded(run: int | None, access: LedgerAccess) -> Response:
    return answer({"run": run, "warnings": access.findings.warnings})


def reversal(done: Reversal, access: LedgerAccess) -> Response:
    items = part_of_lines(done.changes, CHANGE_COLUMNS, 0, 1000)["items"]
    found = {"run": done.run, "items": items, "count": len(done.changes), "moved": totals(done.changes)}
    return answer(found | {"seal": done.seal(), "doubts": done.doubts, "warnings": access.findings.warnings})


def download(file: File) -> Response:
    """A browser saves it, and never runs what is in it."""
    plain = "".join(each if each.isascii() and (each.isalnum() or each in "._-") else "_" for each in file.name)
    headers = {
        "Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(file.name, safe='')}",
        "X-Content-Type-Options": "nosniff",
        "Content-Security-Policy": "sandbox",
        "Cache-Control": "no-store",
    }
    return Response(file.content, 200, headers, _MEDIA_TYPES.get(PurePosixPath(file.name).suffix, _ANY_FILE))


def a_file(*others: int) -> dict[int | str, dict[str, object]]:
    """For the OpenAPI page."""
    binary = {"schema": {"type": "string", "format": "binary"}}
    content = dict.fromkeys((_ANY_FILE, *_MEDIA_TYPES.values()), binary)
    return {200: {"description": "The file.", "content": content}, **may_fail(*others)}
