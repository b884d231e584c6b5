"""Who is calling, what their role allows, and that a retried write does nothing twice."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from auction.pricing.rulebook import Layer, Rulebook
from settlement.ledger import keys
from settlement.ledger.database import Database
from settlement.ledger.files import Json, canonical
from settlement.ledger.keys import Caller
from settlement.ledger.store import LARGEST_ID, Book, NewRecord, record
from settlement.services.rows import same_or_conflict

_BEARER = HTTPBearer(auto_error=False, description="A key from `gascap keys create`.")


@dataclass(frozen=True)
class Service:
    database: Database
    given: Layer  # the server's --tariffs and --indices
    rulebook: Rulebook


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


def _allowing(*roles: str) -> Any:
    def caller(request: Request, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]) -> Caller:
        if not (found := bearer and keys.caller(service_of(request).database, bearer.credentials)):
            raise HTTPException(401, "Send a valid key as `Authorization: Bearer KEY`.", {"WWW-Authenticate": "Bearer"})
        request.scope["caller"] = found.name
        if found.role not in roles:
            raise HTTPException(403, f"This needs the role {' or '.join(roles)}.")
        return found

    return Depends(caller)


Served = Annotated[Service, Depends(service_of)]
Platform = Annotated[Caller, _allowing("platform")]
Overseer = Annotated[Caller, _allowing("platform", "auditor")]
Anyone = Annotated[Caller, _allowing("platform", "auditor", "shipper")]
After = Annotated[int, Query(ge=0, lt=LARGEST_ID, description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000)]


def whose(caller: Caller, asked: str | None) -> str | None:
    """The shipper that a listing is confined to."""
    if caller.shipper and asked not in (None, caller.shipper):
        raise HTTPException(403, "A shipper's key reads only that shipper's own.")
    return caller.shipper or asked


def page(items: Sequence[Json], limit: int, cursor: str) -> Json:
    """`items` were fetched with one to spare, which shows whether another page follows."""
    return {"items": items[:limit], "next": items[limit - 1][cursor] if len(items) > limit else None}


def once(book: Book, key: Sequence[str], request: Json, write: Callable[[list[NewRecord]], object]) -> int | None:
    """Write, unless this request was written before. Either way, the run that holds it, if it made one."""
    name = canonical(key)
    if earlier := book.latest("request", name):
        same_or_conflict(" ".join(key), json.loads(earlier.content), request)
    else:
        write([record("request", name, request)])
    found = earlier or book.latest("request", name)
    return int(found.run) if found else None
