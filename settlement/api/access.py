"""Who is calling, and what their role allows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from fastapi import Depends, HTTPException, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from auction.pricing.rulebook import Layer
from settlement.services.access import LARGEST_ID, LedgerAccess
from settlement.services.keys import Caller, caller_with
from settlement.services.live_rules import LiveRulebook

Item = TypeVar("Item")

_BEARER = HTTPBearer(auto_error=False, description="A key from `gascap keys create`.")


@dataclass(frozen=True)
class Server:
    ledger: LedgerAccess
    given: Layer  # its --tariffs and --indices
    rulebook: LiveRulebook

    def access(self, caller: Caller, strict: bool = False) -> LedgerAccess:
        return self.ledger.anew(caller.asked_by, strict=strict)


def server_of(request: Request) -> Server:
    server: Server = request.app.state.server
    return server


def _allowing(*roles: str) -> object:
    def caller(request: Request, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]) -> Caller:
        if not (found := bearer and caller_with(server_of(request).ledger, bearer.credentials)):
            raise HTTPException(401, "Send a valid key as `Authorization: Bearer KEY`.", {"WWW-Authenticate": "Bearer"})
        request.scope["caller"] = found.name
        if found.role not in roles:
            raise HTTPException(403, f"This needs the role {' or '.join(roles)}.")
        return found

    return Depends(caller)


Served = Annotated[Server, Depends(server_of)]
Platform = Annotated[Caller, _allowing("platform")]
Overseer = Annotated[Caller, _allowing("platform", "auditor")]
Anyone = Annotated[Caller, _allowing("platform", "auditor", "shipper")]
After = Annotated[int, Query(ge=0, lt=LARGEST_ID, description="The `next` of the page before.")]
Strictly = Annotated[bool, Query(description="Refuse the write, with 422, if anything about it is in doubt.")]
Limit = Annotated[int, Query(ge=1, le=1000)]


def whose(caller: Caller, asked: str | None) -> str | None:
    """The shipper that a listing is confined to."""
    if caller.shipper and asked not in (None, caller.shipper):
        raise HTTPException(403, "A shipper's key reads only that shipper's own.")
    return caller.shipper or asked


def page(items: Sequence[Item], limit: int, cursor: Callable[[Item], object]) -> dict[str, object]:
    """`items` were fetched with one to spare, which shows whether another page follows."""
    return {"items": items[:limit], "next": cursor(items[limit - 1]) if len(items) > limit else None}
